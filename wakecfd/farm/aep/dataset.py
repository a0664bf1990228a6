"""An estimate of annual energy as an xarray Dataset."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning, WarningList
from wakecfd.farm.aep.directions import BINS
from wakecfd.farm.aep.estimate import Estimate
from wakecfd.farm.aep.solves import Solves
from wakecfd.farm.aep.speeds import SolvedWind
from wakecfd.farm.energy import Energy, Power, efficiency_of, share
from wakecfd.farm.points import gross_power_warnings, point_warnings
from wakecfd.site.rose import describe_rose
from wakecfd.solver.supply import ABOVE_INFLOW

ENERGIES = ("gross_MWh", "net_MWh", "curtailed_MWh", "blockage_MWh", "neighbour_MWh")
LOSSES = ("wake_loss", "wake_loss_error", "blockage_loss", "neighbour_loss", "curtailment_loss")


def energy_dataset(estimates: Sequence[Estimate]) -> xr.Dataset:
    """From the estimates of all the bands of a rose."""
    first, parts = estimates[0], np.array([_energies(estimate) for estimate in estimates])
    gross, available, net, blockage, neighbour = parts.sum(axis=0)
    energy = Energy(gross, available, net)
    farm, errors = energy.total(), dict[str, float]()
    for estimate, (own_gross, *_) in zip(estimates, parts, strict=True):
        for cause, error in estimate.errors.items():
            errors[cause] = errors.get(cause, 0.0) + error * own_gross.sum() / farm.gross
    energies = (gross, net, energy.curtailed, blockage, neighbour)
    shares = (share(part.sum(), farm.available) for part in (blockage, neighbour))
    losses = (farm.wake_loss, math.hypot(*errors.values()), *shares, farm.curtailment_loss)
    efficiency = efficiency_of(*np.sum([_farm_power(estimate) for estimate in estimates], axis=0))
    probability = np.sum([estimate.probability for estimate in estimates], axis=0)

    turbines = [turbine for turbine in first.model.turbines if not turbine.neighbour]
    x, y = np.transpose([turbine.position for turbine in turbines])
    wind, fraction, metres = ("direction", "speed"), {"units": "1"}, {"units": "m"}
    return xr.Dataset(
        {name: ("turbine", values, {"units": "MWh"}) for name, values in zip(ENERGIES, energies, strict=True)}
        | {name: ((), float(value), fraction) for name, value in zip(LOSSES, losses, strict=True)}
        | {"efficiency": (wind, efficiency, fraction), "probability": (wind, probability, fraction)}
        | {"error_by_cause": ("cause", list(errors.values()), fraction)},
        {
            "turbine": np.array([turbine.name for turbine in turbines], str),
            "x": ("turbine", x, metres),
            "y": ("turbine", y, metres),
            "direction": ("direction", BINS, {"units": "degree"}),
            "speed": ("speed", first.speeds, {"units": "m/s"}),
            "cause": np.array(list(errors), str),
        },
    )


def described(data: xr.Dataset, solves: Solves, max_error: float, sigma: float) -> xr.Dataset:
    """With its warnings, and with what it rests on."""
    climate, records = solves.climate, solves.records
    own_grid = {point: record for point, record in records.items() if "grid.cells_per_diameter" not in point.values}
    found = WarningList([*climate.warnings, *point_warnings(own_grid), *gross_power_warnings(own_grid)])
    if all(warning.code != ABOVE_INFLOW for warning in found):  # a coarse solve's other warnings are of its grid
        found += [warning for warning in point_warnings(records) if warning.code == ABOVE_INFLOW]
    if data.wake_loss_error > max_error:
        text = f"the error of the wake loss could not be brought below {data.wake_loss_error.item():.2g}"
        found.append(CodedWarning("energy-error", text))
    if failed := sum(not record.converged for record in records.values()):
        found.append(CodedWarning("energy-with-failures", f"{failed} solves did not converge, and were left out"))
    data = data.assign_attrs(title=climate.case.name or "Annual energy", warnings=found, failed=failed, sigma=sigma)
    return data.assign_attrs(rose=describe_rose(climate.rose), solves=len(records), fine_solves=len(own_grid))


def _energies(estimate: Estimate) -> list[Array]:
    """MWh by turbine: gross, available and net, and what blockage and the neighbours take."""

    def with_only_blockage(wind: SolvedWind) -> Power:
        """What a yawed turbine loses is no blockage."""
        power, facing = estimate.power(wind), np.isclose([turbine.alignment for turbine in wind.model.turbines], 1)
        return power._replace(net=np.where((wind.unwaked() & facing)[estimate.own], power.net, power.available))

    energy, blocked = (estimate.energy(estimate.winds, power) for power in (estimate.power, with_only_blockage))
    alone = energy if estimate.own.all() else estimate.energy(estimate.without_neighbours(), estimate.power)
    return [*energy, blocked.available - blocked.net, alone.net - energy.net]


def _farm_power(estimate: Estimate) -> Array:
    """The whole farm's net and available power (W), by bin of direction and speed."""
    totals = [
        (power.net.sum(axis=1), power.available.sum(axis=1)) for power in map(estimate.power, estimate.winds.values())
    ]
    return estimate.weights(estimate.winds) @ np.swapaxes(totals, 0, 1) * estimate.band

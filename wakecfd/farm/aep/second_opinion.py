"""The wake loss that PyWake's standard model gives the same farm in the same winds."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from wakecfd._errors import InputError, option
from wakecfd._types import Indices
from wakecfd._warnings import CodedWarning, WarningList
from wakecfd.farm.aep.directions import BINS
from wakecfd.farm.aep.estimate import Estimate
from wakecfd.farm.aep.solves import Solves
from wakecfd.farm.aep.speeds import SolvedWind
from wakecfd.farm.energy import Energy, Power, energy_of
from wakecfd.farm.pywake import pywake_power, pywake_version, streamwise_intensity
from wakecfd.solver.progress import Progress


def require_pywake() -> None:
    if pywake_version() is None:
        key = option("second_opinion", "second-opinion")
        raise InputError("PyWake is not installed", key=key, remedy="Install it with: pip install py_wake")


def with_second_opinion(data: xr.Dataset, estimates: Sequence[Estimate], solves: Solves) -> xr.Dataset:
    solves.progress(Progress("sweeping", message="Running PyWake for a second opinion"))
    parts = [energy for estimate in estimates for energy in _energies(estimate, solves)]
    energy, found = Energy(*np.sum(parts, axis=0)), WarningList(data.warnings)
    if any(t.yaw for estimate in estimates for wind in estimate.winds.values() for t in wind.model.turbines):
        # At the front, since a failure is looked for at the end.
        found.insert(0, CodedWarning("second-opinion-yaw", "in PyWake's wake loss, every turbine faces the wind"))
    return data.assign(
        pywake_net_MWh=("turbine", energy.net, {"units": "MWh"}),
        pywake_wake_loss=((), energy.total().wake_loss, {"units": "1"}),
    ).assign_attrs(pywake=pywake_version(), warnings=found)


def _energies(estimate: Estimate, solves: Solves) -> Iterator[Energy]:
    """PyWake's wakes are narrower than the gaps between our solves, so it is run in every bin of direction."""
    for wind, bins in _alike(estimate):
        gross, available = (wind.alone(estimate.speeds, is_gross)[:, estimate.own] for is_gross in (True, False))
        powers = pywake_power("Niayifar", wind.model, BINS[bins], estimate.speeds, solves.lone)
        yield energy_of(estimate.probability[bins], (Power(gross, available, net[:, estimate.own]) for net in powers))


def _alike(estimate: Estimate) -> Iterator[tuple[SolvedWind, Indices]]:
    """The bins that have wind, grouped by the state of the air and the turbines in the solve that stands for each."""
    winds, weights = list(estimate.winds.values()), estimate.weights(estimate.winds)
    states = [
        (streamwise_intensity(wind.model), *((t.shear, t.running, t.type.power_limit) for t in wind.model.turbines))
        for wind in winds
    ]
    first_alike = np.array([states.index(state) for state in states])[weights.argmax(axis=1)]
    blowing = weights.any(axis=1) & estimate.probability.any(axis=1)
    for n in np.unique(first_alike[blowing]):
        yield winds[n], np.flatnonzero(blowing & (first_alike == n))

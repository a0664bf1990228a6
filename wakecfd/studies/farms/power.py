"""A farm's power by wind direction, from our solutions and from PyWake's models, and its average over a sector."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np
from scipy.interpolate import CubicSpline

from wakecfd._types import Array
from wakecfd.case.domains.atmosphere import intensity_of
from wakecfd.case.load import override
from wakecfd.case.resolve import resolve
from wakecfd.case.schema.case import Case
from wakecfd.results.plots import Series
from wakecfd.site.directions import gaussian_average
from wakecfd.site.rose import TOTAL_OVER_STREAMWISE
from wakecfd.studies.findings import OURS
from wakecfd.studies.plan import SolutionOf
from wakecfd.turbine.curves import Curves
from wakecfd.turbine.type import Turbine

# Degrees between solved directions. With PyWake's models, the farms' errors are then within about 0.001 of those from
# every degree. Steps of 6° smooth the wakes, and lower those errors by up to 0.005.
STEP = 4
_FINE = 0.5  # degrees


@dataclass(frozen=True, eq=False)
class FarmPower:
    """`power` (W) is by direction and turbine. The `directions` (degrees) rise."""

    directions: Array
    power: Array

    def in_sector(self, centre: float, half_width: int, sigma: float | Array) -> Array:
        """Each turbine's power, averaged with a Gaussian and then over the sector's whole degrees."""
        sector = centre + np.arange(-half_width, half_width + 1)
        reach = half_width + math.ceil(min(4 * float(np.max(sigma)), 179 - half_width))
        fine = centre + np.arange(-reach, reach + _FINE / 2, _FINE)
        # The outermost directions stand for the Gaussian's tails.
        power = CubicSpline(self.directions, self.power)(fine.clip(self.directions[0], self.directions[-1]))
        return gaussian_average(fine, power, sigma, at=sector).mean(axis=0)


def directions_about(centre: float, half_width: float, sigma: float) -> Array:
    """Those that cover a sector and about two deviations, or at least a step, to each side."""
    count = max(round((half_width + 2 * sigma) / STEP), math.ceil(half_width / STEP) + 1)
    return centre + STEP * np.arange(-count, count + 1.0)


def cases_by_direction(case: Case, directions: Iterable[float]) -> dict[str, Case]:
    return {_label(wind): override(case, {"inflow.direction": float(wind)}) for wind in directions}


def power_by_model(case: Case, directions: Array, solution_of: SolutionOf) -> dict[str, FarmPower]:
    """Ours first. The rivals are given the same directions."""
    ours = np.array([[turbine.power for turbine in solution_of.turbines(_label(wind))] for wind in directions])
    return {model: FarmPower(directions, p) for model, p in ({OURS: ours} | rival_power(case, directions)).items()}


def model_series(x: Array, values: Mapping[str, Array]) -> list[Series]:
    return [Series(model, x, y, "line" if model == OURS else "dashed") for model, y in values.items()]


def row_error(computed: Array, measured: Array) -> float:
    """The mean absolute difference of P / P₁, without the first turbine and the gaps."""
    return float(np.nanmean(np.abs(computed - measured)[1:]))


def _label(direction: float) -> str:
    return f"{direction:g}°"


def rivals_note() -> str:
    if find_spec("py_wake") is None:
        return "Install PyWake to see Niayifar's and Zong's models beside ours."
    from py_wake import __version__

    return f"Niayifar's and Zong's models are run in PyWake {__version__}, on the same turbines, inflow and averages."


def rival_power(case: Case, directions: Array) -> dict[str, Array]:
    """Power (W) by model, direction and turbine. Empty without PyWake, or for a case that these models cannot take."""
    if find_spec("py_wake") is None or (intensity := intensity_of(case)) is None:
        return {}
    turbines = resolve(case).turbines
    own, height = turbines[0].type, turbines[0].hub[2]
    if own.rotor or any(t.type is not own or t.hub[2] != height or t.yaw for t in turbines):
        return {}

    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016, Zong_PorteAgel_2020
    from py_wake.site import UniformSite
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    curves = own.curves or _disc_curves(own)
    turbine = WindTurbine(own.name, own.diameter, height, PowerCtTabular(curves.speed, curves.power, "W", curves.ct))
    site = UniformSite(ti=intensity / TOTAL_OVER_STREAMWISE)  # both models are fitted to the streamwise intensity
    x, y = np.transpose([t.position for t in turbines])
    models = {"Niayifar": Niayifar_PorteAgel_2016(site, turbine), "Zong": Zong_PorteAgel_2020(site, turbine)}
    wind = {"wd": directions % 360, "ws": turbines[0].free_speed}
    return {name: model(x, y, **wind).Power.values[:, :, 0].T for name, model in models.items()}


def _disc_curves(disc: Turbine) -> Curves:
    """The power is in proportion to the speed cubed. Its scale is arbitrary, so only ratios may be taken."""
    speed = np.linspace(0, 50, 1001)
    return Curves(speed, speed**3, np.full_like(speed, disc.thrust_coefficient))

"""A farm's power by wind direction, from our solutions and from PyWake's models, and its average over a sector."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from wakecfd._types import Array
from wakecfd.case.load import override
from wakecfd.case.resolve import resolve
from wakecfd.case.schema.case import Case
from wakecfd.farm.pywake import MODELS, pywake_power, pywake_version
from wakecfd.results.plots import Series
from wakecfd.site.directions import gaussian_average
from wakecfd.studies.findings import OURS
from wakecfd.studies.plan import SolutionOf
from wakecfd.turbine.performance import LoneLoads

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
    if (version := pywake_version()) is None:
        return "Install PyWake to see Niayifar's and Zong's models beside ours."
    return f"Niayifar's and Zong's models are run in PyWake {version}, on the same turbines, inflow and averages."


def rival_power(case: Case, directions: Array) -> dict[str, Array]:
    """Power (W) by model, direction and turbine. Empty without PyWake, or where a turbine is yawed."""
    model = resolve(case) if pywake_version() else None
    if model is None or any(turbine.yaw for turbine in model.turbines):
        return {}
    speed, lone = np.array([case.inflow.speed]), LoneLoads()
    return {name: np.vstack(list(pywake_power(name, model, directions, speed, lone))) for name in MODELS}

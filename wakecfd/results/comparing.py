"""A computed wake beside a measured one, and its error."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wakecfd._types import Array
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.formats.laboratory.traverse import CENTRELINE, CROSS_PLANE
from wakecfd.results.profiles import Profile

_STEP = 0.05  # rotor radii
_ROUNDING = 1e-4  # rotor radii: what a position may have lost in a change of units
TKE_FLOOR = 1e-4  # of the inflow speed squared: less than this is the free stream
STREAMWISE_STRESS = "uu_over_U2"
SCORES_EXPLAINED = (
    "An error is the RMS difference from the measurements: of the deficit within 2 R of the axis, and of the logarithm "
    "of the TKE within 1.5 R, so that 0.3 is a factor of two."
)


@dataclass(frozen=True)
class Quantity:
    """A profile's `column`. It is compared within `reach` radii of the axis, after `scaled` is applied to it."""

    name: str
    column: str
    label: str
    reach: float
    scaled: Callable[[Array], Array]


DEFICIT = Quantity("deficit", "deficit", "1 − U / U∞", 2.0, np.asarray)
TKE = Quantity("TKE", "tke_over_U2", "k / U∞²", 1.5, lambda tke: np.log10(np.maximum(tke, TKE_FLOOR)))
QUANTITIES = {"deficit": DEFICIT, "tke": TKE}


class Points(NamedTuple):
    position: Array
    value: Array
    uncertainty: Array


def measured_points(measurements: Iterable[Measurement], column: str) -> Points:
    """In the order of their positions, from every file that has the column. Repeats are averaged."""
    given = [one for one in measurements if column in one.values]
    if not given:
        return Points(*np.zeros((3, 0)))
    parts = [(m.position, m.values[column], m.uncertainty.get(column, np.zeros(len(m.position)))) for m in given]
    position, value, uncertainty = map(np.concatenate, zip(*parts, strict=True))
    known = ~np.isnan(value)
    distinct, which, repeats = np.unique(position[known], axis=0, return_inverse=True, return_counts=True)
    return Points(distinct, *(np.bincount(which.ravel(), part[known]) / repeats for part in (value, uncertainty)))


def rests_on_isotropy(measurements: Sequence[Measurement]) -> bool:
    """Whether u′u′ is all that was measured of the turbulence, so that 1.5 u′u′ has to stand for k."""
    columns = {name for measurement in measurements for name in measurement.values}
    return STREAMWISE_STRESS in columns and TKE.column not in columns


def points_of(measurements: Sequence[Measurement], quantity: Quantity) -> Points:
    if quantity is not TKE or not rests_on_isotropy(measurements):
        return measured_points(measurements, quantity.column)
    position, stress, uncertainty = measured_points(measurements, STREAMWISE_STRESS)
    return Points(position, 1.5 * stress, 1.5 * uncertainty)


def scored_points(measurements: Sequence[Measurement], quantity: Quantity) -> tuple[Array, Array]:
    """Positions, and what was measured there: across a wake in even steps, and elsewhere at the measured points."""
    position, value, _ = points_of(measurements, quantity)
    if not len(position) or measurements[0].coordinate == CENTRELINE:
        return position, value
    if measurements[0].coordinate == CROSS_PLANE:
        near = np.hypot(*position.T) <= quantity.reach + _ROUNDING
        return position[near], value[near]
    steps = np.linspace(-quantity.reach, quantity.reach, round(2 * quantity.reach / _STEP) + 1).round(9)
    steps = steps[(position[0] - _ROUNDING <= steps) & (steps <= position[-1] + _ROUNDING)]
    return steps, np.interp(steps, position, value)


def profile_error(profile: Profile, measurements: Sequence[Measurement], quantity: Quantity) -> float | None:
    """The RMS of the `profile_differences`, or None if there are none."""
    differences = profile_differences(profile, measurements, quantity)
    return rms(differences) if len(differences) else None


def profile_differences(profile: Profile, measurements: Sequence[Measurement], quantity: Quantity) -> Array:
    """Computed less measured, at the `scored_points`. Those beyond a centreline's ends are left out."""
    position, measured = scored_points(measurements, quantity)
    if not len(position):
        return measured
    differences = quantity.scaled(profile.at(quantity.column, position)) - quantity.scaled(measured)
    if profile.coordinate == CENTRELINE:
        return differences[(profile.position[0] <= position) & (position <= profile.position[-1])]
    return differences


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))

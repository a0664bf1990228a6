"""The observed order and the grid convergence index (GCI) of three results, after Celik et al. (2008)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wakecfd._types import Array
from wakecfd.results.comparing import rms

SAFETY = 1.25
_LOWEST_ORDER, _HIGHEST_ORDER = 1e-3, 100.0
_USUAL_ORDERS = (0.8, 3.0)
_NO_INDEX = {
    "oscillating": "not monotonic: no index",
    "diverging": "changes grow: no index",
    "settled": "same on every grid",
}
Ratios = tuple[float, float]
"""Of the cells' sizes: the coarse grid's over the medium's, and the medium's over the fine's."""
Behaviour = Literal["monotonic", "oscillating", "diverging", "settled"]


@dataclass(frozen=True)
class Convergence:
    """One quantity on three grids. It has an `order`, an `extrapolated` value and a `gci` only if it is monotonic.

    The index is a fraction of the `fine` value. What is settled changes by less than the iteration's own error.
    """

    coarse: float
    medium: float
    fine: float
    behaviour: Behaviour
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None

    @property
    def remark(self) -> str:
        return _remark(self.behaviour, self.order)


@dataclass(frozen=True, eq=False)
class ProfileConvergence:
    """`values` are by grid, from the coarsest, and by point. `share` is that of the points that move one way.

    The `band` is the GCI times the fine values, by one `order` for them all. It is NaN where there is no index.
    """

    values: Array
    behaviour: Behaviour
    share: float
    order: float | None
    band: Array

    @property
    def remark(self) -> str:
        return _remark(self.behaviour, self.order)


def convergence_of(coarse: float, medium: float, fine: float, ratios: Ratios, noise: float = 0.0) -> Convergence:
    """`noise` is the change that the iteration's own error could make."""
    first, second = medium - coarse, fine - medium
    behaviour, order = _behaviour(abs(first), abs(second), first * second > 0, ratios, noise)
    if order is None:
        return Convergence(coarse, medium, fine, behaviour)
    to_come = second / (ratios[1] ** order - 1)
    index = SAFETY * abs(to_come / fine) if fine else None
    return Convergence(coarse, medium, fine, behaviour, order, fine + to_come, index)


def profile_convergence(values: Array, ratios: Ratios, noise: float = 0.0) -> ProfileConvergence:
    """The order is that of the RMS changes at the points that move one way, if most do.

    Each point's own order is wild wherever two grids' lines cross.
    """
    first, second = np.diff(values, axis=0)
    one_way = first * second > 0
    counted = one_way if (mostly := bool(one_way.mean() > 0.5)) else slice(None)
    behaviour, order = _behaviour(rms(first[counted]), rms(second[counted]), mostly, ratios, noise)
    band = np.full(second.shape, np.nan)
    if order is not None:
        band[one_way] = SAFETY * np.abs(second[one_way]) / (ratios[1] ** order - 1)
    return ProfileConvergence(values, behaviour, float(one_way.mean()), order, band)


def _remark(behaviour: Behaviour, order: float | None) -> str:
    """Why there is no index, or why it is in doubt."""
    if order is None:
        return _NO_INDEX[behaviour]
    return "" if _USUAL_ORDERS[0] <= order <= _USUAL_ORDERS[1] else "order far from 2: rough"


def _behaviour(
    first: float, second: float, one_way: bool, ratios: Ratios, noise: float
) -> tuple[Behaviour, float | None]:
    """From the sizes of the two changes. The paper's formula has an absolute value, which hides a divergence."""
    if max(first, second) <= noise:
        return "settled", None
    if not one_way:
        return "oscillating", None

    def too_low(order: float) -> bool:
        """Whether errors of this order would make the first change a smaller multiple of the second than it is."""
        return ratios[1] ** order * (ratios[0] ** order - 1) * second < (ratios[1] ** order - 1) * first

    low, high = _LOWEST_ORDER, _HIGHEST_ORDER
    if not too_low(low):
        return "diverging", None
    while high - low > 1e-10:  # by halving, since importing SciPy's root finders takes as long as a coarse solve
        middle = (low + high) / 2
        low, high = (middle, high) if too_low(middle) else (low, middle)
    return "monotonic", low

"""Which turbines stand in which wakes, from their places alone."""

import numpy as np
from numpy.typing import NDArray

from wakecfd._types import Array

_WIDTH, _GROWTH = 0.25, 0.05  # of a Gaussian wake, in diameters. No power is computed from them
UNWAKED = 1e-3  # of a wake at the rotor: a turbine with less than this feels only blockage


def wake_overlap(hubs: Array, diameters: Array) -> Array:
    """How strongly each turbine (rows) stands in the wake of each other. Lengths are in m, in the flow's frame."""
    behind, aside, above = np.moveaxis(hubs[:, None] - hubs, -1, 0) / diameters
    width = _WIDTH + _GROWTH * np.maximum(behind, 0)
    off_axis = np.maximum(np.hypot(aside, above) - diameters[:, None] / diameters / 4, 0)
    return (behind > 0.5) * (_WIDTH / width) ** 2 * np.exp(-0.5 * (off_axis / width) ** 2)


def unwaked(overlap: Array) -> NDArray[np.bool_]:
    return overlap.sum(axis=1) < UNWAKED

"""Where a wake is measured or sampled: along a line or in a plane, placed from a rotor's hub."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wakecfd._types import Array
from wakecfd.flow.grid import X, Y, Z

Orientation = Literal["horizontal", "vertical", "centreline", "cross-plane"]
AXES_OF: dict[str, tuple[int, ...]] = {"horizontal": (Y,), "vertical": (Z,), "centreline": (X,), "cross-plane": (Y, Z)}
HORIZONTAL, VERTICAL, CENTRELINE, CROSS_PLANE = "y_over_R", "z_over_R", "x_over_D", "y_over_R, z_over_R"
_COORDINATES = dict(zip(AXES_OF, (HORIZONTAL, VERTICAL, CENTRELINE, CROSS_PLANE), strict=True))


@dataclass(frozen=True, eq=False)
class Traverse:
    """`hub` and `diameter` are in m, and `distance` in diameters. A centreline follows the wind from the hub.

    Its positions are in rotor radii across the wind, and in diameters along it. Those in a plane are pairs.
    """

    orientation: str
    hub: Array
    diameter: float
    distance: float = 0.0

    @property
    def axes(self) -> tuple[int, ...]:
        """Those along which it runs."""
        return AXES_OF[self.orientation]

    @property
    def coordinate(self) -> str:
        return _COORDINATES[self.orientation]

    @property
    def centre(self) -> Array:
        """The point (m) at position zero."""
        return self.hub + np.array([self.distance * self.diameter, 0, 0])

    @property
    def _unit(self) -> float:
        return self.diameter if self.axes == (X,) else self.diameter / 2

    def positions(self, points: Array) -> Array:
        """Of points (m) that lie on it."""
        along = (points - self.centre)[..., self.axes] / self._unit
        return along if len(self.axes) > 1 else along[..., 0]

    def points(self, positions: Array) -> Array:
        along = positions if len(self.axes) > 1 else positions[..., None]
        points = np.tile(self.centre, (*along.shape[:-1], 1))
        points[..., self.axes] += self._unit * along
        return points

    def through(self, centres: tuple[Array, ...]) -> Array:
        """The positions at which it passes these cell centres (m)."""
        along = [(centres[axis] - self.centre[axis]) / self._unit for axis in self.axes]
        return np.stack(np.meshgrid(*along, indexing="ij"), axis=-1) if len(along) > 1 else along[0]

"""The link between a body's patches and the cells that they cover: trilinear weights of clouds of points."""

import math
from copy import copy
from functools import cache, cached_property
from types import ModuleType

import numpy as np

from wakecfd._types import Array, Indices
from wakecfd.flow.grid import AXES, Grid, Stagger
from wakecfd.flow.metrics import Field
from wakecfd.flow.state import State, Term


@cache
def _kernels() -> ModuleType:
    from wakecfd.actuator import kernels

    return kernels


class Clouds:
    """`points` (m) is (n, 3). The first `counts[0]` of them make the first cloud, and so on."""

    def __init__(self, grid: Grid, points: Array, counts: Indices) -> None:
        self.grid, self._first = grid, np.concatenate([[0], np.cumsum(counts)])

        @cache
        def places(axis: int, stagger: Stagger) -> Array:
            """The points' coordinates, counted in nodes. Beyond the last unknown they stay at it."""
            unknowns, found = grid.unknowns(stagger)[axis], np.empty(len(points))
            _kernels().locate(
                np.array(points[:, axis], float), grid.nodes(axis, stagger), unknowns.start, unknowns.stop - 1, found
            )
            return found

        self._places = places

    def weights(self, shares: Array, stagger: Stagger) -> "Weights":
        """Each point gives its share to the eight nodes round it, which keeps the share's sum and its centroid."""
        places, starts = tuple(self._places(axis, axis if axis == stagger else None) for axis in AXES), self._first[:-1]
        lowest, highest = (
            np.stack([extreme.reduceat(place, starts) for place in places], axis=1).astype(np.intp)
            for extreme in (np.minimum, np.maximum)
        )
        boxes = np.zeros((len(starts), *(highest - lowest + 2).max(axis=0)))
        _kernels().deposit(places, np.array(shares, float).ravel(), self._first, lowest, boxes)
        filled = np.flatnonzero(boxes)
        cloud, in_box = np.divmod(filled, boxes[0].size)
        offsets = np.tensordot(self.grid.strides, np.indices(boxes.shape[1:]), 1).ravel()
        nodes = (lowest @ self.grid.strides)[cloud] + offsets[in_box]
        return Weights(self.grid, stagger, len(starts), cloud, nodes, boxes.ravel()[filled])


class Weights:
    """A sparse matrix between `count` clouds and the nodes that they cover, whose flat indices are `index`."""

    def __init__(self, grid: Grid, stagger: Stagger, count: int, cloud: Indices, nodes: Indices, values: Array) -> None:
        self.index, number = np.unique(nodes, return_inverse=True)
        self.cloud, self.nodes, self.values = cloud, nodes, values  # of each entry
        self._count, self._cloud, self._node = count, cloud.astype(np.uint32), number.astype(np.uint32)
        self._volumes = grid.volumes(self.index, stagger)

    def scaled(self, factors: Array) -> "Weights":
        """With each entry multiplied by its factor."""
        other = copy(self)
        other.values = self.values * factors
        return other

    def sample(self, field: Array) -> Array:
        """Each cloud's weighted sum of a padded field."""
        sums = np.zeros(self._count)
        _kernels().multiply(self._cloud, self._node, self.values, field.take(self.index).astype(float), sums)
        return sums

    def spread(self, totals: Array) -> Array:
        """A total for each cloud, as an amount per volume at the nodes."""
        sums = np.zeros(len(self.index))
        _kernels().multiply(self._node, self._cloud, self.values, np.array(totals, float), sums)
        return sums / self._volumes


class Projection:
    """Patches, each a cloud of points: `points` is (patches, n, 3), and `weights` broadcasts to (patches, n).

    Sampling and spreading use the same trilinear weights, so force, moment and work are all conserved exactly.
    """

    def __init__(self, grid: Grid, points: Array, weights: Array | float = 1.0) -> None:
        shares = np.broadcast_to(weights, points.shape[:2])
        self._shares = shares / shares.sum(axis=1, keepdims=True)
        self._clouds = Clouds(grid, points.reshape(-1, 3), np.full(*shares.shape))
        self._faces = [self._clouds.weights(self._shares, axis) for axis in AXES]

    @cached_property
    def _cells(self) -> Weights:
        return self._clouds.weights(self._shares, None)

    def velocity(self, state: State) -> Array:
        """Each patch's mean velocity (m/s), as (patches, 3)."""
        return np.array([faces.sample(field) for faces, field in zip(self._faces, state.velocity, strict=True)]).T

    def forces(self, force: Array) -> list[Term]:
        """Spread each patch's force on the fluid, over the density (m⁴/s²)."""
        return [Term(Field(axis), faces.index, faces.spread(force[:, axis])) for axis, faces in enumerate(self._faces)]

    def scalar(self, field: Field, total: Array) -> Term:
        """Spread each patch's source of k or ε, given as an integral over volume."""
        return Term(field, self._cells.index, self._cells.spread(total))


def midpoints(length: float, spacing: float) -> Array:
    """Fractions from -1/2 to 1/2 that put points along `length` no more than half a cell apart."""
    return fractions(point_count(length, spacing))


def point_count(length: float, spacing: float) -> int:
    return max(1, math.ceil(2 * length / spacing - 1e-6))


def fractions(count: int) -> Array:
    return (np.arange(count) + 0.5) / count - 0.5

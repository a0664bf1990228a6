"""The wake along a line or in a plane, placed from a turbine's hub."""

from dataclasses import dataclass

import numpy as np

from wakecfd._types import Array
from wakecfd.results.sampling import interpolate


@dataclass(frozen=True, eq=False)
class Profile:
    """A line through a wake. `coordinate` names the `position`: rotor radii across, or diameters along a centreline.

    `tke_over_U2` is what a probe would measure: the turbulence, and the tip vortices' `k_coherent_over_U2`.
    """

    coordinate: str
    position: Array
    deficit: Array
    tke_over_U2: Array
    k_coherent_over_U2: Array | float = 0.0

    @property
    def k_turbulent_over_U2(self) -> Array:
        return self.tke_over_U2 - self.k_coherent_over_U2

    def columns(self) -> dict[str, Array]:
        names = ("deficit", "tke_over_U2", "k_turbulent_over_U2", "k_coherent_over_U2")
        places = self.position.reshape(self.deficit.size, -1).T
        values = {name: np.broadcast_to(getattr(self, name), self.deficit.shape).flatten() for name in names}
        return dict(zip(self.coordinate.split(", "), places, strict=True)) | values

    def __getitem__(self, name: str) -> Array:
        return self.columns()[name]

    def at(self, name: str, positions: Array) -> Array:
        """A column, interpolated linearly."""
        return np.interp(positions, self.position, self[name])


@dataclass(frozen=True, eq=False)
class CrossPlane(Profile):
    """A plane across a wake. Its arrays are indexed [y, z], and `position` has both in its last index.

    `v_over_U` and `w_over_U` are the velocity in the plane.
    """

    v_over_U: Array | float = 0.0
    w_over_U: Array | float = 0.0

    @property
    def axes(self) -> tuple[Array, Array]:
        """y and z, in rotor radii."""
        return self.position[:, 0, 0], self.position[0, :, 1]

    def columns(self) -> dict[str, Array]:
        return super().columns() | {"v_over_U": np.ravel(self.v_over_U), "w_over_U": np.ravel(self.w_over_U)}

    def at(self, name: str, positions: Array) -> Array:
        return interpolate(self.axes, self[name].reshape(self.deficit.shape), positions)

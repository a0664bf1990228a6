"""Named arrays with named dimensions, as windIO lays out a wind resource and netCDF any data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Array
from wakecfd.formats.files.netcdf import ATTRIBUTES

STATE_KEYS = {"turbulence_intensity": "turbulence_intensity", "density": "density"}
STATE_KEYS |= {"LMO": "obukhov_length", "z0": "roughness_length", "alpha": "shear_exponent"}
_ONE_PLACE = "Give the wind climate of one place; only flat, even sites are modelled."
_NOT_READ = {
    "x": ("a gridded wind resource, which varies in space,", _ONE_PLACE),
    "y": ("a gridded wind resource, which varies in space,", _ONE_PLACE),
    "wind_turbine": ("a wind resource that differs from turbine to turbine", _ONE_PLACE),
    "height": ("a wind resource of vertical profiles", "Add reference_height to choose the level nearest to it."),
}
_SPELLINGS = {"turbine": "wind_turbine", "i": "wind_turbine", "z": "height", "wd": "wind_direction", "ws": "wind_speed"}


class VariesError(InputError):
    """A field varies along a dimension that was not asked for."""

    dim: str


@dataclass(frozen=True, eq=False)
class Resource:
    """The keys under `wind_resource`. `indices` choose one place along some of their dimensions, such as the height.

    An InputError from it has a key and no path.
    """

    keys: dict[str, Any]
    indices: Mapping[str, int] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return self.keys.get(key) is not None

    def data(self, key: str) -> Any:
        return given.get("data") if isinstance(given := self.keys[key], dict) else given

    def dims(self, key: str, bare: str) -> list[str]:
        """As `field` gives them, whatever the data."""
        given = self.keys[key]
        dims = given.get("dims") if isinstance(given, dict) else None
        if isinstance(dims, list):
            return [self._dimension(dim) for dim in dims]
        return [key if isinstance(given, np.ndarray) else bare] * isinstance(self.data(key), list | np.ndarray)

    def attribute(self, key: str, name: str) -> str:
        """Of a variable from a netCDF file; "" if it has none."""
        return self.keys.get(ATTRIBUTES, {}).get(key, {}).get(name, "")

    def over(self, key: str, sizes: dict[str, int]) -> Array:
        """A field over these dimensions, in their order. Along any other, it must be the same throughout."""
        values, dims = self.field(key, next(iter(sizes), key))
        for dim in sorted((dim for dim in dims if dim not in sizes), key=lambda dim: dim == "height"):
            values, dims = self._without(values, dims, dim, key), [other for other in dims if other != dim]
        if values.shape != (shape := tuple(sizes[dim] for dim in dims)):
            cause = f"the data do not have the shape of their dims, {' by '.join(map(str, shape)) or 'one number'}"
            raise InputError(cause, key=key, remedy="Correct the data or the dims.")
        values = values.transpose([dims.index(dim) for dim in sizes if dim in dims])
        return np.broadcast_to(values.reshape([sizes[dim] if dim in dims else 1 for dim in sizes]), (*sizes.values(),))

    def field(self, key: str, bare: str) -> tuple[Array, list[str]]:
        """The values and their dimensions. A bare list runs along `bare`."""
        if key not in self:
            raise InputError("this key is required", key=key, remedy="Add it.")
        data, dims = self.data(key), self.keys[key].get("dims") if isinstance(self.keys[key], dict) else None
        try:
            if isinstance(data, bool | str | dict) or data is None:
                raise TypeError
            values = np.asarray(data, float)
        except (TypeError, ValueError):
            raise InputError("the data are not an array of numbers", key=key, remedy="Correct them.") from None
        dims = [bare] * min(values.ndim, 1) if dims is None else dims
        if (
            not isinstance(dims, list)
            or len({*map(str, dims)}) != len(dims)
            or len(dims) != values.ndim
            or not values.size
        ):
            raise InputError("the data do not have the shape of their dims", key=key, remedy="Correct one of them.")
        return values, [self._dimension(dim) for dim in dims]

    def _dimension(self, dim: Any) -> str:
        """One of windIO's own examples gives each dimension's length in place of its name."""
        if isinstance(dim, int):
            lengths = {key: len(value) for key in ("height", "time") if isinstance(value := self.keys.get(key), list)}
            return next((key for key in reversed(lengths) if lengths[key] == dim), str(dim))
        return _SPELLINGS.get(str(dim), str(dim))

    def _without(self, values: Array, dims: list[str], dim: str, key: str) -> Array:
        axis = dims.index(dim)
        if self.indices.get(dim, np.inf) < values.shape[axis]:
            return np.asarray(values.take(self.indices[dim], axis))
        if np.allclose(values, values.take([0], axis), equal_nan=True):
            return np.asarray(values.take(0, axis))
        kind, remedy = _NOT_READ.get(dim, ("", "Give it by wind_direction."))
        error = VariesError(
            f"{kind} is not read" if kind else f"this cannot depend on {quoted(dim)}", key=key, remedy=remedy
        )
        error.dim = dim
        raise error

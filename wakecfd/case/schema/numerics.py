"""How a case is solved and written: its grid, its turbulence models, the solver and the output."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from wakecfd._errors import InputError
from wakecfd.formats.files.quantities import Coordinate, Count, Extent
from wakecfd.formats.files.schema import Strict, only_one

_Constant = Annotated[float, Field(ge=1e-3, le=100)]


class Block(Strict):
    """A run of cells whose last is `ratio` times as long as its first."""

    length: Extent
    cells: Annotated[int, Field(ge=1, le=10**6)]
    ratio: Annotated[float, Field(ge=1e-3, le=1e3)] = 1


Axis = Count | Annotated[list[Coordinate], Field(min_length=3)] | Annotated[list[Block], Field(min_length=1)]


class GridSpec(Strict):
    cells_per_diameter: Annotated[float, Field(ge=1, le=1e6)] | None = None
    cells: tuple[Count, Count, Count] | None = None
    x: Axis | None = None
    y: Axis | None = None
    z: Axis | None = None
    refine: Annotated[float, Field(ge=0.05, le=100)] = 1

    @property
    def axes(self) -> tuple[Axis | None, ...]:
        return self.cells or (self.x, self.y, self.z)

    @field_validator("x", "y", "z")
    @classmethod
    def _faces_rise(cls, axis: Axis | None) -> Axis | None:
        faces = [face for face in axis if isinstance(face, float)] if isinstance(axis, list) else []
        for low, high in pairwise(faces):
            if high - low <= 1e-7 * abs(faces[-1] - faces[0]):
                raise InputError(f"{high:g} follows {low:g}", remedy="Give face coordinates that rise.")
        return axis

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        for axis in "xyz":
            only_one(self, "cells", axis)
        if self.cells_per_diameter is not None and None not in self.axes:
            raise InputError("every axis is given in full", key="cells_per_diameter", remedy="Keep one of the two.")
        return self


class SolverSpec(Strict):
    tolerance: Annotated[float, Field(ge=1e-14, le=0.1)] = 5e-4
    max_iterations: Annotated[int, Field(ge=1)] = 1000
    precision: Literal["float32", "float64"] = "float32"
    pseudo_time_step: Annotated[float, Field(ge=1e-3, le=100)] | None = None
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None
    checkpoint_seconds: Annotated[float, Field(ge=0)] = 60

    @model_validator(mode="after")
    def _within_reach(self) -> Self:
        if self.precision == "float32" and self.tolerance < 2e-5:
            raise InputError("float32 cannot resolve this", key="tolerance", remedy="Set solver.precision to float64.")
        return self


class OutputSpec(Strict):
    site_coordinates: bool = False


class Constants(Strict):
    """Replacements for the closure's and the sub-grid model's own."""

    c_mu: _Constant | None = None
    c_1: _Constant | None = None
    c_2: _Constant | None = None
    sigma_k: _Constant | None = None
    sigma_epsilon: _Constant | None = None
    kappa: _Constant | None = None
    c_r: Annotated[float, Field(gt=1, le=100)] | None = None
    stress_limit: _Constant | None = None
    c_distortion: Annotated[float, Field(ge=0, le=100)] | None = None
    c_edge: Annotated[float, Field(ge=0, le=2)] | None = None
    c_damping: Annotated[float, Field(ge=0, le=2)] | None = None
    vortex_energy: _Constant | None = None
    vortex_lifetime: _Constant | None = None
    wake_lifetime: _Constant | None = None
    vortex_wander: _Constant | None = None
    coherent_energy: Annotated[float, Field(ge=0, le=100)] | None = None
    vortex_width: _Constant | None = None
    vortex_breakdown: Annotated[float, Field(ge=0, le=100)] | None = None
    tower_lifetime: _Constant | None = None


class TurbulenceSpec(Strict):
    model: Literal["k-epsilon", "k-epsilon-fp", "k-epsilon-wake", "k-epsilon-limited", "laminar"] | None = None
    subgrid: Literal["shed-vorticity", "sha-launder", "none"] | None = None
    constants: Constants = Field(default_factory=Constants)

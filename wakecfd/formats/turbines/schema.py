"""The keys of our turbine file. Lengths are in m, angles in degrees and speeds in m/s."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from wakecfd._errors import InputError
from wakecfd.formats.files.quantities import (
    Density,
    Efficiency,
    Length,
    Pitch,
    Power,
    PowerCoefficient,
    Rating,
    Speed,
    Speeds,
    ThrustCoefficient,
)
from wakecfd.formats.files.schema import Strict, Tabular, only_one
from wakecfd.formats.tables.given import TableOrFile, as_csv
from wakecfd.formats.turbines.steps import dropping_steps

_Drag = Annotated[float, Field(ge=0, le=10)]
REGULATION_KEYS = {"min_rpm", "max_rpm", "max_tip_speed", "min_pitch", "max_pitch", "peak_shaving", "torque_gain"}

_Lean = Annotated[float, Field(ge=-45, le=45)]


class ConstantDrag(Strict):
    drag: _Drag


def _unless_drag(polars: Any) -> Any:
    return polars if isinstance(polars, dict) and len(polars) == 1 else as_csv(polars)


def _unless_arrays(curves: Any) -> Any:
    """A table must state the unit of its power, so a bare `power` belongs to the arrays."""
    has_arrays = isinstance(curves, dict) and ("power" in curves or curves.keys() <= CurveArrays.model_fields.keys())
    return curves if has_arrays else as_csv(curves)


_Polars = Annotated[
    str | Annotated[list[TableOrFile], Field(min_length=1)] | ConstantDrag, BeforeValidator(_unless_drag)
]


class RotorSpec(Strict):
    """A key left out takes Rotor's default."""

    blade: TableOrFile
    airfoils: Annotated[dict[str, _Polars], Field(min_length=1)]
    hub_radius: NonNegativeFloat
    blades: Annotated[int, Field(ge=1, le=100)] | None = None
    cone: _Lean | None = None
    elements: Annotated[int, Field(ge=1, le=1000)] | None = None
    stall: Literal["viterna", "hold"] | None = None
    rotational_correction: bool | None = None
    high_load: Literal["buhl", "spera"] | None = None
    tip_loss: bool | None = None
    hub_loss: bool | None = None


class CurveArrays(Tabular):
    """Power (W) or CP, and CT, by wind speed, given in place of a table."""

    wind_speed: Speeds
    power: list[Power] | None = None
    cp: list[PowerCoefficient] | None = None
    ct: list[ThrustCoefficient]

    _steps = dropping_steps("wind_speed", "power", "cp")

    @model_validator(mode="after")
    def _power_or_cp(self) -> Self:
        if (self.power is None) == (self.cp is None):
            raise InputError("exactly one of power and cp is required", key="power", remedy="Give one of the two.")
        return self


class _NacelleSpec(Strict):
    diameter: PositiveFloat
    length: PositiveFloat
    drag_coefficient: _Drag | None = None


class _TowerSpec(Strict):
    offset: float
    sections: Annotated[tuple[tuple[NonNegativeFloat, PositiveFloat], ...], Field(min_length=1)]
    drag_coefficient: _Drag | None = None

    @field_validator("sections")
    @classmethod
    def _upward(cls, sections: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if any(above[0] <= below[0] for below, above in pairwise(sections)):
            raise InputError("the heights do not rise", remedy="List [height, diameter] from the ground up.")
        return sections


class TurbineFile(Strict):
    """A type of turbine. Paths are relative to the file that holds it."""

    format: Literal[1] = 1
    name: str | None = None
    diameter: Length | None = None
    hub_height: Length | None = None
    rotation: Literal["clockwise", "counter-clockwise"] | None = None
    tilt: _Lean | None = None
    tip_speed_ratio: Annotated[float, Field(ge=0, le=100)] | None = None
    rpm: NonNegativeFloat | None = None
    pitch: Pitch | None = None
    rated_power: Rating | None = None
    efficiency: Efficiency | None = None
    min_rpm: Annotated[float, Field(ge=0, le=1e5)] | None = None
    max_rpm: Annotated[float, Field(gt=0, le=1e5)] | None = None
    max_tip_speed: Annotated[float, Field(gt=0, le=1e3)] | None = None
    min_pitch: tuple[tuple[Speed, Pitch], ...] | None = None
    max_pitch: Pitch | None = None
    peak_shaving: Annotated[float, Field(ge=0.1, le=1)] | None = None
    torque_gain: PositiveFloat | None = None
    schedule: TableOrFile | None = None
    curves: Annotated[str | CurveArrays | None, BeforeValidator(_unless_arrays)] = None
    density: Density | None = None
    thrust_coefficient: ThrustCoefficient | None = None
    local_thrust_coefficient: Annotated[float, Field(ge=0, le=20)] | None = None
    cut_in: Speed | None = None
    cut_out: Speed | None = None
    rotor: RotorSpec | str | None = None
    nacelle: _NacelleSpec | None = None
    tower: _TowerSpec | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.diameter is None and not isinstance(self.rotor, str):
            raise InputError("this key is required", key="diameter", remedy="Add it, in m.")
        if all(
            load is None for load in (self.rotor, self.curves, self.thrust_coefficient, self.local_thrust_coefficient)
        ):
            raise InputError("the turbine has no loads", remedy="Give it a rotor, curves or a thrust_coefficient.")
        only_one(self, "tip_speed_ratio", "rpm")
        if self.density is not None and self.curves is None:
            remedy = "Remove it; the density of the flow belongs in the case."
            raise InputError("this is the density of the curves, and there are none", key="density", remedy=remedy)
        if self.cut_in is not None and self.cut_out is not None and self.cut_out <= self.cut_in:
            raise InputError(f"{self.cut_out:g} is not above cut_in", key="cut_out", remedy="Correct one of the two.")
        if self.rotor is None:
            for key in sorted(self.model_dump(include={*REGULATION_KEYS, "efficiency"}, exclude_none=True)):
                raise InputError("this is for blades, and there are none", key=key, remedy="Remove it.")
        if self.min_pitch and any(after[0] <= before[0] for before, after in pairwise(self.min_pitch)):
            cause = "the wind speeds do not rise"
            raise InputError(cause, key="min_pitch", remedy="List [wind speed, pitch] in order.")
        if self.diameter is not None:
            self._check_sizes(self.diameter)
        return self

    def _check_sizes(self, diameter: float) -> None:
        remedy = "Give lengths in m."
        if isinstance(self.rotor, RotorSpec) and self.rotor.hub_radius >= diameter / 2:
            raise InputError(f"{self.rotor.hub_radius:g} m reaches the tip", key="rotor.hub_radius", remedy=remedy)
        if self.nacelle and self.nacelle.diameter >= diameter:
            raise InputError("the nacelle is wider than the rotor", key="nacelle.diameter", remedy=remedy)
        if self.tower and max(width for _, width in self.tower.sections) >= diameter:
            raise InputError("the tower is wider than the rotor", key="tower.sections", remedy=remedy)

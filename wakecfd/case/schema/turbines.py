"""The turbines, and the lines and planes that are sampled behind them."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_serializer, model_validator

from wakecfd._errors import InputError
from wakecfd.formats.files.quantities import Coordinate, Extent, Name, Speed
from wakecfd.formats.files.schema import Strict, Tabular, only_one
from wakecfd.formats.laboratory.schema import Measured
from wakecfd.formats.laboratory.traverse import Orientation, Traverse
from wakecfd.formats.turbines.schema import TurbineFile
from wakecfd.site.layout import SectorRule

_Yaw = Annotated[float, Field(ge=-80, le=80)]
_Power = Annotated[float, Field(gt=0, le=1e12)]
_Direction = Annotated[float, Field(ge=-360, le=360)]


class SectorEntry(Strict):
    """A `SectorRule` as a case writes it."""

    start: _Direction = Field(alias="from")
    to: _Direction
    yaw: _Yaw | None = None
    running: bool | None = None
    power_limit: _Power | None = None
    min_speed: Speed | None = None
    max_speed: Speed | None = None

    @model_serializer(mode="wrap")
    def _as_written(self, dump: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        return {"from" if key == "start" else key: value for key, value in dump(self).items()}

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if self.start == self.to:
            raise InputError("the sector has no width", key="to", remedy="For every direction, give 0 and 360.")
        if not self.rule.changes:
            raise InputError("the sector changes nothing", remedy="Give it yaw, running or power_limit.")
        if self.max_speed is not None and self.max_speed <= (self.min_speed or 0):
            raise InputError("this is not above min_speed", key="max_speed", remedy="Correct one of the two.")
        return self

    @property
    def rule(self) -> SectorRule:
        return SectorRule(self.start, self.to, self.yaw, self.running, self.power_limit, self.min_speed, self.max_speed)


class TurbineEntry(Strict):
    name: Name | None = None
    type: str | TurbineFile | None = None
    position: tuple[Coordinate, Coordinate]
    hub_height: Extent | None = None
    yaw: _Yaw = 0
    tilt: Annotated[float, Field(ge=-45, le=45)] | None = None
    tip_speed_ratio: Annotated[float, Field(ge=0, le=30)] | None = None
    rpm: Annotated[float, Field(ge=0, le=1e5)] | None = None
    pitch: Annotated[float, Field(ge=-180, le=180)] | None = None
    rotation: Literal["clockwise", "counter-clockwise"] | None = None
    model: Literal["blades", "curves", "disc", "porous"] | None = None
    coupling: Literal["local", "free-stream"] | None = None
    loading: Literal["uniform", "rotor"] | None = None
    tower: bool = True
    nacelle: bool = True
    running: bool = True
    power_limit: _Power | None = None
    sectors: list[SectorEntry] = Field(default_factory=list)
    neighbour: bool = False

    @model_validator(mode="after")
    def _one_speed(self) -> Self:
        only_one(self, "tip_speed_ratio", "rpm")
        return self

    def in_wind(self, direction: float | None, speed: float) -> Self:
        """The entry under the rules that hold in this wind at its hub (m/s), a later one over an earlier."""
        changes: dict[str, Any] = {}
        for rule in (sector.rule for sector in self.sectors):
            if rule.covers(direction) and rule.covers_speed(speed):
                changes |= rule.changes
        return self.model_copy(update=changes) if changes else self


class LayoutArrays(Tabular):
    """A layout by columns. None leaves a turbine the default."""

    x: Annotated[list[Coordinate], Field(min_length=1)]
    y: list[Coordinate]
    name: list[Name | None] | None = None
    type: list[str | TurbineFile | None] | None = None
    hub_height: list[float | None] | None = None
    yaw: list[float | None] | None = None
    running: list[bool | None] | None = None
    power_limit: list[float | None] | None = None
    neighbour: list[bool | None] | None = None

    def entries(self) -> list[dict[str, Any]]:
        columns = {key: values for key, values in self if values is not None}
        columns["position"] = list(zip(columns.pop("x"), columns.pop("y"), strict=True))
        rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
        return [{key: value for key, value in row if value is not None} for row in rows]


class Mast(Strict):
    name: Name
    position: tuple[Coordinate, Coordinate]
    height: Extent


class ProfileEntry(Strict):
    name: Name
    turbine: Name | None = None
    distance: Annotated[float, Field(ge=-1e4, le=1e4)] | None = None
    orientation: Orientation = "horizontal"
    measured: Measured = Field(default_factory=list)

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.orientation != "centreline" and self.distance is None:
            raise InputError("this key is required", key="distance", remedy="Add it.")
        if self.orientation == "centreline" and self.distance is not None:
            raise InputError("a centreline runs from the inlet to the outlet", key="distance", remedy="Remove the key.")
        return self

    def traverse(self, turbines: Sequence[Any]) -> Traverse:
        """Behind its own among these turbines, placed or solved."""
        turbine = next(each for each in turbines if self.turbine in (None, each.name))
        return Traverse(self.orientation, np.array(turbine.hub), turbine.diameter, self.distance or 0.0)

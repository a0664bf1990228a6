"""What a user can say of a table of measurements."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from wakecfd.formats.files.quantities import Coordinate
from wakecfd.formats.files.schema import Strict
from wakecfd.formats.tables.doubts import on_one_line
from wakecfd.formats.tables.given import DescribedFile, table_or_keys


class TableOrigin(Strict):
    """Where a table's zero lies (m), in the flow's frame. A coordinate that is left out is the hub's."""

    x: Coordinate | None = None
    y: Coordinate | None = None
    z: Coordinate | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_point(cls, data: Any) -> Any:
        return dict(zip("xyz", data, strict=True)) if isinstance(data, list | tuple) and len(data) == 3 else data


class MeasuredFile(DescribedFile):
    """`columns` and `uncertainty` are by our names for the columns."""

    columns: dict[str, str] = Field(default_factory=dict)
    origin: TableOrigin = Field(default_factory=TableOrigin)
    reverse: list[Literal["x", "y", "z"]] = Field(default_factory=list)
    speed: Annotated[float, Field(ge=1e-3, le=200)] | None = None
    intensity_over: Literal["local", "inflow"] | None = None
    uncertainty: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)


OneMeasured = Annotated[str | MeasuredFile, BeforeValidator(table_or_keys)]
Measured = Annotated[str | MeasuredFile | list[OneMeasured], BeforeValidator(table_or_keys)]


class MeasuredKey(Strict):
    measured: Measured


def in_a_file(keys: dict[str, Any]) -> str:
    return f"measured: {on_one_line(keys)}"


def listed(measured: str | MeasuredFile | Sequence[str | MeasuredFile]) -> list[MeasuredFile]:
    given = [measured] if isinstance(measured, str | MeasuredFile) else measured
    return [MeasuredFile(file=each) if isinstance(each, str) else each for each in given]

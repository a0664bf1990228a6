"""What a user can say of a table of measurements."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from wakecfd.formats.files.quantities import Coordinate
from wakecfd.formats.files.schema import Strict, plain
from wakecfd.formats.tables.given import TableOrFile, as_csv


class TableOrigin(Strict):
    """Where a table's zero lies (m), in the flow's frame. A coordinate that is left out is the hub's."""

    x: Coordinate | None = None
    y: Coordinate | None = None
    z: Coordinate | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_point(cls, data: Any) -> Any:
        return dict(zip("xyz", data, strict=True)) if isinstance(data, list | tuple) and len(data) == 3 else data


class MeasuredFile(Strict):
    """`columns`, `units` and `uncertainty` are by our names for the columns; `where` and `ignore` by their headings."""

    file: TableOrFile
    columns: dict[str, str] = Field(default_factory=dict)
    units: dict[str, str] = Field(default_factory=dict)
    origin: TableOrigin = Field(default_factory=TableOrigin)
    reverse: list[Literal["x", "y", "z"]] = Field(default_factory=list)
    where: dict[str, str] = Field(default_factory=dict)
    ignore: list[str] = Field(default_factory=list)
    speed: Annotated[float, Field(ge=1e-3, le=200)] | None = None
    intensity_over: Literal["local", "inflow"] | None = None
    uncertainty: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)


def _table_or_keys(given: Any) -> Any:
    """A mapping is a table's own columns, unless it names a `file`."""
    given = plain(given)
    if isinstance(given, Mapping) and "file" in given and not isinstance(plain(given["file"]), list):
        return given
    return as_csv(given)


OneMeasured = Annotated[str | MeasuredFile, BeforeValidator(_table_or_keys)]
Measured = Annotated[str | MeasuredFile | list[OneMeasured], BeforeValidator(_table_or_keys)]


class MeasuredKey(Strict):
    measured: Measured


def listed(measured: str | MeasuredFile | Sequence[str | MeasuredFile]) -> list[MeasuredFile]:
    given = [measured] if isinstance(measured, str | MeasuredFile) else measured
    return [MeasuredFile(file=each) if isinstance(each, str) else each for each in given]

"""What a user can say of a wind climate's file."""

import os
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from wakecfd._errors import InputError, suggest
from wakecfd.formats.files.quantities import Length
from wakecfd.formats.files.schema import only_one
from wakecfd.formats.tables.doubts import on_one_line
from wakecfd.formats.tables.given import DescribedFile, table_or_keys
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, STATE, STD, STREAMWISE, TEMPERATURE, TOTAL

TIME, EAST, NORTH, HEIGHT, FLAG, VALID = "time", "u", "v", "height", "flag", "valid"
BY_HEIGHT = (SPEED, DIRECTION, EAST, NORTH, STD, STREAMWISE, TOTAL)
OF_A_RECORD = (TIME, *BY_HEIGHT, TEMPERATURE, PRESSURE, *STATE, HEIGHT, FLAG, VALID)
OF_A_ROSE = ("probability", "weight", "weibull_a", "weibull_k", "width")  # besides those that both have
OF_A_TABLE = ("columns", "units", "where", "ignore", "day_first", "time_format")  # the keys that no other format needs


class WindFile(DescribedFile):
    """`columns` are headings by our names: several for a time in parts, or by height (m) for a mast's sensors."""

    columns: dict[str, str | list[str] | dict[int | float, str]] = Field(default_factory=dict)
    height: Length | None = None
    day_first: bool | None = None
    time_format: str | None = None

    @model_validator(mode="after")
    def _names_columns(self) -> Self:
        only_one(self, "day_first", "time_format")
        known = (*OF_A_RECORD, *OF_A_ROSE)
        for key in ("columns", "units"):
            if name := next((name for name in getattr(self, key) if name not in known), None):
                raise InputError("unknown key", key=f"{key}.{name}", remedy=suggest(name, known))
        for name, given in self.columns.items():
            if isinstance(given, list) and (name != TIME or not 0 < len(given) <= 6):
                remedy = "Give one heading, or one for each height, as in {80: Spd80, 40: Spd40}."
                raise InputError("only a time may be in several columns", key=f"columns.{name}", remedy=remedy)
            if isinstance(given, dict) and not (name in BY_HEIGHT and given and all(0 < z <= 1e4 for z in given)):
                remedy = "Give one heading. The wind's columns may be by height, as in {80: Spd80, 40: Spd40}."
                raise InputError("these are not heights of the wind", key=f"columns.{name}", remedy=remedy)
        return self

    def refuse(self, keys: tuple[str, ...], kind: str) -> None:
        """Keys that have no meaning for this `kind` of file are an error, if they are given."""
        for key in keys:
            section, _, name = key.partition(".")
            if (name in getattr(self, section)) if name else getattr(self, key) not in (None, {}, []):
                raise InputError(f"has no meaning for {kind}", key=key, remedy="Remove the key.")


WindRoseGiven = Annotated[str | WindFile, BeforeValidator(table_or_keys)]


def described(given: str | os.PathLike[str] | WindFile) -> WindFile:
    return given if isinstance(given, WindFile) else WindFile(file=os.fspath(given))


def in_a_case(keys: dict[str, Any]) -> str:
    return "wind_rose:" + "".join(f"\n  {on_one_line({key: value})[1:-1]}" for key, value in keys.items())

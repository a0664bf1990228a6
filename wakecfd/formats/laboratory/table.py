"""A table of measurements, read as its user describes it. What is in doubt is refused, with the keys to settle it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list, suggest
from wakecfd._types import Array, Mask
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.text import read_long_text, remembered
from wakecfd.formats.laboratory.headings import UNCERTAINTY, LabColumn, likely_column, unit_of
from wakecfd.formats.laboratory.measurement import Measurement, Reading
from wakecfd.formats.laboratory.schema import MeasuredFile
from wakecfd.formats.tables.columns import FRACTION, Column, is_called, plain_number
from wakecfd.formats.tables.doubts import Doubt, Spelling, spelt, with_keys
from wakecfd.formats.tables.structure import HeadingError, MissingColumnError
from wakecfd.formats.tables.table import Table, not_used, parse_table

_TOO_LARGE = 5  # for any ratio or coefficient


class LabTable:
    """It notes which columns are taken from it, so that it can name the others."""

    def __init__(
        self, path: Path, given: MeasuredFile, columns: Sequence[LabColumn], first: str, spell: Spelling
    ) -> None:
        """`first` names the column that a table usually begins with."""
        self.path, self.given, self._spell = path, given, spell
        self._columns = {column.name: column for column in columns}
        self._used: dict[str, str] = {}  # the unit that each is taken in
        self._warnings: list[CodedWarning] = []
        self._check_keys()
        self._table = self._read(first)
        self._all_rows = self.rows
        for heading, value in given.where.items():
            self._keep_where(heading, value)

    @property
    def rows(self) -> int:
        return len(self._table.lines)

    @property
    def spare_headings(self) -> list[str]:
        """Those that name no column that we know."""
        return [each for each in self._table.ignored if not any(is_called(each, name) for name in self.given.ignore)]

    def __contains__(self, name: str) -> bool:
        return name in self._table and not np.isnan(self._table[name]).all()

    def __getitem__(self, name: str) -> Array:
        """In SI units, unless its unit is relative or is not stated. To look at it is not to use it."""
        return self._table[name]

    def heading(self, name: str) -> str:
        return self._table.headings[name]

    def unit(self, name: str) -> str:
        return self._table.units.get(name, "")

    def keep(self, rows: Mask) -> None:
        self._table = self._table.take(np.flatnonzero(rows).tolist())

    def use(self, name: str, scale: Callable[[str], Array | float] = lambda unit: 1.0, default: str = "") -> Reading:
        """A column times the `scale` of its unit, which is the `default` if none is stated."""
        self._used[name] = self.given.units.get(name) or ("" if self.unit(name) else default)
        unit = self.unit(name) or unit_of(default)
        values, other = self[name] * scale(unit), name + UNCERTAINTY
        if name in self.given.uncertainty or other not in self:
            return Reading(values, self.given.uncertainty.get(name, 0.0) * np.abs(values))
        self._used[other], own = "", self.unit(other)
        if not own:
            return Reading(values, np.abs(self[other] * self._columns[name].units.get(unit, 1.0) * scale(unit)))
        if own in FRACTION and "percent" not in unit:
            return Reading(values, np.abs(self[other] * values))
        return Reading(values, np.abs(self[other] * scale(unit if own in FRACTION else own)))

    def refuse(self, name: str, bad: Mask, fault: str, remedy: str) -> None:
        self._table.refuse(name, bad, fault, remedy)

    def refuse_large(self, name: str, ratios: Array, most: float = _TOO_LARGE) -> None:
        """`ratios` are the column as it is understood. If it is a bare fraction, it may be in per cent."""
        if (large := np.abs(ratios) > most).any() and self._columns[name].units.get("percent") and not self.unit(name):
            row = int(large.argmax())
            cause = f"{self[name][row]:g} under {quoted(self.heading(name))} is too large, unless it is in %"
            raise Doubt(cause, self.path, self._table.lines[row]).guessing(units={name: "percent"})
        self.refuse(name, large, "is too large", "Check its unit, and leave empty what was not measured.")

    def error(self, cause: str, remedy: str) -> InputError:
        return self._table.error(cause, None, remedy)

    def doubt(self, cause: str, **guess: Any) -> Doubt:
        return Doubt(cause, self.path, self._table.header_line).guessing(**guess)

    def warn(self, kind: str, text: str, **keys: Any) -> None:
        """With `keys`, the text ends in the condition under which they should be given."""
        advice = f", give the file as {spelt(with_keys(self.given, keys), self._spell)}" if keys else ""
        self._warnings.append(CodedWarning(f"{kind}:{self.path.name}", f"{self.path.name}: {text}{advice}"))

    def missing(self, names: Sequence[str], hint: str = "") -> InputError:
        return self._missing(names, self.spare_headings, self._table.header_line, hint)

    def refuse_if_unnamed(self, names: Sequence[str], hint: str = "") -> None:
        """If the table has none of these columns, but a heading that begins like one."""
        if not any(name in self for name in names) and self._likely(names, self.spare_headings):
            raise self.missing(names, hint)

    def measurement(self, coordinate: str, position: Array, readings: Mapping[str, Reading]) -> Measurement:
        """With an account of the columns that were used, and a warning of those that were not."""
        table = self._table
        unused = [heading for name, heading in table.headings.items() if name not in self._used]
        unused = [each for each in unused if not any(is_called(each, name) for name in self.given.where)]
        if unused := [*dict.fromkeys(unused), *self.spare_headings]:
            self.warn("unused-column", f"{not_used(unused)}. Name a column under `columns`, or list it under `ignore`")
        for name in (name for name in self.given.uncertainty if name not in self._used):
            self.warn("unused-uncertainty", f"the uncertainty of {name} is not used, since no such column is")
        used = [
            f"{name} from {quoted(table.headings[name])}" + (f", taken as {unit}" if unit else "")
            for name, unit in self._used.items()
        ]
        rows = f"{self.rows} of its {self._all_rows} rows" if self.rows < self._all_rows else f"{self.rows} rows"
        source = f"{self.path.name}, {rows}: {'; '.join(used)}"
        return Measurement.of(coordinate, position, readings, source, (*table.row_warnings, *self._warnings))

    def _check_keys(self) -> None:
        for key in ("columns", "units", "uncertainty"):
            known = [name for name in self._columns if key != "uncertainty" or name + UNCERTAINTY in self._columns]
            for name in getattr(self.given, key):
                if name not in known:
                    raise InputError(f"{quoted(name)} is no quantity", self.path, None, key, suggest(name, known))
        for name, unit in self.given.units.items():
            if unit_of(unit) not in (known_units := self._columns[name].units):
                remedy = f"Use one of: {', '.join(known_units)}." if known_units else "This column takes no unit."
                raise InputError(f"{quoted(unit)} is no unit of {name}", self.path, None, "units", remedy)

    def _read(self, first: str) -> Table:
        try:
            table = remembered(_as_described, self.path, self.given.model_dump_json(), tuple(self._columns.values()))
        except MissingColumnError as error:
            if not error.headings or self.given.columns:
                raise
            raise self._missing([first], error.headings, error.line) from None
        except HeadingError as error:
            name, (heading, *others) = str(error.key), error.headings
            if others:
                raise Doubt(error.cause, self.path, error.line).guessing(columns={name: heading}) from None
            cause = f"{error.cause}. State it under `units`, as one of {', '.join(self._columns[name].units) or 'none'}"
            raise Doubt(cause, self.path, error.line).guessing(ignore=[*self.given.ignore, heading]) from None
        headings = [*table.headings.values(), *table.ignored]
        for name, heading in (self.given.columns | {f"where {each}": each for each in self.given.where}).items():
            if name not in table:
                cause = f"there is no column {quoted(heading)}"
                raise InputError(cause, self.path, table.header_line, remedy=suggest(heading, headings))
        return table

    def _keep_where(self, heading: str, value: str) -> None:
        cells = self._table.texts[f"where {heading}"]
        rows = np.array([_as_number(cell) == _as_number(value) for cell in cells])
        if not rows.any():
            remedy = f"It has {quoted_list(list(dict.fromkeys(cells)))}."
            raise InputError(f"no row has {quoted(value)} under {quoted(heading)}", self.path, None, "where", remedy)
        self.keep(rows)

    def _likely(self, names: Sequence[str], headings: Sequence[str]) -> list[tuple[str, str]]:
        """Those of these names that the headings begin with, each with its heading."""
        pairs = ((likely_column(heading, self._columns.values()), heading) for heading in headings)
        return [(name, heading) for name, heading in pairs if name and name in names]

    def _missing(self, names: Sequence[str], headings: Sequence[str], line: int | None, hint: str = "") -> InputError:
        """The guess is a heading that starts like one of the `names`, and if possible has the `hint` in it."""
        cause = f"no column is known to be {' or '.join(names) if len(names) < 3 else 'any of ' + ', '.join(names)}"
        if not headings:
            return InputError(cause, self.path, line, remedy="Add one.")
        name, heading = min(
            self._likely(names, headings), key=lambda p: hint not in p[1], default=(names[0], headings[0])
        )
        return Doubt(f"{cause}; the table has {quoted_list(headings)}", self.path, line).guessing(
            columns={name: heading}
        )


def read_large_table(path: Path, columns: Sequence[Column]) -> Table:
    """A plane from PIV has more rows than other tables may."""
    return parse_table(read_long_text(path).split("\n"), path, columns)


def _as_described(path: Path, keys: str, columns: Sequence[LabColumn]) -> Table:
    """`keys` are the user's, as JSON, so that the profiles and the points that share a table parse it once."""
    given = MeasuredFile.model_validate_json(keys)
    taken = (*given.columns.values(), *given.ignore)
    described = [
        replace(each, heading=given.columns.get(each.name), unit=unit_of(given.units.get(each.name, "")), taken=taken)
        for each in columns
    ]
    return read_large_table(path, described + [LabColumn(f"where {h}", text=True, heading=h) for h in given.where])


def _as_number(text: str) -> float | str:
    """So that 6 is 6.0."""
    number = plain_number(text.replace(",", "."))
    return text if number is None else number

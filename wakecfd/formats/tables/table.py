"""The one reader and writer of tables: CSV and its relatives, as people and spreadsheets save them."""

import csv
import io
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.text import checked_name, read_start, read_text
from wakecfd.formats.tables.columns import (
    Column,
    decimal_marks,
    is_ambiguous,
    local_number,
    looks_physical,
    normalised,
    plain_number,
)
from wakecfd.formats.tables.structure import MAX_PREAMBLE, Row, TableStructure, find_structure

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "#", "'")
_MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")
# Typographic minus signs and spaces, and the full-width forms of East Asian keyboards.
PLAIN_SIGNS = str.maketrans("\u2212\u2013\xa0\u2009\u202f", "--   ") | {n + 0xFEE0: n for n in range(33, 127)}
_NUMBER_AND_UNIT = re.compile(r"([-+]?[0-9.,][0-9.,'’ ]*(?:[eEdD][-+]?[0-9]+)?)(.*)")


@dataclass(frozen=True, eq=False)
class Table:
    """Columns by name, in the file's order of rows. Numbers are in SI units and degrees.

    `units` has the unit of each column for which the file states one, and `preamble` the lines above the header.
    `headings` has each column's heading as it is written, and `ignored` those of the columns that were not read.
    """

    path: Path
    numbers: dict[str, Array]
    texts: dict[str, list[str]]
    units: dict[str, str]
    lines: list[int]
    header_line: int
    preamble: list[str]
    warnings: tuple[CodedWarning, ...] = ()
    headings: dict[str, str] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Array:
        return self.numbers[name]

    def __contains__(self, name: str) -> bool:
        return name in self.numbers or name in self.texts

    def error(self, cause: str, column: str | None, remedy: str, row: int | None = None) -> InputError:
        """An error at a row, or else at the header."""
        return InputError(cause, self.path, self.header_line if row is None else self.lines[row], column, remedy)

    def refuse(self, column: str, bad: Any, fault: str, remedy: str) -> None:
        """Raise an error at the first row where `bad` is true."""
        if np.any(bad):
            row = int(np.argmax(bad))
            raise self.error(f"{self[column][row]:g} {fault}", column, remedy, row)

    @property
    def row_warnings(self) -> list[CodedWarning]:
        """For a reader that names the unused columns itself."""
        return [warning for warning in self.warnings if not warning.code.startswith("unused-column")]

    def sorted_by(self, *keys: str) -> "Table":
        """The rows in rising order, with exact repeats dropped. Rows that share their keys but differ are an error."""
        first: dict[tuple[float, ...], int] = {}
        columns: list[Any] = [*self.numbers.values(), *self.texts.values()]
        for row, key in enumerate(zip(*(self[key].tolist() for key in keys), strict=True)):
            other = first.setdefault(key, row)
            if other != row and not all(_same(column[row], column[other]) for column in columns):
                cause = f"{key[-1]:g} is also on line {self.lines[other]}, with other values"
                raise self.error(cause, keys[-1], "Keep one of the two rows.", row)
        return self.take([first[key] for key in sorted(first)])

    def take(self, rows: Sequence[int]) -> "Table":
        """The table of just these rows."""
        values = {name: column[list(rows)] for name, column in self.numbers.items()}
        texts = {name: [column[row] for row in rows] for name, column in self.texts.items()}
        lines = [self.lines[row] for row in rows]
        return replace(self, numbers=values, texts=texts, lines=lines)


def read_table(path: Path | str, columns: Sequence[Column | str], ignorable: Sequence[str] = ()) -> Table:
    """Read these columns. A bare name is a required column of numbers.

    Any other column that looks physical gets a warning, unless its heading holds one of the `ignorable` names.
    """
    return parse_table(read_text(path).split("\n"), Path(path), columns, ignorable=ignorable)


def first_lines(path: Path, count: int) -> list[str]:
    """Of a table that may be as long as a logger's."""
    return read_start(path).split("\n", count)[:count]


def table_start(path: Path, columns: Sequence[Column]) -> TableStructure:
    """The structure of a table, from enough lines for its header, its units and a row."""
    return find_structure(first_lines(path, MAX_PREAMBLE + 10), path, columns, 1, gaps=True)


def parse_table(
    lines: Sequence[str],
    path: Path,
    columns: Sequence[Column | str],
    first_line: int = 1,
    ignorable: Sequence[str] = (),
) -> Table:
    """As `read_table`, for lines already read from `path`."""
    wanted = [Column(column) if isinstance(column, str) else column for column in columns]
    structure = find_structure(lines, path, wanted, first_line)
    cells = {column: [row.cells[index] for row in structure.rows] for column, (index, _) in structure.places.items()}
    values, units = _read_numbers({column: cells[column] for column in cells if not column.text}, structure)
    texts = {column.name: list(_texts(column, structure)) for column in cells if column.text}
    preamble = list(lines[: structure.header_line - first_line])
    table = table_of(structure, values, texts, units, [row.line for row in structure.rows], preamble, ignorable)
    notes = tuple(
        CodedWarning(
            "table-note", f"{path}, line {row.line}: {quoted(' '.join(row.cells).strip())} is skipped as a note"
        )
        for row in structure.notes
    )
    return replace(table, warnings=table.warnings + notes)


def table_of(
    structure: TableStructure,
    values: dict[str, Array],
    texts: dict[str, list[str]],
    units: dict[str, str],
    lines: list[int],
    preamble: list[str],
    ignorable: Sequence[str],
) -> Table:
    """The table of what was read, which also tells what was not."""
    path, used = structure.path, {column.name: index for column, (index, _) in structure.places.items()}
    headings = {name: structure.headings[index] for name, index in used.items()}
    ignored = tuple(cell for index, cell in enumerate(structure.headings) if cell and index not in used.values())
    warnings: tuple[CodedWarning, ...] = ()
    if physical := [heading for heading in ignored if looks_physical(heading, ignorable)]:
        warnings = (CodedWarning(f"unused-column:{path.name}", f"{path}: {not_used(physical)}"),)
    return Table(path, values, texts, units, lines, structure.header_line, preamble, warnings, headings, ignored)


def ignored_note(headings: Sequence[str], most: int = 40) -> list[str]:
    return (
        [f"columns ignored: {', '.join(headings[:most])}{' and more' if headings[most:] else ''}"] if headings else []
    )


def not_used(headings: Sequence[str]) -> str:
    names = quoted_list(headings)
    return f"the columns {names} are not used" if len(headings) > 1 else f"the column {names} is not used"


def table_text(columns: Mapping[str, Iterable[Any]]) -> str:
    """Columns of equal length as CSV. None is an empty cell.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, which `read_table` takes off again.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    guarded = csv.writer(buffer, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in (tuple(columns), *zip(*columns.values(), strict=True)):
        cells = [_written(value) for value in row]
        # Where the semicolon is the list separator, an unquoted one would start a new cell, and perhaps a formula.
        (guarded if any(re.search(r"[;\t\r]", cell) for cell in cells) else writer).writerow(cells)
    return buffer.getvalue()


def write_table(path: Path | str, columns: Mapping[str, Iterable[Any]]) -> None:
    """Write `table_text` as UTF-8, with the byte-order mark that spreadsheets need if it is not plain ASCII."""
    text = table_text(columns)
    Path(path).write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")


def _same(one: Any, other: Any) -> bool:
    return bool(one == other or (one != one and other != other))  # two empty cells, both NaN, are the same


def _written(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(value)
    text = str(value)
    return f"'{text}" if text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS) else text


def _read_numbers(cells: dict[Column, list[str]], structure: TableStructure) -> tuple[dict[str, Array], dict[str, str]]:
    """The values of these columns, and the units that are stated."""
    units = {column.name: unit for column in cells if (unit := structure.places[column][1])}
    values: dict[Column, list[Any]] = {column: list(map(plain_number, cells[column])) for column in cells}
    if all(None not in column for column in values.values()):  # the usual case needs none of the care below
        factors = {column: column.units.get(structure.places[column][1], 1.0) for column in cells}
        with np.errstate(over="ignore"):
            return {column.name: factors[column] * np.array(values[column]) for column in cells}, units
    spelled = {column: list(map(split_unit, cells[column])) for column in cells}
    marks = decimal_marks(digits for parts in spelled.values() for digits, _ in parts)
    for column, parts in spelled.items():
        values[column] = list(_numbers(column, parts, structure, marks))
        if unit := next((unit for _, unit in parts if unit), ""):
            units.setdefault(column.name, unit)
    return {column.name: np.array(values[column]) for column in cells}, units


def split_unit(cell: str) -> tuple[str, str]:
    """The digits of a cell, and the unit after them."""
    match = _NUMBER_AND_UNIT.fullmatch(cell.translate(PLAIN_SIGNS).lstrip("'"))
    if not match:
        return "", ""
    return match[1].strip(), match[2] and (normalised(match[2]) or match[2])


def _texts(column: Column, structure: TableStructure) -> Iterator[str]:
    for row in structure.rows:
        cell = checked_name(row.cells[structure.places[column][0]], structure.path, row.line)
        if not cell and not column.blanks:
            raise InputError("this cell is empty", structure.path, row.line, column.name, "Fill it in.")
        yield cell[1:] if cell.startswith("'") and cell[1:].lstrip().startswith(_FORMULA_STARTS) else cell


def _numbers(
    column: Column, parts: list[tuple[str, str]], structure: TableStructure, marks: set[str]
) -> Iterator[float]:
    index, heading_unit = structure.places[column]

    def error(row: Row, cause: str, remedy: str) -> InputError:
        return InputError(cause, structure.path, row.line, column.name, remedy)

    cell_unit = next((unit for _, unit in parts if unit in column.units), "")
    for row, (digits, unit) in zip(structure.rows, parts, strict=True):
        cell = row.cells[index]
        if column.blanks and cell.casefold() in _MISSING:
            yield np.nan
            continue
        if not cell:
            raise error(row, "this cell is empty", "Fill it in, or remove the row.")
        mark = _decimal_mark(digits, marks, structure.delimiter)
        if mark is None:
            raise error(row, f"the mark in {cell} could be decimal or group thousands", "Write it without grouping.")
        value = local_number(digits, mark)
        if value is None or (unit and unit not in column.units):
            raise error(row, f"{quoted(cell)} is not a finite number", "Correct it, or remove the row.")
        if cell_unit and not (unit or heading_unit):
            raise error(row, f"{cell} has no unit, but other cells are in {cell_unit}", "Put the unit in the header.")
        yield value * column.units.get(unit or heading_unit, 1.0)


def _decimal_mark(digits: str, marks: set[str], delimiter: str | None) -> str | None:
    """The decimal mark of one number, from itself or else from the marks that its table proves; None if in doubt."""
    if not is_ambiguous(digits):
        return next(iter(decimal_marks([digits])), ".")
    if marks:
        return next(iter(marks)) if len(marks) == 1 else None
    if "," in digits:
        return "," if delimiter == ";" else None
    return "."

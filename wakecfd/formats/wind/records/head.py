"""The top of a logger's table: the lines above its header, its headings, and the rows of units under them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd.formats.files.text import remembered
from wakecfd.formats.tables.columns import Column, is_called, normalised, plain_number
from wakecfd.formats.tables.structure import (
    COMMENT,
    DELIMITERS,
    NUMERIC,
    MissingColumnError,
    Row,
    find_header,
    has_number,
    split_line,
    split_rows,
)
from wakecfd.formats.tables.table import first_lines
from wakecfd.formats.wind.columns import PROBABILITY, WEIGHT
from wakecfd.formats.wind.records.headings import DOWNWIND, PARTS, Heading, heading_of
from wakecfd.formats.wind.records.times import ISO, looks_like_time
from wakecfd.formats.wind.records.units import agreed, is_unit
from wakecfd.formats.wind.schema import EAST, NORTH, OF_A_ROSE, TIME, WindFile
from wakecfd.site.records.record import DIRECTION, SPEED, TEMPERATURE

_LINES = 1200  # some loggers describe each of their channels above the header
_SUBHEADINGS = 3  # rows
_STATISTICS = ("std", "sd", "max", "min")
_NOTHING = ("", "nan", "na", "null", "none")
_SPEEDS, _DIRECTIONS = (SPEED, EAST, NORTH), (DIRECTION, DOWNWIND, NORTH)


@dataclass(frozen=True, eq=False)
class Head:
    """The data begin under line `last_line`, and `rows` are the first of them. A delimiter of None is any space."""

    delimiter: str | None
    preamble: list[str]
    headings: list[Heading]
    last_line: int
    rows: list[Row]

    def has(self, *quantities: str) -> bool:
        return any(heading.quantity in quantities for heading in self.headings)

    @property
    def is_timed(self) -> bool:
        return self.has(TIME) or (self.has(PARTS[0]) and self.has(PARTS[2]))

    @property
    def has_wind(self) -> bool:
        return (self.has(*_SPEEDS) and self.has(DIRECTION, DOWNWIND)) or (self.has(EAST) and self.has(NORTH))

    def is_iso(self, index: int) -> bool:
        return all(ISO.fullmatch(cell) for row in self.rows[:20] for cell in row.cells[index : index + 1])

    def sample(self, index: int) -> Array:
        cells = (cell for row in self.rows for cell in row.cells[index : index + 1])
        values = np.array([plain_number(cell.replace(",", ".")) for cell in cells], float)
        return values[np.abs(values) < 1e15]


@dataclass(frozen=True, eq=False)
class _Sought(Column):
    """A column of one of these quantities, or one that the user has named."""

    quantities: Collection[str] = ()

    def match(self, heading: str) -> tuple[int, str] | None:
        if not re.search(r"[^\W\d]", heading) or looks_like_time(heading):
            return None
        is_named = any(is_called(heading, name) for name in self.aliases)
        return (0, "") if is_named or heading_of(heading).quantity in self.quantities else None


def head_of(path: Path, given: WindFile | None = None) -> Head:
    """By the headings of the wind, or failing those by the shape of the table."""
    named = {
        name: each.values() if isinstance(each, dict) else np.ravel(each)
        for name, each in (given.columns if given else {}).items()
    }
    aliases = (tuple(str(each) for name in names for each in named.get(name, ())) for names in (_SPEEDS, _DIRECTIONS))
    return remembered(_head, path, *aliases)


def is_record(path: Path, given: WindFile | None = None) -> bool:
    """Has the table times, or else speeds and directions and nothing that says how often each occurs?"""
    named = given.columns.keys() if given else set()
    try:
        head = head_of(path, given)
    except InputError:
        return False
    # Beside a time, `p` is a pressure and `count` a logger's number of samples.
    shares = [replace(column, aliases=()) if head.is_timed else column for column in (PROBABILITY, WEIGHT)]
    texts = [heading.text for heading in head.headings]
    if named & set(OF_A_ROSE) or any(
        "weibull" in normalised(text) or any(c.match(text) for c in shares) for text in texts
    ):
        return False
    return head.is_timed or head.has_wind or bool(named)


def table_headings(path: Path) -> list[str]:
    """The words above a file's rows of numbers, if it has any."""
    _, header = _by_shape(list(enumerate(first_lines(path, _LINES), 1))) or (None, Row(0, []))
    return [] if has_number(header) else list(filter(None, header.cells))


def _head(path: Path, speeds: tuple[str, ...], directions: tuple[str, ...]) -> Head:
    numbered = list(enumerate(first_lines(path, _LINES), 1))
    sought = [_Sought(SPEED, speeds, quantities=_SPEEDS), _Sought(DIRECTION, directions, quantities=_DIRECTIONS)]
    try:
        found = find_header(numbered, path, [*sought, _Sought(TIME, required=False, quantities=(TIME, *PARTS))])
    except MissingColumnError:
        if (shaped := _by_shape(numbered)) is None:
            raise InputError("this is no table of winds", path, remedy="Give a header, and rows under it.") from None
        found = shaped
    if found[0] is None and (shaped := _by_shape(numbered)) and shaped[0] and not has_number(shaped[1]):
        found = shaped  # the words were those of a title, or parts of longer headings
    delimiter, header = found
    is_commented = header.line > 0 and COMMENT.match(numbered[header.line - 1][1])
    below = [(n, line.lstrip("# ") if is_commented and n == header.line + 1 else line) for n, line in numbered]
    rows = list(split_rows(below[header.line :], delimiter))
    count = next(
        (n for n, row in enumerate(rows[:_SUBHEADINGS]) if not _is_subheading(row)), min(len(rows), _SUBHEADINGS)
    )
    under, rows, cells = rows[:count], rows[count:], header.cells
    if not rows:
        raise InputError("the table has a header but no rows", path, header.line, remedy="Add the data.")
    if delimiter is None and len(rows[0].cells) == len(cells) + 1 and all(map(looks_like_time, rows[0].cells[:2])):
        cells, under = [cells[0], "clock", *cells[1:]], [Row(row.line, ["", *row.cells]) for row in under]
    headings = _in_company([_heading(index, cell, under, rows) for index, cell in enumerate(cells)])
    if heights := _heights(rows[0], headings):
        headings, under = (
            [replace(h, height=h.height or z) for h, z in zip(headings, heights, strict=True)],
            [rows.pop(0)],
        )
    preamble = [line for _, line in numbered[: max(header.line - 1, 0)]]
    return Head(delimiter, preamble, headings, max(row.line for row in (header, *under)), rows)


def _by_shape(numbered: Sequence[tuple[int, str]]) -> tuple[str | None, Row] | None:
    """The words above the rows of numbers that end these lines. Without any, the columns go by their numbers."""
    for delimiter in DELIMITERS:
        rows = list(split_rows(numbered, delimiter))
        filled = [sum(map(bool, row.cells)) for row in rows]
        data = [n for n, row in enumerate(rows) if sum(bool(NUMERIC.fullmatch(cell)) for cell in row.cells) >= 2]
        if len(data) < len(rows) / 10 or not data:
            continue
        width = int(np.median([filled[n] for n in data]))
        full = [n for n in data if filled[n] >= 0.8 * width]
        first = next((n for n in full if n + 1 < len(rows) and has_number(rows[n + 1])), full[0])
        above = range(max(first - _SUBHEADINGS - 1, 0), first)
        words = [n for n in above if all(map(_is_subheading, rows[n:first])) and filled[n] >= 0.6 * width]
        return delimiter, rows[words[0]] if words else _other_header(numbered, rows[first], delimiter)
    return None


def _other_header(numbered: Sequence[tuple[int, str]], first: Row, delimiter: str | None) -> Row:
    """The comment above the first row, if it has a word for each cell; or else the columns' numbers."""
    number, line = next((pair for pair in reversed(numbered[: first.line - 1]) if pair[1].strip()), (0, ""))
    header = Row(number, split_line(line.lstrip("# "), delimiter))
    if COMMENT.match(line) and len(header.cells) == len(first.cells) and not has_number(header):
        return header
    return Row(first.line - 1, [str(n + 1) for n in range(len(first.cells))])


def _is_subheading(row: Row) -> bool:
    is_empty = all(normalised(cell) in _NOTHING for cell in row.cells) and not any("-" in cell for cell in row.cells)
    return not is_empty and not any(
        re.match(r"[-+−]?[.,]?\d(?!.*/[a-z])", cell) or looks_like_time(cell) for cell in row.cells
    )


def _heading(index: int, text: str, under: list[Row], rows: list[Row]) -> Heading:
    """A column of times is known by its cells, whatever its heading."""
    cells = [cell for row in rows[:20] for cell in row.cells[index : index + 1]]
    if sum(map(looks_like_time, cells)) > len(cells) / 2:
        return Heading(text, TIME)
    notes = [cell.strip("[]() ") for row in under for cell in row.cells[index : index + 1]]
    heading = heading_of(text, next((note for note in notes if note.casefold() in _STATISTICS), ""))
    words = [
        note
        for note in notes[:1]
        if " " not in note and normalised(note) not in (*_NOTHING, *_STATISTICS, "avg", "smp")
    ]
    unit = next(filter(is_unit, notes), "".join(words))
    return replace(
        heading, unit=agreed(heading.quantity, heading.unit, unit if is_unit(unit) or not heading.unit else "")
    )


def _in_company(headings: list[Heading]) -> list[Heading]:
    """Those whose meaning depends on the others."""
    if sum(heading.quantity in (TIME, PARTS[0]) for heading in headings) > 1:  # beside the time, T is a temperature
        headings = [replace(each, quantity=TEMPERATURE) if each.text == "T" else each for each in headings]
    if not any(heading.quantity == PARTS[0] for heading in headings):  # without a year, DD may be the direction
        headings = [replace(each, quantity="") if each.quantity in ("month", "day") else each for each in headings]
    return headings


def _heights(row: Row, headings: list[Heading]) -> list[float | None]:
    """From a row of them under the units, as in NREL's SAM files, where a speed and a direction are the same number."""
    numbers = [plain_number(cell) for cell in row.cells]
    speeds, directions = (
        {z for z, h in zip(numbers, headings, strict=False) if h.quantity == q} for q in (SPEED, DIRECTION)
    )
    is_whole = len(numbers) > 3 and all(z is not None and z % 1 == 0 and z > 0 for z in numbers)
    is_dated = any(heading.quantity in (TIME, *PARTS) for heading in headings)  # a row of heights has no time
    are_heights = normalised(row.cells[0]) == "height" or (
        is_whole and not is_dated and speeds and speeds == directions
    )
    return numbers if are_heights and len(numbers) == len(headings) else []

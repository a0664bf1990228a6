"""The rows of a logger's table, which are too many to check one by one. pandas reads them."""

import io
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd.formats.files.text import read_long_text, read_rows
from wakecfd.formats.tables.columns import decimal_marks, local_number, normalised
from wakecfd.formats.tables.structure import COMMENT, SUMMARIES, Row, fitted, split_line, split_rows
from wakecfd.formats.tables.table import split_unit
from wakecfd.formats.wind.columns import COMPASS
from wakecfd.formats.wind.records.head import Head
from wakecfd.formats.wind.records.times import in_seconds
from wakecfd.formats.wind.records.units import is_unit

_CHUNK = 20_000  # rows, which stay in the processor's cache
_ACCOUNTANTS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")  # two ways to write a negative number
_COMMA = re.compile(r"-?\d+,\d+")
_NOTHING = ("", "NaN", "NAN", "nan", "NA", "N/A", "#N/A", "null", "-")
_REMARK = re.compile(rf'(?m)^(?:{COMMENT.pattern}|"#).*$| # [^,;\t#"\n]*$'.replace(r"\s*", r"[ \t]*").encode())
_ODD_QUOTES = re.compile(rb'(?m)^[^"\n]*(?:"[^"\n]*"[^"\n]*)*"[^"\n]*$')


class Cells(NamedTuple):
    """Columns by their indices, with NaN for a cell that holds nothing, and the units that follow any numbers."""

    columns: dict[int, Any]
    units: dict[int, set[str]]


class Wanted(NamedTuple):
    """Indices of columns. Those of the `textual` that are `dated` in ISO 8601 come as times, if all their cells are."""

    numeric: Collection[int]
    textual: Collection[int]
    dated: Collection[int]


class _Rows(io.RawIOBase):
    """A part of a file under a header of our own, without a copy of it."""

    def __init__(self, header: bytes, rows: memoryview) -> None:
        self._parts = [memoryview(header), rows]

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        part = self._parts.pop(0) if self._parts else memoryview(b"")
        size = min(len(buffer), len(part))
        buffer[:size] = part[:size]
        self._parts[:0] = [part[size:]] if len(part) > size else []
        return size


def read_cells(path: Path, head: Head, wanted: Wanted) -> Cells:
    data, start = read_rows(path, head.last_line)
    end = _end_of_data(data, start, head.delimiter)
    if data.find(b"#", start, end) >= 0:
        data = _REMARK.sub(b"", data[start:end])
        start, end = 0, len(data)
    found = _read(path, head, memoryview(data)[start:end], wanted)
    rows = len(next(iter(found.columns.values()))) if found else 0
    if data.find(b'"', start, end) >= 0 and rows <= data.count(b"\n", start, end):
        # A quote that is never closed swallows the rows after it.
        data, count = _ODD_QUOTES.subn(lambda line: line[0].replace(b'"', b""), data[start:end])
        found = _read(path, head, memoryview(data), wanted) if count else found
    if found is None:
        raise InputError("the rows cannot be parted into cells", path, remedy="Check their quotes and separators.")
    return found


def _end_of_data(data: bytes, start: int, delimiter: str | None) -> int:
    """Before any closing notes and totals. Old DOS tools end a file with Ctrl-Z."""
    end = len(data)
    while (before := data.rfind(b"\n", start, end)) >= 0:
        first, *_ = *filter(None, split_line(data[before + 1 : end].decode().strip("\r\x1a"), delimiter)), ":"
        if not (first.endswith(":") or ": " in first or normalised(first) in SUMMARIES):
            break
        end = before
    return end


def _read(path: Path, head: Head, rows: memoryview, wanted: Wanted) -> Cells | None:
    """None if pandas cannot part the rows."""
    import pandas as pd

    numeric, textual, dated = wanted
    parts, units = {index: list[Any]() for index in (*numeric, *textual)}, {index: set[str]() for index in numeric}
    try:
        for chunk in _chunks(head, rows, wanted):
            if chunk.iloc[:, -1].notna().any():
                _refuse_long_row(path, head)
            if any(chunk[str(index)].dtype.kind != "M" for index in dated):
                return _read(path, head, rows, wanted._replace(dated=()))
            is_short = (
                None if head.delimiter else (chunk.iloc[:, -2] == "").to_numpy()
            )  # no telling which cell it lacks
            for index in numeric:
                values = _numbers(chunk[str(index)], units[index])
                parts[index].append(values if is_short is None else np.where(is_short, np.nan, values))
            for index in textual:
                cells = chunk[str(index)]
                parts[index].append(in_seconds(cells.array) if index in dated else cells.to_numpy(object))
    except pd.errors.ParserError:
        return None
    return Cells({index: np.concatenate(parts.pop(index)) for index in list(parts)}, units)


def _chunks(head: Head, rows: memoryview, wanted: Wanted) -> Any:
    """One column more shows a row that is too long. Between spaces, an empty last cell shows one that is too short."""
    import pandas as pd

    width, delimiter = len(head.headings), head.delimiter
    used = {*wanted.numeric, *wanted.textual, width, *([] if delimiter else [width - 1])}
    has_commas = delimiter != "," and any(_COMMA.fullmatch(cell) for row in head.rows[:200] for cell in row.cells)
    header = (delimiter or " ").join(map(str, range(width + 1))) + "\n"
    return pd.read_csv(
        io.BufferedReader(_Rows(header.encode(), rows)),
        sep=delimiter or r"\s+",
        decimal="," if has_commas else ".",
        skipinitialspace=f"{delimiter} ".encode() in bytes(rows[:100_000]),  # which takes half as long again
        usecols=sorted(used),
        index_col=False,
        dtype={str(index): object for index in wanted.textual if index not in wanted.dated},
        parse_dates=[str(index) for index in wanted.dated],
        date_format="ISO8601",
        keep_default_na=False,
        na_values={str(index): _NOTHING if delimiter or index != width - 1 else () for index in used},
        chunksize=_CHUNK,
        low_memory=False,
    )


def _refuse_long_row(path: Path, head: Head) -> None:
    header, lines = Row(head.last_line, [each.text for each in head.headings]), read_long_text(path).split("\n")
    for row in split_rows(list(enumerate(lines, 1))[head.last_line :], head.delimiter):
        fitted(row, header, head.delimiter, path, gaps=True)


def _numbers(cells: Any, units: set[str]) -> Array:
    """Where pandas found text, each spelling is read once. Nothing that a logger writes needs grouped thousands."""
    if cells.dtype.kind in "fiu":
        return cells.to_numpy(float)
    which, spellings = cells.factorize()
    values = np.full(len(spellings) + 1, np.nan)
    for place, cell in enumerate(str(spelling).strip() for spelling in spellings):
        try:
            values[place] = COMPASS[cell.upper()] if cell.isalpha() else float(cell)
        except (KeyError, ValueError):
            digits, unit = split_unit(_ACCOUNTANTS.sub(r"-\1\2", cell))
            value = local_number(digits, next(iter(decimal_marks([digits])), "," if "," in digits else "."))
            if value is not None and (not unit or is_unit(unit)):
                values[place] = value
                units.update([unit] if unit else [])
    return values[which]

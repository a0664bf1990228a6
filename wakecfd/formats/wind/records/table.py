"""Time series of wind in tables and workbooks."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Mask
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.text import read_start
from wakecfd.formats.tables.columns import looks_physical, plain_number
from wakecfd.formats.tables.doubts import Doubt
from wakecfd.formats.tables.table import ignored_note, not_used
from wakecfd.formats.wind.columns import STATE, STREAMWISE, TOTAL, header_values
from wakecfd.formats.wind.records.cells import Wanted, read_cells
from wakecfd.formats.wind.records.channels import record_of
from wakecfd.formats.wind.records.head import Head, head_of
from wakecfd.formats.wind.records.headings import PARTS, Heading
from wakecfd.formats.wind.records.selection import FLAGS, TIMES, TURBULENCE, Selection
from wakecfd.formats.wind.records.times import read_times
from wakecfd.formats.wind.records.units import agreed, unit_of
from wakecfd.formats.wind.schema import EAST, HEIGHT, TIME, WindFile
from wakecfd.site.records.record import DIRECTION, SPEED, WindRecord

_FOR_ALL_ROWS = (TOTAL, replace(STREAMWISE, aliases=(*STREAMWISE.aliases, "ti")), *STATE)
_OTHER_UNIT = re.compile(r"(?i)(?<![a-z])(knots?|kts?|mph|kph|km/?h)(?![a-z])")
_LARGEST_ROSE = 900_000  # characters


def read_record_table(path: Path, given: WindFile) -> WindRecord:
    head = head_of(path, given)
    selection = Selection(head.headings, given, head.sample)
    _check_preamble(head, selection, given)
    where = {selection.column(name, "where"): value for name, value in given.where.items()}
    textual = {*selection.of(*TIMES, *FLAGS), *where.keys() - selection.used.keys()}
    may_be_rose = not selection.of(*TIMES) and len(read_start(path)) < _LARGEST_ROSE
    numeric = (selection.used.keys() | (selection.spare.keys() if may_be_rose else set())) - textual
    dated = [] if given.time_format else [n for n in selection.of(TIME).keys() - where.keys() if head.is_iso(n)]
    cells, units = read_cells(path, head, Wanted(numeric, textual, dated))
    for index, value in where.items():
        rows = _equal(cells[index], value, head.headings[index])
        cells = {index: column[rows] for index, column in cells.items()}
    for index, heading in selection.used.items():
        for unit in sorted(units.get(index, ())):
            selection.used[index] = heading = replace(heading, unit=agreed(heading.quantity, heading.unit, unit))
    warnings = _untimed(selection, cells, path, len(head.preamble) + 1)
    times = read_times(*_time_columns(selection, cells), given)
    if times.values is not None and (is_remark := _remarks(selection, cells, times.values)).any():
        cells = {index: column[~is_remark] for index, column in cells.items()}
        times = times._replace(values=times.values[~is_remark])
    warnings += _add_header_lines(head, selection, cells, path)
    record = record_of(selection, cells, times, given)
    spare = [heading for index, heading in selection.spare.items() if heading.text and index not in where]
    if physical := [heading.text for heading in spare if _could_matter(heading, given)]:
        warnings.append(CodedWarning(f"unused-column:{path.name}", not_used(physical)))
    notes = ignored_note([heading.text for heading in spare])
    return replace(record, warnings=(*warnings, *record.warnings), notes=tuple(notes))


def _check_preamble(head: Head, selection: Selection, given: WindFile) -> None:
    """Speeds without a unit are in m/s, unless the lines above them speak of another."""
    speeds = selection.of(SPEED, EAST).values()
    if SPEED in given.units or any(heading.unit or heading.quantity in given.units for heading in speeds):
        return
    if (found := _OTHER_UNIT.search("\n".join(head.preamble))) and (unit := unit_of(SPEED, found[0])):
        cause = f"the speeds state no unit, and the lines above them speak of {found[0]}"
        raise Doubt(cause).guessing(units={SPEED: unit.name})


def _equal(cells: np.ndarray, value: str, heading: Heading) -> Mask:
    import pandas as pd

    which, spellings = pd.factorize(cells, use_na_sentinel=False)
    number, texts = plain_number(value), [str(each).strip() for each in spellings]
    fits = [text == value or (number is not None and plain_number(text.replace(",", ".")) == number) for text in texts]
    if not any(fits):
        raise InputError(
            f"no row has {quoted(value)} in {quoted(heading.text)}", key="where", remedy="Correct the key."
        )
    return np.array(fits)[which]


def _time_columns(selection: Selection, cells: Mapping[int, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The cells by their headings, and the headings of a time's parts. A second `mm` is the minute."""
    columns, parts = dict[str, Any](), dict[str, str]()
    for index, heading in selection.of(*TIMES).items():
        name = heading.text if heading.text and heading.text not in columns else f"column {index + 1}"
        columns[name] = cells[index]
        part = "minute" if heading.quantity == "month" and "month" in parts else heading.quantity
        parts.setdefault("hour" if part == TIME and "day" in parts else part, name)
    return columns, {part: parts[part] for part in PARTS if part in parts}


def _remarks(selection: Selection, cells: Mapping[int, Any], times: np.ndarray) -> Mask:
    """Rows that are no data, such as a repeated header or a month's mean: they have words for a time, or nothing."""
    rows, is_remark = np.flatnonzero(np.isnat(times)), np.zeros(len(times), bool)
    first, wind = cells[min(selection.of(*TIMES))][rows], cells[min(selection.of(SPEED, EAST))][rows]
    has_digits = np.array([bool(re.search(r"\d", str(cell))) for cell in first], bool)
    is_remark[rows] = ~has_digits & (np.isnan(wind) | (first == first))
    return is_remark


def _untimed(selection: Selection, cells: Mapping[int, Any], path: Path, line: int) -> list[CodedWarning]:
    """Without times this may be a rose, whose probabilities are under a heading that we do not know."""
    if selection.of(*TIMES):
        return []
    for index, heading in selection.spare.items():
        total = cells[index].sum() if index in cells and cells[index].dtype == float else np.nan
        if min(abs(total - 1), abs(total / 100 - 1)) <= 0.02:
            remedy = (
                f"If {quoted(heading.text)} is it, rename it or name it under columns; if not, list it under ignore."
            )
            raise InputError("this column is missing", path, line, "probability", remedy)
    text = "there is neither a time nor a probability column, so every row counts equally, and no gap can be found"
    return [CodedWarning("series-untimed", text)]


def _add_header_lines(head: Head, selection: Selection, cells: dict[int, Any], path: Path) -> list[CodedWarning]:
    """What a line above the header gives for all rows becomes a column, unless the table has that column."""
    settings, warnings = header_values(head.preamble, _FOR_ALL_ROWS, path)
    rows = len(next(iter(cells.values())))
    for name, found in settings.items():
        (value, line), *others = found.items()
        if others or selection.of(name):
            if name != HEIGHT or not all(heading.height for heading in selection.of(SPEED, EAST).values()):
                text = f"{path}, line {line}: this {name} is not used, as the file gives more than one"
                warnings.append(CodedWarning(f"header-line:{name}", text))
            continue
        index = max(len(head.headings), *cells) + 1
        selection.used[index], cells[index] = Heading(f"line {line}", name), np.full(rows, value)
    return warnings


def _could_matter(heading: Heading, given: WindFile) -> bool:
    """Another boom, or a gust, is only listed. A sensor that was passed over for a plainer heading is named."""
    if not heading.quantity:
        return bool(heading.hint) or looks_physical(heading.text)
    is_passed_over = heading.quantity in (SPEED, DIRECTION) or (heading.quantity in TURBULENCE and not heading.boom)
    return is_passed_over and heading.quantity not in given.columns

"""Wind roses as reports print them: speeds down the side and directions across the top, or the other way round."""

from dataclasses import replace
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.tables.columns import normalised, plain_number
from wakecfd.formats.tables.structure import DELIMITERS, Row, split_rows
from wakecfd.formats.tables.table import first_lines
from wakecfd.formats.wind.columns import STATE, TOTALS, arc_between, goes_round, header_values, span_in
from wakecfd.formats.wind.records.headings import heading_of
from wakecfd.formats.wind.records.units import UNITS, unit_of
from wakecfd.formats.wind.schema import OF_A_TABLE, WindFile
from wakecfd.site.binning import Winds, rose_from
from wakecfd.site.rose import WindRose, mean_speed

_MAX_LINES, _MAX_TITLE = 1000, 30
_AS_ROWS = "Or give a row for each pair, under direction_deg, speed_m_s and probability."


class _Grid(NamedTuple):
    """`columns` are the indices of the cells that are no totals. `top` and `side` have each label's two ends."""

    header: Row
    rows: list[Row]
    columns: list[int]
    top: Array
    side: Array


def is_frequency_table(path: Path) -> bool:
    return _grid(path) is not None


def read_frequency_table(path: Path, given: WindFile) -> WindRose:
    """Each bin's wind is at its middle."""
    given.refuse(tuple(key for key in OF_A_TABLE if key != "units"), "a table of frequencies")
    grid = _grid(path)
    assert grid is not None
    shares = np.array([[_share(row, index, path) for index in grid.columns] for row in grid.rows])
    (sectors, bins), shares = (
        ((grid.top, grid.side), shares.T) if goes_round(grid.top) else ((grid.side, grid.top), shares)
    )
    if any(np.allclose(shares.sum(axis=1), whole, rtol=0.02) for whole in (1, 100, 1000)):
        cause = (
            "each direction's frequencies sum to the whole, so this table of frequencies lacks each direction's share"
        )
        raise InputError(cause, path, grid.header.line, remedy=f"Give shares of all the time. {_AS_ROWS}")
    corner = heading_of(grid.header.cells[0].partition("\\")[0])
    if (unit := unit_of("speed", text := given.units.get("speed") or corner.unit or "m/s")) is None:
        known = ", ".join(unit.name for unit in UNITS["speed"])
        raise InputError(
            f"unknown unit {quoted(text)}", path, grid.header.line, remedy=f"Give units.speed as one of: {known}."
        )
    stated, warnings = header_values(first_lines(path, grid.header.line - 1), STATE, path)
    values = {name: np.full(shares.size, next(iter(found))) for name, found in stated.items()}
    values |= {"height": np.full(shares.size, corner.height)} if corner.height and corner.quantity == "speed" else {}
    values |= {
        "speed": np.tile(unit.factor * bins.mean(axis=1), len(sectors)),
        "width": np.full(shares.size, 360 / len(sectors)),
    }
    rose = rose_from(Winds(np.repeat(arc_between(*sectors.T)[0], len(bins)), shares.ravel(), values), sums_to_one=False)
    if np.all(bins[:, 0] == bins[:, 1]):
        lower = mean_speed(rose) - unit.factor * np.median(np.diff(np.sort(bins[:, 0]))) / 2
        text = (
            f"the speeds are taken as the middles of their bins, which gives a mean of {mean_speed(rose):.2f} m/s; as "
            f"upper edges they would give {lower:.2f} m/s. To be sure, write each bin as in 4-5"
        )
        warnings.append(CodedWarning("rose-bin-middles", text))
    note = f"a table of frequencies by speed and direction, which sum to {shares.sum():.5g}"
    return replace(rose, warnings=(*warnings, *rose.warnings), notes=(note,))


def _grid(path: Path) -> _Grid | None:
    numbered = list(enumerate(first_lines(path, _MAX_LINES + 1), 1))
    for delimiter in DELIMITERS if len(numbered) <= _MAX_LINES else ():
        rows = list(split_rows(numbered, delimiter))
        for place, header in enumerate(rows[:_MAX_TITLE]):
            columns = [n for n, cell in enumerate(header.cells) if n and cell and normalised(cell) not in TOTALS]
            top = [span_in(header.cells[index]) for index in columns]
            if len(top) < 2 or None in top or span_in(header.cells[0]) or _is_remark(header):
                continue
            body = [row for row in rows[place + 1 :] if not _is_remark(row)]
            side = [span_in(row.cells[0]) for row in body]
            if len(side) < 2 or None in side:
                continue
            grid = _Grid(header, body, columns, np.array(top), np.array(side))
            if any(goes_round(one) and _are_speeds(other) for one, other in permutations((grid.top, grid.side))):
                return grid
    return None


def _is_remark(row: Row) -> bool:
    return normalised(row.cells[0]) in TOTALS or not (any(row.cells[1:]) or span_in(row.cells[0]))


def _are_speeds(labels: Array) -> bool:
    steps = np.diff(labels[:, 0])
    return bool(0 <= labels.min() <= labels.max() <= 200 and (np.all(steps > 0) or np.all(steps < 0)))


def _share(row: Row, index: int, path: Path) -> float:
    cell = "".join(row.cells[index : index + 1])
    value = 0.0 if cell in ("", "-") else plain_number(cell.replace(",", ".").removesuffix("%").strip())
    if value is None or not 0 <= value < 1e12:
        raise InputError(f"{quoted(cell)} is not a frequency", path, row.line, remedy="Correct it.")
    return value

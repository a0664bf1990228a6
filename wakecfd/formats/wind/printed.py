"""A rose's table as reports print it, rewritten with a plain row for each sector or bin."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd.formats.tables.columns import normalised
from wakecfd.formats.tables.structure import DELIMITERS, find_structure, split_rows
from wakecfd.formats.tables.table import table_text
from wakecfd.formats.wind.columns import SPEED_COLUMN, TOTALS, goes_round, span_in

_MAX_TITLE = 30  # lines


def as_plain_rows(lines: Sequence[str], path: Path) -> list[str]:
    """Without rows of totals. Lines keep their numbers, unless the sectors ran across the page."""
    plain = ["" if _is_total(line) else line for line in _with_sectors_down(lines)]
    return _with_middle_speeds(plain, path)


def _is_total(line: str) -> bool:
    """A heading such as Mean has no number beside it."""
    first, *others = re.split(r"[,;\t|]| (?=\s*\d)", line.strip(" ,;\t|"))
    return normalised(first) in TOTALS and any(span_in(cell.strip(' "%')) for cell in others)


def _with_sectors_down(lines: Sequence[str]) -> Sequence[str]:
    for delimiter in DELIMITERS if len(lines) < 2 * _MAX_TITLE else ():
        rows = list(split_rows(list(enumerate(lines, 1)), delimiter))
        for place, top in enumerate(rows):
            kept = [n for n, cell in enumerate(top.cells) if n and cell and normalised(cell) not in TOTALS]
            labels, under = [span_in(top.cells[n]) for n in kept], [row for row in rows[place + 1 :] if row.cells[1:]]
            if None in labels or not (under and goes_round(np.array(labels))):
                continue
            columns = {"direction": [top.cells[n] for n in kept]}
            columns |= {row.cells[0]: ["".join(row.cells[n : n + 1]) for n in kept] for row in under}
            return [*lines[: top.line - 1], *table_text(columns).split("\n")]
    return lines


def _with_middle_speeds(lines: list[str], path: Path) -> list[str]:
    """In place of bins such as 4-5."""
    try:
        structure = find_structure(lines, path, [replace(SPEED_COLUMN, text=True)], 1)
    except InputError:
        return lines
    (index, _), *_ = structure.places.values()
    for row in structure.rows:
        if (span := span_in(row.cells[index])) and span[0] < span[1]:
            cells = [*row.cells[:index], f"{np.mean(span):.6f}", *row.cells[index + 1 :]]
            lines[row.line - 1] = (structure.delimiter or " ").join(f'"{cell}"' for cell in cells)
    return lines

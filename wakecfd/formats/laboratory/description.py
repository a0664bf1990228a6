"""Knowing a laboratory's table for what it is, without the case that gives its relative units their size."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd.formats.laboratory.columns import COORDINATES, FLOW, LOADS, PERFORMANCE, ROTOR_SPEEDS, WAKE
from wakecfd.formats.laboratory.headings import RELATIVE, name_in
from wakecfd.formats.laboratory.table import read_large_table
from wakecfd.formats.tables.columns import DIRECTION, Column
from wakecfd.formats.tables.structure import HeadingError, MissingColumnError
from wakecfd.formats.tables.table import Table, ignored_note, table_start

# A layout or a mast's record may have these too.
_OF_ANY_SITE = ("speed", "windspeed", "meanspeed", "velocity", "k", "ti", "turbulenceintensity", "intensity")
_SMALL_UNITS = ("mm", "cm", "in", "inch", *RELATIVE)
_SHOWN_UNITS = {"d": "D", "r": "R", "uinf": "U∞", "uinf2": "U∞²", "u2": "U∞²", "uinfpercent": "U∞"}
_MAX_STATIONS = 12


def is_wake(path: Path) -> bool:
    found = _found(path, (*WAKE, replace(DIRECTION, text=True, required=False)))
    if DIRECTION.name in found:
        return False
    lengths, flow = ([found[c.name] for c in columns if c.name in found] for columns in (COORDINATES, FLOW))
    own_words = any(name_in(heading) not in _OF_ANY_SITE for heading, _ in flow)
    return bool(lengths and flow and (own_words or any(unit in _SMALL_UNITS for _, unit in lengths + flow)))


def is_performance(path: Path) -> bool:
    found = _found(path, PERFORMANCE)
    return all(any(column.name in found for column in columns) for columns in (ROTOR_SPEEDS, LOADS))


def describe_wake(path: Path) -> list[str]:
    table = read_large_table(path, WAKE)
    return [f"Measured    a wake or an inflow, in {len(table.lines)} rows", *_columns(table)]


def describe_performance(path: Path) -> list[str]:
    table = read_large_table(path, PERFORMANCE)
    return [f"Measured    a rotor's loads, in {len(table.lines)} rows", *_columns(table)]


def _found(path: Path, columns: Sequence[Column]) -> dict[str, tuple[str, str]]:
    """The heading and the unit of each column. One that is in doubt counts, so that its fault is the one shown."""
    try:
        structure = table_start(path, columns)
    except HeadingError as error:
        if isinstance(error, MissingColumnError):
            return {}
        others = [column for column in columns if column.name != error.key]
        return _found(path, others) | {str(error.key): (error.headings[0], "")}
    except InputError:
        return {}
    return {column.name: (structure.headings[index], unit) for column, (index, unit) in structure.places.items()}


def _columns(table: Table) -> list[str]:
    """Ranges are in SI units, or in relative ones."""
    lines = []
    for name, values in table.numbers.items():
        distinct = np.unique(values[~np.isnan(values)])
        texts, unit = [f"{value:.4g}" for value in distinct], table.units.get(name)
        few = len(distinct) <= 1 or (name in "xyz" and len(distinct) <= min(_MAX_STATIONS, len(values) / 2))
        span = ", ".join(texts) or "empty" if few else f"{texts[0]} to {texts[-1]}"
        lines.append(f"  {name} from {quoted(table.headings[name])}: {span}{_unit_of(name, unit)}")
    return lines + [f"  {note}" for note in ignored_note(table.ignored)]


def _unit_of(name: str, unit: str | None) -> str:
    if unit is None:
        return ", in a unit that is not stated" if name in "xyz" else ""
    if unit in _SHOWN_UNITS:
        return f" {_SHOWN_UNITS[unit]}"
    return " m" if name in "xyz" else ""

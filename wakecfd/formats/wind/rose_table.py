"""Wind roses in tables: a row for each Weibull sector, or for each pair of direction and speed."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.text import read_text
from wakecfd.formats.tables.columns import ANGLE, DIRECTION, EDGES, SPEED, Column, NamedColumn, height_in, normalised
from wakecfd.formats.tables.structure import MissingColumnError
from wakecfd.formats.tables.table import Table, ignored_note, not_used, parse_table
from wakecfd.formats.wind.columns import (
    COMPASS,
    PROBABILITY,
    SPEED_COLUMN,
    STATE,
    STREAMWISE,
    TOTAL,
    WEIGHT,
    arc_between,
    header_values,
    span_in,
    suggests_other_angles,
)
from wakecfd.formats.wind.printed import as_plain_rows
from wakecfd.formats.wind.schema import WindFile
from wakecfd.site.binning import RANGES, Winds, rose_from
from wakecfd.site.rose import AS_GIVEN, FROM_STREAMWISE, TOTAL_OVER_STREAMWISE, Provenance, WindRose, weibull_scale

_ANGLES = ("angle", "centre angle", "center angle", "azimuth")  # before the last alias, as sectors may be numbered
_DIRECTION = replace(DIRECTION, aliases=(*DIRECTION.aliases[:-1], *_ANGLES, DIRECTION.aliases[-1]))
_WIDTH = Column("width", ("sector width", "arc", "direction width", "direction step"), ANGLE, required=False)
_FOR_ALL_ROWS = (_WIDTH, replace(TOTAL, aliases=("ti", *TOTAL.aliases)), STREAMWISE, *STATE)
_COLUMNS = (
    PROBABILITY,
    WEIGHT,
    replace(SPEED_COLUMN, required=False),
    Column("weibull_a", ("a", "scale", "weibull scale", "c"), SPEED, required=False),
    Column("weibull_k", ("k", "shape", "weibull shape"), required=False),
    *_FOR_ALL_ROWS,
)
_IGNORABLE = ("sector", "mean", "power density", "energy")  # labels, and what follows from the distribution


def read_rose_table(path: Path, given: WindFile) -> WindRose:
    table = _with_header_lines(_read(path, given))
    provenance = Provenance(columns=table.headings, units=given.units)
    table, notes = _with_weibull_scale(table)
    is_weibull = "weibull_a" in table and "weibull_k" in table
    if not is_weibull and "speed" not in table:
        raise table.error("the wind speeds are missing", None, "Add the column speed, or weibull_a and weibull_k.")
    share = "probability" if "probability" in table else "weight"
    if share not in table:
        raise table.error("this column is missing", "probability", "Add it, as fractions or in percent.")
    table.refuse(share, table[share] < 0, "is negative", "Correct it.")
    table.refuse(share, table[share] > 1e12, "is too large", "Correct it.")
    notes += _convert_turbulence(table)
    unused = {"speed"} if is_weibull else {"weibull_a", "weibull_k"}
    names = [name for name in RANGES if name in table and name not in unused]
    for name in names:
        low, high, remedy = RANGES[name]
        is_needed = (table[share] > 0) | (not name.startswith("weibull"))
        table.numbers[name] = np.where(is_needed, table[name], np.clip(table[name], low, high))
        table.refuse(name, (table[name] < low) | (table[name] > high), "is out of range", remedy)
    table = table.sorted_by("direction") if is_weibull else table.sorted_by("direction", "speed")
    values = {name: table[name] for name in names} | _stated_height(table, given)
    try:
        rose = rose_from(Winds(table["direction"], table[share], values), sums_to_one=share == "probability")
    except InputError as error:
        raise table.error(error.cause, error.key, str(error.remedy)) from None
    warnings = list(rose.warnings)
    if not is_weibull and (lone := [table.headings[name] for name in sorted(unused) if name in table]):
        warnings.append(CodedWarning("rose-unused:weibull", f"{not_used(lone)}, as the rows are single speeds"))
    if share == "weight" and (total := table[share].sum()) < 0.98:
        warnings.append(CodedWarning("rose-total", f"the weights sum to {total:.3g}, and are scaled to 1"))
    notes = [*rose.notes, *notes, *ignored_note(table.ignored)]
    return replace(rose, warnings=(*table.warnings, *warnings), notes=tuple(notes), provenance=provenance)


def _read(path: Path, given: WindFile) -> Table:
    """The table, with directions from 0 to 360. North stays 360 where it is written so."""
    names = {column.name for column in (DIRECTION, *_COLUMNS)}
    others = [f"{key}.{name}" for key in ("columns", "units") for name in getattr(given, key) if name not in names]
    given.refuse(("where", "day_first", "time_format", *others), "a wind rose without times")

    lines = as_plain_rows(read_text(path).split("\n"), path)

    def read(*directions: Column) -> Table:
        columns = [_as_given(each, given) for each in (*directions, *_COLUMNS)]
        return parse_table(lines, path, columns, ignorable=(*_IGNORABLE, *given.ignore))

    try:
        table = read(replace(_DIRECTION, text=True), *(replace(column, required=False) for column in EDGES))
    except MissingColumnError as error:
        try:
            table = read(*EDGES)
        except MissingColumnError:
            raise error from None
    labels = table.texts.pop("direction", [])
    spans = [span_in(label) for label in labels]
    if "from" in table or "to" in table:
        table.numbers["direction"], table.numbers["width"] = _between_edges(table)
    elif {label.upper() for label in labels} <= set(COMPASS):
        table.numbers["direction"] = np.array([COMPASS[label.upper()] for label in labels])
    elif all(span and span[0] != span[1] for span in spans):
        table.numbers["from"], table.numbers["to"] = np.array(spans).T
        table.numbers["direction"], table.numbers["width"] = _between_edges(table)
    else:
        table = read(_DIRECTION)
        table.refuse("direction", np.abs(table["direction"]) > 360.001, "is out of range", "Give 0 to 360 degrees.")
        if "direction" not in table.units and (cause := suggests_other_angles(table["direction"])):
            raise table.error(cause, "direction", "Give angles, and name the column direction_deg or direction_rad.")
        degrees = np.round(table["direction"], 9)
        table.numbers["direction"] = np.where(degrees > 359.999, 360, degrees % 360)
    return table


def _as_given(column: Column, given: WindFile) -> Column:
    """The unit of the speed is that of Weibull's scale too."""
    if not (given.columns or given.units or given.ignore):
        return column
    heading, key = given.columns.get(column.name), column.name
    key = "speed" if key == "weibull_a" and key not in given.units else key
    if isinstance(heading, dict | list):
        raise InputError("a wind rose is at one height", key=f"columns.{key}", remedy="Give one heading.")
    if (unit := normalised(given.units.get(key, ""))) and unit not in column.units:
        remedy = f"Use one of: {', '.join(column.units)}." if column.units else "Remove the key."
        raise InputError(f"unknown unit {quoted(given.units[key])}", key=f"units.{key}", remedy=remedy)
    keys = {field.name: getattr(column, field.name) for field in fields(Column)}
    keys["required"] |= heading is not None
    return NamedColumn(**keys, heading=heading, unit=unit, taken=[*map(str, given.columns.values()), *given.ignore])


def _between_edges(table: Table) -> tuple[Array, Array]:
    for name in ("from", "to"):
        if name not in table:
            raise table.error("this column is missing", name, "Give both edges of each sector.")
        table.refuse(name, np.abs(table[name]) > 720, "is out of range", "Give degrees from 0 to 360.")
    return arc_between(table["from"], table["to"])


def _with_header_lines(table: Table) -> Table:
    """With a column for each value that a line above the header gives."""
    stated, warnings = header_values(table.preamble, _FOR_ALL_ROWS, table.path)
    numbers = dict(table.numbers)
    for name, found in stated.items():
        for value, line in found.items():
            if not np.allclose(numbers.setdefault(name, np.full(len(table.lines), value)), value):
                raise InputError("this is given twice, with other values", table.path, line, name, "Keep one.")
    return replace(table, numbers=numbers, warnings=(*table.warnings, *warnings))


def _with_weibull_scale(table: Table) -> tuple[Table, list[str]]:
    """Beside a shape, each sector's one speed is its mean."""
    if "weibull_a" in table or "weibull_k" not in table or "speed" not in table:
        return table, []
    if len(set(zip(table["direction"], table["speed"], strict=True))) > len(set(table["direction"])):
        return table, []
    shapes = np.clip(table["weibull_k"], *RANGES["weibull_k"][:2])  # one out of range is refused later
    scales = np.array(list(map(weibull_scale, table["speed"], shapes)))
    return replace(table, numbers=table.numbers | {"weibull_a": scales}), ["Weibull's A is from each mean speed and k"]


def _stated_height(table: Table, given: WindFile) -> dict[str, Array]:
    """The height in the heading of the speeds, as a column. It must agree with any that the table states."""
    heading = table.headings.get("speed", "")
    height = height_in(heading.partition("[")[0])
    if height and "height" in table and not given.height:
        remedy = "Keep one of the two. The height is that of the wind speeds, and not that of the hubs."
        fault = f"m is not the height of {quoted(heading)}"
        table.refuse("height", np.abs(table["height"] - height) > 0.5, fault, remedy)
    return {"height": np.full(len(table.lines), height)} if height else {}


def _convert_turbulence(table: Table) -> list[str]:
    if STREAMWISE.name not in table:
        return [AS_GIVEN] if TOTAL.name in table else []
    if TOTAL.name in table:
        raise table.error(f"{TOTAL.name} is given too", STREAMWISE.name, "Keep one of the two.")
    table.refuse(STREAMWISE.name, table[STREAMWISE.name] >= 1, "is out of range", RANGES[TOTAL.name][2])
    table.numbers[TOTAL.name] = TOTAL_OVER_STREAMWISE * table.numbers.pop(STREAMWISE.name)
    return [FROM_STREAMWISE]

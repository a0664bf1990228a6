"""From the columns that were chosen to a record: in SI units, with speeds and directions, and with its flags."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list
from wakecfd._types import Array, Mask
from wakecfd._warnings import CodedWarning
from wakecfd.formats.tables.columns import normalised, plain_number
from wakecfd.formats.tables.doubts import Doubt
from wakecfd.formats.wind.columns import suggests_other_angles
from wakecfd.formats.wind.records.headings import DOWNWIND, Heading
from wakecfd.formats.wind.records.selection import FLAGS, TIMES, Selection
from wakecfd.formats.wind.records.times import Times
from wakecfd.formats.wind.records.units import UNITS, Unit, unit_of, unstated_unit
from wakecfd.formats.wind.schema import EAST, FLAG, HEIGHT, NORTH, VALID, WindFile
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, STD, TEMPERATURE, Channel, WindRecord

_GOOD_WORDS = ("", "ok", "good", "valid", "pass", "passed", "none", "nan")
_TRUTHS = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_NO_SPEED = (99, 99.9, 99.99)  # in knots or mph, these placeholders fall within the range of the wind


def record_of(selection: Selection, values: Mapping[int, np.ndarray], times: Times, given: WindFile) -> WindRecord:
    """`values` are by the columns' indices, as the file has them. Errors have no path."""
    warnings, channels = [*selection.warnings, *times.warnings], []
    measured = {n: heading for n, heading in selection.used.items() if heading.quantity not in (*TIMES, *FLAGS)}
    for quantity in sorted(
        given.units.keys() - {each.quantity.replace(DOWNWIND, DIRECTION) for each in measured.values()}
    ):
        if quantity != SPEED:
            raise InputError("no column is taken for this", key=f"units.{quantity}", remedy="Name it under columns.")
    speed_unit = next((heading.unit for heading in selection.of(SPEED).values()), "")
    for index, heading in measured.items():
        heading = replace(heading, unit=heading.unit or speed_unit) if heading.quantity == STD else heading
        channels += _channel(heading, values[index], given, warnings)
    flags = [_flagged(heading, values[index], warnings) for index, heading in selection.of(*FLAGS).items()]
    if every := [each.text for each, rows in zip(selection.of(*FLAGS).values(), flags, strict=True) if rows.all()]:
        raise Doubt(f"every row is flagged as bad by {quoted_list(every)}").guessing(ignore=[*given.ignore, *every])
    if times.values is not None and (unknown := int(np.isnat(times.values).sum())):
        text = f"the time is missing or not understood in {unknown:,} of the rows, which are kept"
        warnings.append(CodedWarning("series-times", text))
    channels, flagged = _with_components(_at_stated_height(channels, given)), np.any(flags, axis=0) if flags else None
    time_heading = ", ".join(times.headings)
    return WindRecord(tuple(channels), times.values, time_heading, flagged, None, selection.height, tuple(warnings))


def _channel(heading: Heading, values: Array, given: WindFile, warnings: list[CodedWarning]) -> list[Channel]:
    """None, for a temperature or a pressure whose unit is in doubt. `warnings` is added to."""
    quantity = heading.quantity.replace(DOWNWIND, DIRECTION)
    unit, is_stated = _unit(quantity, heading, values, given)
    if unit is None:
        text = (
            f"{quoted(heading.text)} is not used, as its unit is not {'known' if is_stated else 'stated'}; "
            f"give it as in units: {{{quantity}: {UNITS[quantity][-1 if quantity == TEMPERATURE else 0].name}}}"
        )
        warnings.append(CodedWarning(f"rose-unused:{quantity}", text))
        return []
    if quantity == DIRECTION and not is_stated and (cause := suggests_other_angles(values)):
        most = np.nanmax(values[np.abs(values) <= 360])
        raise Doubt(cause).guessing(units={DIRECTION: "rad" if most < 6.3 else "10 deg" if 16 < most < 37 else "deg"})
    if quantity == SPEED and 0.4 < unit.factor < 1:
        values = np.where(np.isin(values, _NO_SPEED), np.nan, values)
    values = values if (unit.factor, unit.offset) == (1, 0) else unit.factor * values + unit.offset
    if heading.quantity == DOWNWIND:
        values = np.where(np.abs(values) <= 360, (values + 180) % 360, np.nan)
    is_worth_saying = is_stated or quantity in (SPEED, EAST, TEMPERATURE, PRESSURE)
    shown = unit.name + ("" if is_stated else ", assumed") if is_worth_saying else ""
    return [Channel(quantity, heading.text, values, heading.height, shown)]


def _unit(quantity: str, heading: Heading, values: Array, given: WindFile) -> tuple[Unit | None, bool]:
    """And whether it is stated. The speed's unit serves its components and its deviation too."""
    key = quantity if quantity in given.units or quantity not in (EAST, NORTH, STD) else SPEED
    is_own = key != quantity and unit_of(quantity, heading.unit) is not None
    text = heading.unit if is_own else given.units.get(key, heading.unit)
    if normalised(text) in ("", "1", "dimensionless", "none"):
        return unstated_unit(quantity, values), False
    unit, known = unit_of(quantity, text), ", ".join(unit.name for unit in UNITS[quantity])
    if unit is None and key in given.units:
        raise InputError(f"unknown unit {quoted(text)}", key=f"units.{key}", remedy=f"Use one of: {known}.")
    if unit is None and quantity not in (TEMPERATURE, PRESSURE):
        cause = f"{quoted(heading.text)} is in the unknown unit {quoted(text)}; those of a {quantity} are {known}"
        raise Doubt(cause).guessing(units={key: UNITS[quantity][0].name})
    return unit, True


def _at_stated_height(channels: list[Channel], given: WindFile) -> list[Channel]:
    """A column of heights gives that of the wind, and must agree with any in its heading."""
    others = [channel for channel in channels if channel.quantity != HEIGHT]
    if len(others) == len(channels) or given.height:
        return others
    column = next(channel for channel in channels if channel.quantity == HEIGHT)
    heights = np.unique(column.values[np.isfinite(column.values)].round(3))
    if len(heights) > 1:
        cause = f"the speeds are at several heights, from {heights[0]:g} to {heights[-1]:g} m"
        raise Doubt(cause).guessing(where={column.heading: f"{heights[-1]:g}"})
    if not len(heights) or not 0 < heights[0] <= 1e4:
        raise InputError(f"{quoted(column.heading)} holds no height", key=HEIGHT, remedy="Give it in m, above 0.")
    speeds = [channel for channel in others if channel.quantity in (SPEED, EAST) and channel.height]
    if speeds and all(abs((channel.height or 0) - heights[0]) > 0.5 for channel in speeds):
        cause = f"{heights[0]:g} m is not the height of {quoted(speeds[0].heading)}, though it is given as the wind's"
        raise Doubt(cause).guessing(height=speeds[0].height)
    is_wind = [channel.quantity in (SPEED, DIRECTION, EAST, NORTH) and not channel.height for channel in others]
    return [
        replace(each, height=float(heights[0])) if moved else each for each, moved in zip(others, is_wind, strict=True)
    ]


def _with_components(channels: list[Channel]) -> list[Channel]:
    """The wind towards the east and the north, as a speed and a direction where no column gives them."""
    others = [channel for channel in channels if channel.quantity not in (EAST, NORTH)]
    stated = {(channel.quantity, channel.height) for channel in others}
    north = {channel.height: channel for channel in channels if channel.quantity == NORTH}
    for east in (channel for channel in channels if channel.quantity == EAST):
        u, v = east.values, north[east.height].values
        both, speed = replace(east, heading=f"{east.heading}, {north[east.height].heading}"), np.hypot(u, v)
        direction = np.where((speed > 0) & (speed < 99), np.degrees(np.arctan2(-u, -v)) % 360, np.nan)
        made = replace(both, quantity=SPEED, values=speed), replace(both, quantity=DIRECTION, values=direction, unit="")
        others += [channel for channel in made if stated.isdisjoint((channel.quantity, z) for z in (None, east.height))]
    return others


def _flagged(heading: Heading, cells: np.ndarray, warnings: list[CodedWarning]) -> Mask:
    """The rows that this column marks as bad. `warnings` is added to."""
    import pandas as pd

    which, spellings = pd.factorize(cells, use_na_sentinel=False)
    words, good = [str(each).strip().casefold() for each in spellings], {FLAG: 0.0, VALID: 1.0}.get(heading.quantity)
    numbers = [plain_number(_TRUTHS.get(word, word).replace(",", ".")) for word in words]
    counts = zip(np.bincount(which), numbers, strict=True)
    if good is None and (coded := [(count, code) for count, code in counts if code is not None]):
        good = max(coded, key=lambda pair: (pair[0], -pair[1]))[1]
        if len(coded) > 1:
            text = (
                f"rows whose {quoted(heading.text)} is {good:g}, its commonest value, are taken as the good ones; "
                "to be sure, name it under columns as flag (0 is good) or valid (1 is good), or list it under ignore"
            )
            warnings.append(CodedWarning(f"series-flag:{heading.text}", text))
    bad = [word not in _GOOD_WORDS if code is None else code != good for word, code in zip(words, numbers, strict=True)]
    return np.array(bad, bool)[which]

"""What a working sensor cannot give: placeholders, values out of its range, and one value for hours on end."""

import math
from dataclasses import replace

import numpy as np

from wakecfd._errors import quoted
from wakecfd._types import Array, Mask
from wakecfd._warnings import CodedWarning
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, TEMPERATURE, Channel, WindRecord, duration, when

# The greatest speed is above any ten-minute mean, and below the 99 and 999 that stand for none.
_RANGES = {SPEED: (0, 75), DIRECTION: (0, 360), TEMPERATURE: (200, 335), PRESSURE: (45e3, 110e3)}  # m/s, °, K and Pa
_NO_DIRECTION = (-1, -9, -9.9, -9.99, -99, -99.9, -99.99)
_NO_VALUE = (-999, -999.9, -999.99, -9999, -99999)
_STILL = 1.5  # m/s: in less wind a cup or a vane may rest for hours
_STUCK_HOURS, _STILL_HOURS, _STUCK_ROWS = 3, 24, 6
_BEYOND_CHANCE = 4  # times the longest run that independent rows would have; the wind is far more persistent


def with_valid_values(channel: Channel) -> Channel:
    values = channel.values
    if channel.quantity in _RANGES:
        low, high = _RANGES[channel.quantity]
        is_bad = (values < (-180 if channel.quantity == DIRECTION and _is_signed(values) else low)) | (values > high)
    else:
        is_bad = values < -998
        is_bad[is_bad] = _is_among(values[is_bad], _NO_VALUE)
    return without(channel, is_bad)


def without(channel: Channel, rows: Mask) -> Channel:
    return replace(channel, values=np.where(rows, np.nan, channel.values)) if rows.any() else channel


def _is_signed(direction: Array) -> bool:
    """Does the record span −180 to 180°, and not 0 to 360°?"""
    negative = direction[(direction < 0) & (direction >= -360)]
    negative = negative[~_is_among(negative, _NO_DIRECTION)]
    return bool(len(negative) and negative.min() >= -180 and not np.any((direction > 180) & (direction <= 360)))


def _is_among(values: Array, placeholders: tuple[float, ...]) -> Mask:
    return np.isin(np.clip(values, -1e9, 1e9).round(2), placeholders)  # rounded, as they may have been single precision


def stuck_rows(record: WindRecord, channel: Channel) -> tuple[Mask, list[CodedWarning]]:
    """Where an anemometer or a vane holds one value for longer than the wind and its resolution allow.

    The rows are in the order of their times.
    """
    stuck, values = np.zeros(len(record), bool), channel.values
    if record.times is None:
        return stuck, []
    starts, ends = np.flatnonzero(np.diff(values[1:] == values[:-1], prepend=False, append=False)).reshape(-1, 2).T
    count = int(np.count_nonzero(values == values))
    held = len(starts) / max(count - np.sum(ends - starts), 1)  # the share of new values that are repeated
    by_chance = math.log(max(count, 1)) / -math.log(np.clip(held, 1e-9, 1 - 1e-9))
    is_long, runs = ends - starts + 1 >= max(_STUCK_ROWS, _BEYOND_CHANCE * by_chance), []
    wind = values if channel.quantity == SPEED else record[SPEED].values
    for run in map(np.arange, starts[is_long], ends[is_long] + 1):
        hours = np.median(np.diff(record.times[run]) / np.timedelta64(1, "h")) * len(run)  # gaps do not count
        if hours >= (_STILL_HOURS if np.mean(wind[run] < _STILL) > 0.5 else _STUCK_HOURS):
            stuck[run] = True
            runs.append((hours, run))
    if not runs:
        return stuck, []
    hours, longest = max(runs, key=lambda pair: pair[0])
    others = f", the longest of {len(runs)} such periods" if len(runs) > 1 else ""
    text = (
        f"{quoted(channel.heading)} is stuck at {channel.values[longest[0]]:.4g} for {duration(3600 * hours)}, from "
        f"{when(record.times[longest[0]])} to {when(record.times[longest[-1]])}{others}; its {stuck.sum():,} stuck "
        "values are not used"
    )
    return stuck, [CodedWarning(f"series-stuck:{channel.heading}", text)]

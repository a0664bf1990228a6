"""Times in any usual spelling: in one column, as a date and a clock, or in parts from the year down."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list
from wakecfd._warnings import CodedWarning
from wakecfd.formats.wind.records.headings import PARTS
from wakecfd.formats.wind.schema import WindFile

_DAY_FIRST, _MONTH_FIRST = ("%d/%m/%Y", "%d/%m/%y"), ("%m/%d/%Y", "%m/%d/%y")
_NAMED_MONTHS = ("%d/%b/%Y", "%d/%B/%Y", "%b/%d/%Y", "%B/%d/%Y", "%Y/%b/%d", "%d/%b/%y", "%d%b%Y")
_FORMATS = ("%Y/%m/%d", *_DAY_FIRST, *_MONTH_FIRST, "%y/%m/%d", *_NAMED_MONTHS, "%Y%m%d")
_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}  # by the number of digits
# The counts of this century and the last, the seconds in one, and their zero: a spreadsheet's days, and Unix time.
_COUNTS = ((18_000, 73_000, 86400, "1899-12-30"), (1e8, 4e9, 1, "1970-01-01"), (1e11, 4e12, 1e-3, "1970-01-01"))
_DATE = re.compile(
    r"\d{1,4}([-/. ])(\d\d?|[A-Za-z]{3,9})\1\d{1,4}|\d\d?[A-Za-z]{3}\d{4}|[A-Za-z]{3,9}\.? \d\d?,? \d{4}"
)
_COMPACT_DATE = re.compile(r"\d{8}[T_: ]")
_DIGITS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d([0-5]\d){0,2}")
_CLOCK = re.compile(r"(?<![\d:+])\d\d?:\d\d")
ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d(:\d\d(:[\d.]+)?)?(Z|[-+]\d\d:\d\d)?)?")
_WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ")
_SECONDS = "datetime64[s]"


class Times(NamedTuple):
    """`values` are None if they are not understood. `headings` are those of the columns that gave them."""

    values: np.ndarray | None
    headings: tuple[str, ...] = ()
    warnings: tuple[CodedWarning, ...] = ()


def looks_like_time(cell: str) -> bool:
    return bool(_DATE.search(cell) or _CLOCK.search(cell) or _COMPACT_DATE.match(cell) or _DIGITS.fullmatch(cell))


def read_times(columns: Mapping[str, Any], parts: Mapping[str, str], given: WindFile) -> Times:
    """From the cells of each heading. `parts` has any headings of the year, the month and so on."""
    if not columns:
        return Times(None)
    if given.time_format:
        times = _in_format(columns, given.time_format)
    elif "year" in parts and "day" in parts:
        times = Times(_from_parts({part: columns[heading] for part, heading in parts.items()}), tuple(parts.values()))
    else:
        times = _from_text(columns, given.day_first)
    if times.values is not None and not np.isnat(times.values).all():
        return times
    text = (
        f"the times in {quoted_list(list(columns))} are not understood, so the record is not checked for gaps, "
        "repeats, stuck sensors or its length; give their time_format, as in '%d/%m/%Y %H:%M', or day_first"
    )
    return Times(None, warnings=(CodedWarning("series-times", text),))


def cf_times(values: np.ndarray, units: str) -> np.ndarray | None:
    """From counts such as `hours since 1900-01-01`. A model's calendar is taken as the usual one."""
    import xarray as xr

    try:
        decoded = xr.decode_cf(xr.Dataset({"times": ("row", np.ravel(values), {"units": units})})).times.values
    except Exception:  # xarray has several for a date that it cannot hold
        return None
    return in_seconds(decoded) if decoded.dtype.kind == "M" else None


def _in_format(columns: Mapping[str, Any], pattern: str) -> Times:
    import pandas as pd

    first, *others = (pd.Series(cells, dtype=object).fillna("").astype(str).str.strip() for cells in columns.values())
    cells = first.str.cat(others, sep=" ") if others else first
    try:
        times = _parsed(cells, pattern)
    except (ValueError, re.error) as error:
        raise InputError(str(error), key="time_format", remedy="Give it as in '%d/%m/%Y %H:%M'.") from None
    if np.isnat(times).mean() > 0.5:
        cause = f"{quoted(cells.iloc[np.argmax(np.isnat(times))])} is not a time in this format"
        raise InputError(cause, key="time_format", remedy="Give it as in '%d/%m/%Y %H:%M'.")
    return Times(times, tuple(columns))


def _from_parts(cells: Mapping[str, Any]) -> np.ndarray:
    """Without a month, the day is that of the year."""
    parts: dict[str, Any] = dict.fromkeys(PARTS, 0.0) | {"month": 1.0} | {part: _numbers(cells[part]) for part in cells}
    year = parts["year"] + np.select([parts["year"] < 69, parts["year"] < 100], [2000, 1900], 0)
    months = np.where(
        (year >= 1900) & (year < 2200) & (np.abs(parts["month"] - 6.5) < 6),
        12 * (year - 1970) + parts["month"] - 1,
        np.nan,
    )
    clock = _clock_of_numbers(parts["hour"], np.nanmax(parts["hour"], initial=0)) if "hour" in cells else 0.0
    seconds = 86400 * (parts["day"] - 1) + clock + 60 * parts["minute"] + parts["second"]
    starts = np.nan_to_num(months).astype(int).astype("datetime64[M]").astype(_SECONDS)
    return starts + _span(np.where(np.isnan(months), np.nan, seconds))


def _from_text(columns: Mapping[str, Any], day_first: bool | None) -> Times:
    """The first column that holds dates, and if they have no clock, the first that holds only a clock."""
    for heading, cells in columns.items():
        times, warnings = _dated(cells, day_first)
        if times is None:
            continue
        for other in (other for other in columns if other != heading and columns[other].dtype.kind != "M"):
            has_clock = np.any(times[:2000][~np.isnat(times[:2000])].view(np.int64) % 86400)
            if not has_clock and np.isfinite(clock := _clock(columns[other])).mean() > 0.5:
                return Times(times + _span(clock), (heading, other), warnings)
        return Times(times, (heading,), warnings)
    return Times(None)


def _dated(cells: Any, day_first: bool | None) -> tuple[np.ndarray | None, tuple[CodedWarning, ...]]:
    if cells.dtype.kind == "M":
        return cells, ()
    sample = [str(cell).strip() for cell in cells[:: max(len(cells) // 200, 1)] if cell == cell]
    is_compact = sum(bool(_COMPACT_DATE.match(cell)) for cell in sample) > len(sample) / 2
    if is_compact or sum(bool(_DATE.search(cell)) for cell in sample) > len(sample) / 2:
        return _written(cells, is_compact, day_first)
    return _counted(cells), ()


def _written(cells: Any, is_compact: bool, day_first: bool | None) -> tuple[np.ndarray, tuple[CodedWarning, ...]]:
    """A record has few dates and few times of day, so each is read once."""
    import pandas as pd

    stamps = [cell if isinstance(cell, str) else "" for cell in cells]
    cuts = [9 if is_compact else found.start() if (found := _CLOCK.search(stamp)) else len(stamp) for stamp in stamps]
    which, distinct = pd.factorize(np.array([stamp[:cut] for stamp, cut in zip(stamps, cuts, strict=True)], object))
    dates, warnings = _dates(
        [re.sub(r"[\W_]+", "/", _WEEKDAY.sub("", date)).strip("/T") for date in distinct], day_first
    )
    clock = _clock(np.array([stamp[cut:] or "0:00" for stamp, cut in zip(stamps, cuts, strict=True)], object))
    return dates[which] + _span(clock), warnings


def _dates(cells: list[str], day_first: bool | None) -> tuple[np.ndarray, tuple[CodedWarning, ...]]:
    """In the order that fits the most of them. Of two that fit alike, that in which they follow each other closely."""
    readings = {pattern: _parsed(cells, pattern) for pattern in _FORMATS}
    readings["%Y%m%d"][[len(cell) != 8 for cell in cells]] = "NaT"
    counts = {pattern: int(np.sum(~np.isnat(dates))) for pattern, dates in readings.items()}
    ruled_out = () if day_first is None else ("%y/%m/%d", *(_MONTH_FIRST if day_first else _DAY_FIRST))
    most = max(count for pattern, count in counts.items() if pattern not in ruled_out)
    if most < max(counts.values()):
        stated = readings[max((pattern for pattern in counts if pattern not in ruled_out), key=counts.__getitem__)]
        wrong = np.argmax(np.isnat(stated) & ~np.isnat(readings[max(counts, key=counts.__getitem__)]))
        raise InputError(f"{quoted(cells[wrong])} is no date in this order", key="day_first", remedy="Correct the key.")
    fitting = [pattern for pattern, count in counts.items() if count == most and pattern not in ruled_out]
    spans = {pattern: np.ptp(readings[pattern][~np.isnat(readings[pattern])]) if most else 0 for pattern in fitting}
    best = min(fitting, key=spans.__getitem__)
    dates, warnings = readings[best], list[CodedWarning]()
    # A year is seldom written first with two digits, so that order leaves no doubt unless it is the one taken.
    if any(not np.array_equal(readings[other], dates, equal_nan=True) for other in fitting if other != "%y/%m/%d"):
        order = best.replace("%d", "day").replace("%m", "month").replace("%Y", "year").replace("%y", "year")
        keys = "time_format" if best == "%y/%m/%d" else f"day_first: {str(best in _DAY_FIRST).lower()}"
        text = (
            f"the dates allow more than one order, and are taken as {order}, in which they lie closest. That changes "
            f"no energy, as rows count equally; to be sure of the period, give {keys} beside the record's file"
        )
        warnings.append(CodedWarning("series-date-order", text))
    for other in ("%Y/%m/%d", *_NAMED_MONTHS):  # two downloads may be spelt in two ways
        dates = np.where(np.isnat(dates), readings[other], dates)
    return dates, tuple(warnings)


def _counted(cells: Any) -> np.ndarray | None:
    """Digits run together, or a count of days or seconds."""
    numbers = _numbers(cells)
    if np.isnan(numbers).mean() > 0.5:
        return None
    usual = np.nanmedian(numbers)
    if (digits := f"{usual:.0f}")[:2] in ("19", "20") and len(digits) in _COMPACT:
        times = _parsed(np.nan_to_num(numbers).astype(np.int64).astype(str), _COMPACT[len(digits)])
        if np.isnat(times).mean() < 0.1:
            return times
    for low, high, seconds, zero in _COUNTS:
        if low < np.nanmin(numbers) and usual < high:
            return np.datetime64(zero, "s") + _span(numbers * seconds)
    return None


def _clock(cells: Any) -> np.ndarray:
    """Seconds since midnight in UTC, or in the logger's time if it names no zone."""
    import pandas as pd

    which, distinct = pd.factorize(cells)
    texts = [str(cell).strip() for cell in distinct]
    if np.isfinite(numbers := _numbers(distinct)).sum() > len(texts) / 2:
        has_zeros = any(re.fullmatch(r"0\d{3}", text) for text in texts)
        return np.append(_clock_of_numbers(numbers, 2400 if has_zeros else np.nanmax(numbers)), np.nan)[which]
    ends = np.array([text.startswith("24:") for text in texts])  # loggers stamp the end of a day so
    stamps = [f"1970-01-01 {re.sub('^24:', '00:', text)}" if _CLOCK.match(text) else "" for text in texts]
    stamps = [re.sub(r"(?<![AaPp ]) ?(?![AP]M)[A-Z]{2,4}$", "", stamp) for stamp in stamps]  # a zone by its name
    seconds = (_parsed(stamps, "mixed") - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return np.append(seconds + 86400 * ends, np.nan)[which]


def _clock_of_numbers(numbers: np.ndarray, most: float) -> np.ndarray:
    """Seconds, from fractions of a day, hours, or hours and minutes run together."""
    if 0 < most < 1:
        return 86400 * numbers
    return (
        3600 * numbers if most <= 24 else np.where(numbers <= 2400, numbers // 100 * 3600 + numbers % 100 * 60, np.nan)
    )


def _numbers(cells: Any) -> np.ndarray:
    import pandas as pd

    which, distinct = pd.factorize(cells)
    numbers = pd.to_numeric([str(cell).replace(",", ".") for cell in distinct], errors="coerce")
    return np.append(np.where(np.abs(numbers) < 1e15, numbers, np.nan), np.nan)[which]


def _parsed(cells: Any, pattern: str) -> np.ndarray:
    import pandas as pd

    times = pd.to_datetime(pd.Index(cells, dtype=object), format=pattern, errors="coerce", utc=True, cache=False)
    return in_seconds(times)


def _span(seconds: np.ndarray) -> np.ndarray:
    return np.where(np.abs(seconds) < 1e11, np.round(seconds), np.nan).astype("timedelta64[s]")


def in_seconds(given: Any) -> np.ndarray:
    """From times of pandas or numpy, in UTC if they have a zone. A spreadsheet's ten minutes may be 9:59.999."""
    times = np.asarray(given.tz_convert(None) if getattr(given, "tz", None) else given)
    per_second = int(np.datetime64(1, "s").astype(times.dtype).astype(np.int64))
    seconds = ((times.view(np.int64) + per_second // 2) // per_second).view(_SECONDS)  # astype is ten times slower
    seconds[np.isnat(times)] = "NaT"
    return seconds

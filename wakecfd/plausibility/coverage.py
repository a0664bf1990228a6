"""How well a record's times stand for a year."""

import numpy as np

from wakecfd._warnings import CodedWarning
from wakecfd.site.records.record import SPEED, WindRecord, duration, when

_DAY = 86400  # s
_YEAR = 360  # days, less a few for a record that begins or ends at a visit to the mast
_MISSING, _LONG_GAP = 0.1, 0.01  # of the record's span
_EVEN = 0.7  # the emptiest calendar month over the fullest
_MONTHS: tuple[str, ...] = ("January", "February", "March", "April", "May", "June", "July", "August", "September")
_MONTHS += ("October", "November", "December")
_EQUALLY = "every row counts equally"


def coverage(record: WindRecord) -> tuple[list[str], list[CodedWarning]]:
    """A note of the step and the gaps, and the warnings. The rows are in the order of their times."""
    times = record.known_times
    steps: np.ndarray = np.diff(times.view(np.int64))
    if not (later := steps if steps.all() else steps[steps > 0]).size:
        return [], []
    usual, longest = float(np.quantile(later[:: len(later) // 50_000 + 1], 0.5, method="lower")), float(later.max())
    span = later.sum() + usual
    missing = max(1 - usual * (len(later) + 1) / span, 0)
    gap = f"the longest gap is of {duration(longest - usual)}, after {when(times[np.argmax(steps)])}"
    gaps = f"{missing:.1%} of the time has no row, and {gap}" if longest > 1.5 * usual else "there is no gap"
    found = []
    if span < _YEAR * _DAY:
        text = f"the record spans only {span / _DAY:.3g} days, but stands for a whole year"
        found.append(CodedWarning("series-short", text))
    else:
        found += _seasons(times, record[SPEED].values[: len(times)])
    if missing > _MISSING or longest - usual > max(_LONG_GAP * span, _DAY):
        found.append(CodedWarning("series-gaps", f"{gaps}; nothing is filled in, and {_EQUALLY}"))
    elif np.mean(later < 0.9 * usual) > 0.1:
        found.append(CodedWarning("series-gaps", f"the time step varies; {_EQUALLY}"))
    return [f"the step is {duration(usual)}; {gaps}"], found


def _seasons(times: np.ndarray, speeds: np.ndarray) -> list[CodedWarning]:
    firsts = np.arange(times[0].astype("datetime64[M]"), times[-1].astype("datetime64[M]") + 1)
    months = firsts.astype(int) % 12
    counts = np.diff(np.searchsorted(times, firsts.astype(times.dtype)), append=len(times))
    rows = np.bincount(months, counts, 12).astype(int)
    if rows.min() >= _EVEN * rows.max():
        return []
    fewest, most = (f"{rows[n]:,} rows in {_MONTHS[n]}" for n in (rows.argmin(), rows.argmax()))
    text = f"the record has {fewest} and {most}; {_EQUALLY}, so some seasons count for more than others"
    if rows.all():
        means = np.bincount(np.repeat(months, counts), speeds) / rows
        text += f". With the months weighed alike, its mean would be {means.mean():.2f} m/s"
    return [CodedWarning("series-seasons", text)]

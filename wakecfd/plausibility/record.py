"""A wind record without its faults, and with a warning that says what was done about each."""

from dataclasses import replace

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list
from wakecfd._types import Mask
from wakecfd._warnings import CodedWarning
from wakecfd.plausibility.coverage import coverage
from wakecfd.plausibility.sensors import stuck_rows, with_valid_values, without
from wakecfd.site.binning import WORKING_SPEED
from wakecfd.site.records.hubs import nearest_first
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, TEMPERATURE, WindRecord, when

_CALM = 0.5  # m/s: a vane shows no direction below this
_ONE_STABILITY = 0.002  # 1/m: air with an Obukhov length beyond ±500 m counts as neutral
_MANY = 24  # rows


def screened(record: WindRecord, hub: float | None) -> WindRecord:
    """The sound rows, in the order of their times. The sensors nearest to the `hub` (m) come first."""
    if record.times is not None and not np.all(record.times[1:] >= record.times[:-1]):
        record = record.take(np.argsort(record.times, kind="stable"))
    repeated, warnings = _repeats(record)
    record, stuck = _without_bad_values(record.take(~repeated) if repeated.any() else record)
    record = _with_other_vanes(nearest_first(record, hub))
    speed, direction = record[SPEED], record[DIRECTION]
    is_lost = np.isnan(direction.values)
    faults = {
        "flagged": np.zeros(len(record), bool) if record.flagged is None else record.flagged,
        "with a stuck sensor": stuck[SPEED, speed.heading] | (stuck[DIRECTION, direction.heading] & is_lost),
        "without a valid speed": np.isnan(speed.values),
        "without a valid direction": is_lost & ~(speed.values < _CALM),
    }
    kept, counts = np.ones(len(record), bool), {}
    for fault, rows in faults.items():
        counts[fault], kept = int((rows & kept).sum()), kept & ~rows
    listed = ", ".join(
        f"{count:,} {fault}" for fault, count in (counts | {"repeated": repeated.sum()}).items() if count
    )
    if is_lost[kept].all():
        cause = f"no row of this time series can be used ({listed or 'none has a direction'})"
        raise InputError(cause, remedy="Check its columns, its units and what its flags mean.")
    if listed:
        text = f"{len(repeated) - kept.sum():,} of {len(repeated):,} rows are left out: {listed}"
        warnings.insert(0, CodedWarning("series-left-out", text))
    if calms := int(is_lost[kept].sum()):
        text = f"the calms without a direction, {calms:,} in all, are kept and shared among the sectors"
        warnings.append(CodedWarning("series-calms", text))
    record = record if kept.all() else record.take(kept)
    notes, of_times = coverage(record)
    warnings += [*of_times, *_unchanging(record), *_mixed_stability(record)]
    return replace(record, warnings=(*record.warnings, *warnings), notes=(*notes, *record.notes))


def _repeats(record: WindRecord) -> tuple[Mask, list[CodedWarning]]:
    """Rows with the time and the wind of an earlier one, as where two downloads overlap. Other winds are named."""
    repeated = np.zeros(len(record), bool)
    if record.times is None or not (again := np.append(False, record.times[1:] == record.times[:-1])).any():
        return repeated, []
    if again.mean() < 0.75:  # else the times are only dates, and equal winds are chance
        rows = np.flatnonzero(again | np.roll(again, -1))
        winds = [np.nan_to_num(each.values[rows], nan=-1) for name in (SPEED, DIRECTION) for each in record.every(name)]
        keys = np.array([*winds, record.times[rows].astype(float)])
        order = np.lexsort(keys)
        repeated[rows[order[1:]]] = np.all(keys[:, order[1:]] == keys[:, order[:-1]], axis=0)
    if not (others := again & ~repeated).any():
        return repeated, []
    text = (
        f"a time is repeated with another wind in {others.sum():,} of the rows, first at "
        f"{when(record.times[np.argmax(others)])}, as when a clock is put back or places are mixed; all are kept"
    )
    return repeated, [CodedWarning("series-repeated-times", text)]


def _without_bad_values(record: WindRecord) -> tuple[WindRecord, dict[tuple[str, str], Mask]]:
    """Also returns where each anemometer and vane is stuck, by its quantity and heading."""
    record = replace(record, channels=tuple(map(with_valid_values, record.channels)))
    channels, warnings, stuck = [], list(record.warnings), {}
    for channel in record.channels:
        if channel.quantity in (SPEED, DIRECTION):
            rows, found = stuck_rows(record, channel)
            stuck[channel.quantity, channel.heading], warnings = rows, warnings + found
            channel = without(channel, rows)
        elif channel.quantity in (TEMPERATURE, PRESSURE) and np.isnan(channel.values).mean() > 0.9:
            text = f"{quoted(channel.heading)} is not used, as it holds no {channel.quantity} of the air"
            warnings.append(CodedWarning("rose-unused:density", f"{text} in {channel.unit}"))
            continue
        channels.append(channel)
    return replace(record, channels=tuple(channels), warnings=tuple(warnings)), stuck


def _with_other_vanes(record: WindRecord) -> WindRecord:
    """The wind turns little between a mast's heights, so another vane is better than a gap."""
    own, *others = record.every(DIRECTION)
    values, used = own.values, []
    for other in others:
        if (filled := np.isnan(values) & ~np.isnan(other.values)).any():
            values = np.where(filled, other.values, values)
            used.append(other.heading)
    if not used:
        return record
    count = np.isnan(own.values).sum() - np.isnan(values).sum()
    text = f"where {quoted(own.heading)} has no direction, in {count:,} rows, it is taken from {quoted_list(used)}"
    channels = tuple(replace(own, values=values) if channel is own else channel for channel in record.channels)
    return replace(record, channels=channels, warnings=(*record.warnings, CodedWarning("series-other-vane", text)))


def _unchanging(record: WindRecord) -> list[CodedWarning]:
    """A sensor that never worked. If neither changes, the wind is a made-up steady one."""
    winds = record[SPEED], record[DIRECTION]
    fixed = [channel for channel in winds if np.nanmin(channel.values) == np.nanmax(channel.values)]
    if len(fixed) != 1 or len(record) < _MANY:
        return []
    heading, value = fixed[0].heading, np.nanmax(fixed[0].values)
    text = f"{quoted(heading)} is {value:.4g} in every row, as if it were stuck, but is used as it is"
    return [CodedWarning(f"series-stuck:{heading}", text)]


def _mixed_stability(record: WindRecord) -> list[CodedWarning]:
    if "obukhov_length" not in record:
        return []
    lengths = record["obukhov_length"].values
    lengths = lengths[(record[SPEED].values >= WORKING_SPEED) & (np.abs(lengths) > 1e-9)]
    if not len(lengths) or np.ptp(np.quantile(1 / lengths, [0.1, 0.9])) <= _ONE_STABILITY:
        return []
    stable, unstable = (np.mean(sign / lengths > _ONE_STABILITY) for sign in (1, -1))
    text = (
        f"the Obukhov length varies: the air is stable {stable:.0%} of the time and unstable {unstable:.0%}. Each "
        "sector is solved in its mean stability, in which the two cancel, though their wake losses do not; for those, "
        "split the record by stability"
    )
    return [CodedWarning("series-stability", text)]

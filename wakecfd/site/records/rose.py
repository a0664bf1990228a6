"""A wind rose from the sound rows of a record."""

from dataclasses import replace

import numpy as np

from wakecfd._errors import quoted, quoted_list
from wakecfd._types import Array, Indices
from wakecfd._warnings import CodedWarning
from wakecfd.site.binning import RANGES, WORKING_SPEED, Winds, rose_from
from wakecfd.site.records.hubs import density_at, fitted_shear, shear_sensors, total_intensity
from wakecfd.site.records.record import (
    DIRECTION,
    PRESSURE,
    SPEED,
    STATE,
    STD,
    STREAMWISE,
    TEMPERATURE,
    TOTAL,
    Channel,
    WindRecord,
    when,
)
from wakecfd.site.rose import AS_GIVEN, FROM_STREAMWISE, Provenance, WindRose, averaged_as

_SECTOR = 5.0  # degrees
_SPEED_BIN = 0.5  # m/s
_LEAST_SHEAR, _MOST_SHEAR = -0.2, 0.6  # of a mean exponent: from a sharp crest to a forest


def rose_from_record(record: WindRecord, hub: float | None) -> WindRose:
    """The rows are in order, each has a speed, and only a calm may lack a direction. `hub` is a height (m)."""
    speed, state = record[SPEED], _State(record, hub)
    values = {SPEED: speed.values, **state.values}
    winds = Winds(record[DIRECTION].values, np.ones(len(record)) if record.weight is None else record.weight, values)
    winds, unused = _with_valid_values(winds)
    rose = rose_from(_binned(winds), sums_to_one=False)
    own = (warning for warning in rose.warnings if warning.code != "rose-density")  # cold winds are always denser
    times = record.known_times
    timed = {"time": record.time_heading} if record.time_heading else {}
    provenance = Provenance(
        columns=timed | {channel.quantity: channel.heading for channel in state.used},
        units={channel.quantity: channel.unit for channel in state.used if channel.unit},
        period=(when(times[0]), when(times[-1])) if len(times) else None,
        rows=len(record),
        shear_heights=state.shear_heights,
    )
    warnings, notes = (*record.warnings, *state.warnings, *unused, *own), (*state.notes, *record.notes)
    return replace(rose, height=speed.height, warnings=warnings, notes=notes, provenance=provenance)


class _State:
    """The turbulence, shear, stability and density of each row, and the channels that they come from."""

    def __init__(self, record: WindRecord, hub: float | None) -> None:
        self.used = [record[name] for name in (SPEED, DIRECTION, *STATE) if name in record]
        self.values = {name: record[name].values for name in STATE if name in record}
        self.notes: list[str] = []
        self.warnings: list[CodedWarning] = []
        self.shear_heights: tuple[float, ...] = ()
        self._add_turbulence(record)
        if "shear_exponent" not in record and (sensors := shear_sensors(record)):
            self._add_shear(fitted_shear(record, sensors), sensors)
        if "density" not in record:
            self._add_density(record, hub)

    def _add_turbulence(self, record: WindRecord) -> None:
        speed, sensors = record[SPEED], [each for name in (TOTAL, STREAMWISE, STD) for each in record.every(name)]
        sensor = next((each for each in sensors if not speed.height or each.height in (None, speed.height)), None)
        if sensor is not None:
            self.used.append(sensor)
            self.values[TOTAL] = sensor.values if sensor.quantity == TOTAL else total_intensity(sensor, speed.values)
            self.notes.append(AS_GIVEN if sensor.quantity == TOTAL else FROM_STREAMWISE)
        elif sensors:
            self._leave(sensors[0], TOTAL, "it is not at the height of the speeds")

    def _add_shear(self, exponents: Array, sensors: list[Channel]) -> None:
        if _LEAST_SHEAR <= (mean := exponents.mean()) <= _MOST_SHEAR:
            self.values["shear_exponent"] = exponents
            self.shear_heights = tuple(sensor.height or 0 for sensor in sensors)
            return
        text = (
            f"{quoted_list([sensor.heading for sensor in sensors])} give a shear exponent of {mean:.2f}, which no site "
            "has, so it is not used; check their heights, their units and that each works"
        )
        self.warnings.append(CodedWarning("rose-unused:shear_exponent", text))

    def _add_density(self, record: WindRecord, hub: float | None) -> None:
        sensors = [record[name] for name in (TEMPERATURE, PRESSURE) if name in record]
        if len(sensors) == 1:
            self._leave(sensors[0], "density", "the density needs both a temperature and a pressure")
        elif sensors:
            self.used += sensors
            self.values["density"] = density_at(hub, record)
            brought = f", brought to {hub:.4g} m" if hub and any(sensor.height for sensor in sensors) else ""
            self.notes.append(f"the density is that of dry air at the record's temperature and pressure{brought}")

    def _leave(self, sensor: Channel, name: str, reason: str) -> None:
        self.warnings.append(CodedWarning(f"rose-unused:{name}", f"{quoted(sensor.heading)} is not used, as {reason}"))


def _with_valid_values(winds: Winds) -> tuple[Winds, list[CodedWarning]]:
    """Values out of range become NaN. A quantity that mostly is, is in another unit, and is dropped."""
    values, warnings, works = dict(winds.values), [], winds.values[SPEED] >= WORKING_SPEED
    for name in sorted(values.keys() - {SPEED}):
        (low, high, remedy), given = RANGES[name], values[name]
        high = 2.0 if name == "density" and np.any(given < 2) else high  # in air, 999 is no density
        is_valid = (given >= low) & (given <= high) & ((given != 0) | (name == "shear_exponent"))
        if np.count_nonzero((given > high) & (given < 99)) > np.count_nonzero(is_valid):
            del values[name]
            text = f"the {name} is above {high:.2g} in most rows, so it is not used. {remedy.rstrip('.')}"
            warnings.append(CodedWarning(f"rose-unused:{name}", text))
            continue
        is_working = is_valid & works  # a sector of a few calms would take their wild values
        if 0 < (share := np.count_nonzero(is_working) / (np.count_nonzero(works) or 1)) < 0.9:
            text = f"only {share:.0%} of the rows in which turbines work give a {name}, and their mean stands for all"
            warnings.append(CodedWarning(f"series-few:{name}", text))
        values[name] = np.where(is_working if is_working.any() else is_valid, given, np.nan)
    return replace(winds, values=values), warnings


def _binned(winds: Winds) -> Winds:
    """A row for each sector and bin of speed. It is at the mean speed of its bin, which keeps the energy."""
    direction, speed = winds.direction, winds.values[SPEED]
    if (calm := np.isnan(direction)).any():
        known, direction = np.sort(direction[~calm]), direction.copy()
        direction[calm] = known[np.linspace(0, len(known) - 1, calm.sum()).astype(int)]
    width, centre = _logged_sectors(direction)
    count, bins = round(360 / width), (speed / _SPEED_BIN).astype(int)
    sector = ((direction - centre) / width + (2 * count + 0.5)).astype(int) % count
    means = (np.bincount(bins, speed) / np.maximum(np.bincount(bins), 1)).round(6)
    weight = np.bincount(sector * len(means) + bins, winds.weight)
    sectors, speeds = np.divmod(filled := np.flatnonzero(weight), len(means))
    state = {name: each for name, each in winds.values.items() if name != SPEED}
    values = {name: _by_sector(name, each, winds.weight, sector)[sectors] for name, each in state.items()}
    values |= {SPEED: means[speeds], "width": np.full(len(filled), width)}
    return Winds((centre + sectors * width) % 360, weight[filled].astype(float), values)


def _by_sector(name: str, values: Array, weight: Array, sector: Indices) -> Array:
    """The mean of each sector's known values, or NaN."""
    there, back = averaged_as(name)
    is_known = values == values
    totals, weights = (np.bincount(sector, np.where(is_known, each, 0)) for each in (weight * there(values), weight))
    return back(np.divide(totals, weights, out=np.full(len(totals), np.nan), where=weights > 0))


def _logged_sectors(direction: Array) -> tuple[float, float]:
    """The sectors' width and one centre. A station that logs in steps, such as 10°, would leave finer ones empty."""
    if len(np.unique(direction[:5000].round())) > 120:  # more than any of these has
        return _SECTOR, 0.0
    distinct = np.unique(np.unique(direction) % 360)
    for width in (45.0, 30.0, 22.5, 20.0, 15.0, 11.25, 10.0):
        for centre in (0.0, width / 2, float(distinct[0])):
            off_centre = (distinct - centre + width / 2) % width - width / 2
            if len(distinct) > 180 / width and np.abs(off_centre).max() <= 0.51:
                return width, centre
    return _SECTOR, 0.0

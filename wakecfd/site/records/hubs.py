"""From the mast to the hubs: which sensors count, and the shear, density and turbulence that they show."""

import math
from dataclasses import replace

import numpy as np

from wakecfd._errors import quoted
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, STD, TEMPERATURE, Channel, WindRecord
from wakecfd.site.rose import TOTAL_OVER_STREAMWISE

_FEW = 0.5  # of the values that the fullest sensor of its kind has
_SHEAR_SPEED = 3.0  # m/s: in less wind no turbine runs, and the profile is erratic
_SHEAR_SECTORS, _SHEAR_ROWS = 12, 30  # a sector with fewer rows takes the shear of all
_APART, _REACH = 1.1, 4.0  # ratios of heights: closer sensors show only their errors, and further ones another layer
# Dry air in the standard atmosphere (ISO 2533), by which IEC 61400-12-1 brings a mast's readings to the hub.
_GAS_CONSTANT, _LAPSE_RATE, _GRAVITY = 287.05, 0.0065, 9.80665  # J/(kg K), K/m and m/s²


def nearest_first(record: WindRecord, hub: float | None) -> WindRecord:
    """The sensors by their distance from the hubs (m), or else from the top down. One that mostly failed is last."""
    target = record.height or hub or 1e6
    counts = {channel: int(np.isfinite(channel.values).sum()) for channel in record.channels}

    def distance(channel: Channel) -> tuple[float, float]:
        return abs((channel.height or math.inf) - target), -(channel.height or 0)

    def has_failed(channel: Channel) -> bool:
        is_chosen = channel.quantity == SPEED and record.height is not None
        return not is_chosen and counts[channel] < _FEW * max(counts[each] for each in record.every(channel.quantity))

    nearest = min(record.every(SPEED), key=distance)
    text = f"{quoted(nearest.heading)} has a speed in only {counts[nearest]:,} rows, so another height is used"
    passed_over = (CodedWarning("series-height", text),) if has_failed(nearest) else ()
    channels = sorted(record.channels, key=lambda channel: (has_failed(channel), distance(channel)))
    return replace(record, channels=tuple(channels), warnings=record.warnings + passed_over)


def shear_sensors(record: WindRecord) -> list[Channel]:
    """The anemometers to fit a profile to, from the lowest up; none if they show no profile."""
    own, *others = record.every(SPEED)
    ratios = {
        other: ratio
        for other in others
        if own.height
        and other.height
        and (ratio := max(other.height / own.height, own.height / other.height)) >= _APART
        if np.sum((other.values >= _SHEAR_SPEED) & (own.values >= _SHEAR_SPEED))
        > 0.1 * np.sum(own.values >= _SHEAR_SPEED)
    }
    near = [other for other, ratio in ratios.items() if ratio <= max(_REACH, min(ratios.values()))]
    return sorted([own, *near], key=lambda channel: channel.height or 0) if near else []


def fitted_shear(record: WindRecord, sensors: list[Channel]) -> Array:
    """For each row, the exponent of the power law through its sector's mean speeds, while all the sensors work."""
    speeds = np.array([sensor.values for sensor in sensors])
    sector = np.nan_to_num(record[DIRECTION].values * _SHEAR_SECTORS / 360).round().astype(int) % _SHEAR_SECTORS
    counted = (speeds.min(axis=0) > 0) & (speeds.mean(axis=0) >= _SHEAR_SPEED)
    if not counted.any():
        return np.full(len(record), np.nan)
    sums = np.array([np.bincount(sector[counted], each[counted], _SHEAR_SECTORS) for each in speeds])
    is_full = np.bincount(sector[counted], minlength=_SHEAR_SECTORS) >= _SHEAR_ROWS
    sums = np.where(is_full, sums, sums.sum(axis=1, keepdims=True))
    return np.polyfit(np.log([sensor.height or 0 for sensor in sensors]), np.log(sums), 1)[0].round(4)[sector]


def density_at(hub: float | None, record: WindRecord) -> Array:
    """Of dry air (kg/m³). A sensor whose height is not known is taken to be at the hubs."""
    thermometer, barometer = record[TEMPERATURE], record[PRESSURE]
    cooling, rise = (hub - sensor.height if hub and sensor.height else 0.0 for sensor in (thermometer, barometer))
    temperature = thermometer.values - _LAPSE_RATE * cooling
    thinning = (temperature / (temperature + _LAPSE_RATE * rise)) ** (_GRAVITY / (_GAS_CONSTANT * _LAPSE_RATE))
    return barometer.values * thinning / (_GAS_CONSTANT * temperature)


def total_intensity(sensor: Channel, speed: Array) -> Array:
    """√(2k/3)/U from σu or σu/U. What is out of range stays so."""
    streamwise = sensor.values
    if sensor.quantity == STD:
        streamwise = np.divide(streamwise, speed, out=np.full(len(speed), np.nan), where=speed > 0)
    return np.where(streamwise < 1, TOTAL_OVER_STREAMWISE, 1) * streamwise

"""Where a farm's turbines stand, and how they are run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.site.rose import Conditions, WindRose
from wakecfd.turbine.type import Turbine


@dataclass(frozen=True)
class SectorRule:
    """Settings for winds from `start` clockwise up to `end` (degrees). None leaves the turbine's own setting.

    It may hold only from `min_speed` to `max_speed` (m/s), which are of the undisturbed wind at the hub.
    """

    start: float
    end: float
    yaw: float | None = None
    running: bool | None = None
    power_limit: float | None = None
    min_speed: float | None = None
    max_speed: float | None = None

    @property
    def changes(self) -> dict[str, Any]:
        settings = {"yaw": self.yaw, "running": self.running, "power_limit": self.power_limit}
        return {key: value for key, value in settings.items() if value is not None}

    @property
    def speeds(self) -> tuple[float, float]:
        return self.min_speed or 0.0, math.inf if self.max_speed is None else self.max_speed

    def covers(self, direction: Any) -> Any:
        return (direction - self.start) % 360 < ((self.end - self.start) % 360 or 360)

    def covers_speed(self, speed: Any) -> Any:
        low, high = self.speeds
        return (low - 1e-9 <= speed) & (speed <= high + 1e-9)


def find_contradiction(rules: Sequence[SectorRule]) -> str | None:
    """Rules that overlap and disagree make their order matter."""
    for one, other in combinations(rules, 2):
        (low, high), (other_low, other_high) = one.speeds, other.speeds
        if (one.covers(other.start) or other.covers(one.start)) and max(low, other_low) < min(high, other_high):
            for key, value in one.changes.items():
                if other.changes.get(key, value) != value:
                    return f"the sectors from {one.start:g}° and from {other.start:g}° overlap, and differ in {key}"
    return None


@dataclass(frozen=True)
class Placement:
    """One turbine, at x (east) and y (north) in m. `type` is as the file spells it.

    `yaw` is in degrees and `power_limit` in W. A `neighbour` casts a wake, but its energy is not counted.
    """

    name: str
    x: float
    y: float
    type: str | None = None
    hub_height: float | None = None
    yaw: float | None = None
    running: bool | None = None
    power_limit: float | None = None
    neighbour: bool | None = None
    sectors: tuple[SectorRule, ...] = ()


def positions_of(placements: Sequence[Placement]) -> Array:
    return np.array([(turbine.x, turbine.y) for turbine in placements])


def moved(placements: Sequence[Placement], positions: Array) -> list[Placement]:
    return [replace(turbine, x=x, y=y) for turbine, (x, y) in zip(placements, positions.tolist(), strict=True)]


@dataclass(frozen=True, eq=False)
class Layout:
    """A placement's `type` is a key of `types` if the file holds its own turbines, and else names a file.

    `inflow` is the wind that the file states, and `notes` say what was taken from the file and what was passed over.
    `rose_error` is why its wind climate cannot be read, to be raised only when that is needed.
    `crs` and `unit` are those of the positions, where the file states them.
    """

    placements: list[Placement]
    types: dict[str, Turbine] = field(default_factory=dict)
    wind_rose: WindRose | None = None
    warnings: tuple[CodedWarning, ...] = ()
    inflow: Conditions = field(default_factory=Conditions)
    notes: tuple[str, ...] = ()
    rose_error: InputError | None = None
    crs: str | None = None
    unit: Literal["m", "deg"] | None = None

"""What was logged at a site, before anything is made of it."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from wakecfd._types import Array, Indices, Mask
from wakecfd._warnings import CodedWarning

SPEED, DIRECTION, STD, TEMPERATURE, PRESSURE = "speed", "direction", "std", "temperature", "pressure"
TOTAL, STREAMWISE = "turbulence_intensity", "streamwise_turbulence_intensity"
STATE = ("density", "shear_exponent", "obukhov_length", "roughness_length")


@dataclass(frozen=True, eq=False)
class Channel:
    """One sensor's values, in SI units and degrees, with NaN for none. `unit` is what they were converted from."""

    quantity: str
    heading: str
    values: Array
    height: float | None = None
    unit: str = ""


@dataclass(frozen=True, eq=False)
class WindRecord:
    """Of several channels of one quantity, the first is the one in use. A row without a time has NaT.

    `height` (m) is that of the speeds to use, where the user or the file has chosen.
    """

    channels: tuple[Channel, ...]
    times: np.ndarray | None = None
    time_heading: str = ""
    flagged: Mask | None = None
    weight: Array | None = None
    height: float | None = None
    warnings: tuple[CodedWarning, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.channels[0].values)

    def __contains__(self, quantity: str) -> bool:
        return bool(self.every(quantity))

    def __getitem__(self, quantity: str) -> Channel:
        return self.every(quantity)[0]

    @property
    def known_times(self) -> np.ndarray:
        """Of a record that is in order, where rows without a time come last."""
        times = np.zeros(0, "datetime64[s]") if self.times is None else self.times
        return times[: np.searchsorted(times, np.datetime64("NaT", "s"))]

    def every(self, quantity: str) -> list[Channel]:
        return [channel for channel in self.channels if channel.quantity == quantity]

    def take(self, rows: Indices | Mask) -> Self:
        columns: dict[str, Any] = {name: getattr(self, name) for name in ("times", "flagged", "weight")}
        columns = {name: values[rows] for name, values in columns.items() if values is not None}
        return replace(
            self, channels=tuple(replace(each, values=each.values[rows]) for each in self.channels), **columns
        )


def when(time: np.datetime64) -> str:
    return str(time.astype("datetime64[m]")).replace("T", " ")


def duration(seconds: float) -> str:
    unit, size = next(
        (pair for pair in (("days", 86400), ("h", 3600), ("min", 60)) if seconds >= 2 * pair[1]), ("s", 1)
    )
    return f"{seconds / size:,.0f} {unit}" if seconds >= 100 * size else f"{seconds / size:.3g} {unit}"

"""What a solve tells its caller as it goes, and how the caller stops it."""

import math
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Progress:
    """`velocity` and `turbulence` are an iteration's largest changes of U and √k, and `error` is the estimate of what
    is still to come, all over the inflow speed. Outside the stage "solving" there is only a `message`;
    a sweep sends one for each point that it finishes, and a validation for each run and each source of data.
    """

    stage: Literal["compiling", "calibrating", "solving", "retrying", "sweeping", "validating", "drawing"]
    iteration: int = 0
    velocity: float = math.nan
    turbulence: float = math.nan
    error: float = math.inf
    message: str = ""


Callback = Callable[[Progress], object]


def silent(progress: Progress) -> None:
    pass


@contextmanager
def held_signals(*numbers: signal.Signals) -> Iterator[list[int]]:
    """Note these signals, so that the work can stop between iterations. A second one has its usual effect."""
    received: list[int] = []

    def hold(number: int, _frame: object) -> None:
        received.append(number)
        signal.signal(number, before[number])

    before: dict[int, Any] = {number: signal.signal(number, hold) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

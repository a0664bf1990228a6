"""Curves that draw cut-in or cut-out as a step: one wind speed twice, once running and once stopped."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from wakecfd.formats.files.schema import plain


def rows_within_steps(speed: ArrayLike, output: ArrayLike) -> list[int]:
    """Without the stopped rows at and beyond a step. The table then ends there, which makes it cut-in or cut-out."""
    speed, is_stopped = np.asarray(speed), np.asarray(output) <= 0
    kept = np.ones(len(speed), bool)
    if len(running := speed[~is_stopped]):
        for end, beyond in ((running.min(), np.less_equal), (running.max(), np.greater_equal)):
            if np.any(is_stopped & (speed == end)):
                kept &= ~(is_stopped & beyond(speed, end))
    return np.flatnonzero(kept).tolist()


def dropping_steps(speed_key: str, *output_keys: str) -> Any:
    """The same for a schema of lists, by the first output that is given. Faults are left for the schema to name."""

    def drop(data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        lists = {key: column for key, value in data.items() if _is_numbers(column := plain(value))}
        speed, outputs = lists.get(speed_key, []), [lists[key] for key in output_keys if key in lists]
        if not outputs or len(outputs[0]) != len(speed):
            return data
        rows = rows_within_steps(speed, outputs[0])
        return data | {key: [each[row] for row in rows] for key, each in lists.items() if len(each) == len(speed)}

    return model_validator(mode="before")(staticmethod(drop))


def _is_numbers(values: Any) -> bool:
    return isinstance(values, list) and all(isinstance(value, int | float) for value in values)

"""The points of a sweep, and those that a rose calls for. Every one is resolved before any is solved."""

import math
import re
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from wakecfd._errors import MAX_POINTS, InputError
from wakecfd._types import Array
from wakecfd.case.climate.precedence import Climate
from wakecfd.case.load import override
from wakecfd.case.resolve import resolve
from wakecfd.case.schema.case import Case, is_tunnel
from wakecfd.farm.points import DIRECTION, SPEED, Point, label, resolved
from wakecfd.site.directions import DIRECTION_STEP
from wakecfd.site.rose import WindRose
from wakecfd.site.sectors import joined_arcs
from wakecfd.solver.progress import Callback, Progress
from wakecfd.turbine.performance import LoneLoads

Axes = Mapping[str, Sequence[Any]]  # the values of each swept key

_SILENCE = 2.0  # s, before progress is shown again
# Along these keys the flow changes little, and a neighbour's solution is a better start than the inflow.
_GRADUAL = re.compile(r"inflow\.speed|turbines\..+\.(tip_speed_ratio|rpm|pitch|yaw)")
_CHAIN = 4  # longer chains would leave a cluster idle, and cost more to resume


def plan(case: Case, axes: Axes, fields: bool, climate: Climate | None, progress: Callback) -> list[Point]:
    """A point for each combination of the axes' values. In an atmosphere, the one most like `case` is mapped."""
    count = math.prod(map(len, axes.values()))
    if count > MAX_POINTS:
        raise InputError(f"{count:,} points are more than the limit of {MAX_POINTS:,}", remedy="Use fewer values.")
    progress(Progress("sweeping", message=f"Checking {count:,} point(s)"))
    for key, choices in axes.items():  # a bad value is found at once, not when its turn comes
        for value in choices:
            override(case, {other: given[0] for other, given in axes.items()} | {key: value})
    points, shown = dict[str, Point](), time.monotonic()
    for number, combination in enumerate(product(*axes.values()), 1):
        values, varied = _vary(case, dict(zip(axes, combination, strict=True)), climate)
        points.setdefault(label(values), Point(values, varied, resolved(values, varied), fields))
        if time.monotonic() - shown >= _SILENCE:
            progress(Progress("sweeping", message=f"Checked {number:,} of {count:,}"))
            shown = time.monotonic()
    if not is_tunnel(case):
        mapped = min(points.values(), key=lambda point: _unlikeness(point.case, case))
        points[mapped.label] = replace(mapped, mapped=True)
    return list(points.values())


def chains(points: Sequence[Point], axes: Axes) -> list[list[Point]]:
    """Runs of points in which each starts from the one before.

    They follow from the axes alone, so the numbers do not depend on who solves what, or when.
    """
    gradual = [key for key, values in axes.items() if len(values) > 1 and _GRADUAL.fullmatch(key)]
    if not gradual:
        return [[point] for point in points]
    along = max(gradual, key=lambda key: (len(axes[key]), key))
    lines: dict[str, list[Point]] = {}
    for point in points:
        lines.setdefault(label(point.values | {along: None}), []).append(point)
    return [line[start : start + _CHAIN] for line in lines.values() for start in range(0, len(line), _CHAIN)]


def _vary(case: Case, values: dict[str, Any], climate: Climate | None) -> tuple[dict[str, Any], Case]:
    varied = override(case, values)
    wind = {SPEED: float(varied.inflow.speed)}
    if varied.inflow.direction is not None:
        wind = {DIRECTION: round(varied.inflow.direction % 360, 9) % 360} | wind
    others, varied = {key: values[key] for key in sorted(values) if key not in wind}, override(varied, wind)
    return wind | others, climate.applied(varied, wind[DIRECTION]) if climate else varied


def _unlikeness(case: Case, other: Case) -> tuple[float, float, bool]:
    angle = abs(((case.inflow.direction or 0) - (other.inflow.direction or 0) + 180) % 360 - 180)
    return angle, abs(case.inflow.speed - other.inflow.speed), case.turbines != other.turbines


def axes_for(climate: Climate) -> Axes:
    """Directions and speeds enough for the annual energy."""
    model = resolve(climate.case)
    speeds = speeds_for(climate.rose, partial(LoneLoads().gross, model.turbines, model.fluid))
    return {DIRECTION: directions_for(climate.rose), SPEED: speeds or [climate.case.inflow.speed]}


def directions_for(rose: WindRose) -> list[float]:
    """Directions at most 5° apart over the arcs that have wind, however those are divided into sectors."""
    blowing = rose.probability > 0
    arcs = joined_arcs(rose.directions[blowing], rose.widths[blowing])
    return sorted({round(float(direction), 6) % 360 for arc in arcs for direction in _directions_in(*arc)})


def speeds_for(rose: WindRose, gross_power: Callable[[Array], Array]) -> list[float]:
    """Every 1 m/s while wakes cost power and every 2 m/s up to cut-out; or the rose's own bins, if they are fewer."""
    whole = np.arange(1.0, 31)
    power = gross_power(whole).sum(axis=1)
    rated = whole[np.argmax(power >= 0.98 * power.max())]
    chosen = whole[(power > 0) & ((whole <= rated + 2) | ((whole - rated) % 2 == 0))]
    if rose.speeds is not None and rose.speed_probability is not None:
        own = rose.speeds[(rose.probability @ rose.speed_probability > 0) & gross_power(rose.speeds).any(axis=1)]
        chosen = own if len(own) <= max(1.25 * len(chosen), 1) else chosen
    return chosen.tolist()


def _directions_in(start: float, end: float) -> Array:
    if end - start > 360 - DIRECTION_STEP:
        return np.arange(0, 360, DIRECTION_STEP)
    if end - start > DIRECTION_STEP and np.allclose(
        np.round(np.array([start, end]) / DIRECTION_STEP) * DIRECTION_STEP, (start, end)
    ):
        return np.arange(start, end + DIRECTION_STEP / 2, DIRECTION_STEP)
    parts = max(math.ceil((end - start) / DIRECTION_STEP - 1e-6), 1)
    return start + (np.arange(parts) + 0.5) * (end - start) / parts

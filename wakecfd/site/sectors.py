"""The arcs that the directions of a rose stand for. All angles are in degrees."""

import numpy as np

from wakecfd._types import Array
from wakecfd.site.directions import angle_difference

USUAL_WIDTH = 30.0  # the twelve sectors of most wind climates
_WIDEST_USUAL = 45.0  # the eight points of the compass
_TOUCHING = 1e-6


def implied_sectors(directions: Array) -> tuple[Array, Array, bool]:
    """The centres and widths of the sectors that rising directions suggest, and whether they leave no doubt.

    Directions on an even grid are that grid's sectors, whether or not those without wind are listed.
    """
    if len(directions) == 1:
        return directions, np.zeros(1), False
    gaps = np.diff(directions, append=directions[0] + 360)
    if len(directions) == 2:
        return directions, np.full(2, min(gaps.min(), USUAL_WIDTH)), False
    step = _grid_step(gaps)
    is_usual = step <= _WIDEST_USUAL or step == 90 or gaps.max() < 1.5 * step
    if step and is_usual and 2 * np.sum(gaps < 1.5 * step) >= len(gaps):
        return directions, np.full(len(gaps), step), step <= _WIDEST_USUAL
    if (widths := _filling_widths(gaps)) is not None:
        return directions, widths, False
    if step or _are_multiples(gaps, USUAL_WIDTH):
        return directions, np.full(len(gaps), step if 0 < step <= _WIDEST_USUAL else USUAL_WIDTH), False
    usual = np.sort(gaps)[(len(gaps) - 1) // 2]
    after = np.where(gaps < 1.99 * usual, gaps, usual) / 2  # a gap well above the usual one is sectors left out
    before = np.roll(after, 1)
    return (directions + (after - before) / 2) % 360, before + after, False


def may_hide_wide_sectors(directions: Array, width: float) -> bool:
    """Among narrow sectors, a direction without a neighbour on either side may stand for a wider one."""
    is_wide = np.diff(directions, append=directions[0] + 360) > 1.5 * width
    return bool(np.any(is_wide & np.roll(is_wide, 1)))


def nearest_fractions(centres: Array, widths: Array, directions: Array) -> Array:
    """The fraction of each sector that is nearer to each direction than to any other, shaped (sectors, directions)."""
    order = np.argsort(directions % 360, kind="stable")
    rising = directions[order] % 360
    edges = (np.append(rising[-1] - 360, rising) + np.append(rising, rising[0] + 360)) / 2
    spans = np.maximum(widths, _TOUCHING)[:, None]
    starts = (centres[:, None] - spans / 2 - edges[0]) % 360 + edges[0]
    below = sum(np.clip((edges + turn - starts) / spans, 0, 1) for turn in (0, 360))
    return np.diff(below, axis=1)[:, np.argsort(order)]


def joined_arcs(centres: Array, widths: Array) -> list[tuple[float, float]]:
    """The start and end of each run of sectors that touch. An end may be beyond 360."""
    arcs: list[tuple[float, float]] = []
    for start, width in sorted(zip(((centres - widths / 2) % 360).tolist(), widths.tolist(), strict=True)):
        if arcs and start <= arcs[-1][1] + _slack(width):
            arcs[-1] = arcs[-1][0], max(arcs[-1][1], start + width)
        else:
            arcs.append((start, start + width))
    while len(arcs) > 1 and arcs[0][0] + 360 <= arcs[-1][1] + _slack(float(widths.min())):
        _, end = arcs.pop(0)
        arcs[-1] = arcs[-1][0], max(arcs[-1][1], end + 360)
    return arcs


def first_overlap(centres: Array, widths: Array) -> int | None:
    """The first of rising sectors that reaches into the next, by more than rounding explains."""
    reach = (widths + np.roll(widths, -1)) / 2
    overlaps = (np.abs(angle_difference(centres, np.roll(centres, -1))) < 0.95 * reach) & (len(centres) > 1)
    return int(np.argmax(overlaps)) if overlaps.any() else None


def _slack(width: float) -> float:
    """How far apart sectors may be and still touch: files round 22.5 to 22 or 23."""
    return 0.05 * width + _TOUCHING


def _are_multiples(gaps: Array, step: float) -> bool:
    return bool(np.all(np.abs(gaps - step * np.round(gaps / step)) <= _slack(step) / 2))


def _grid_step(gaps: Array) -> float:
    """The smallest gap, if all are multiples of it; else 0."""
    smallest = float(gaps[gaps < 1.1 * gaps.min()].mean())
    for step in (360 / round(360 / smallest), smallest):
        if _are_multiples(gaps, step):
            return step
    # The widest gap may be the outside of a part of the circle, which need not be a whole number of steps.
    return smallest if _are_multiples(np.sort(gaps)[:-1], smallest) else 0.0


def _filling_widths(gaps: Array) -> Array | None:
    """Widths that fill the circle with each direction at its sector's centre, as when some sectors were split."""
    values, counts = np.unique(gaps.round(6), return_counts=True)
    for usual in values[np.argsort(-counts, kind="stable")][:3]:
        first = int(np.argmax(gaps.round(6) == usual))
        widths = [float(gaps[first])]
        for gap in np.roll(gaps, -first):
            widths.append(2 * gap - widths[-1])
        closes = abs(widths.pop() - widths[0]) < 1e-3
        if closes and min(widths) > 1e-3 and len(set(np.round(widths, 3))) <= min(3, len(gaps) / 2):
            return np.roll(widths, first)
    return None

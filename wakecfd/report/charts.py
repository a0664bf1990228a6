"""Line charts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wakecfd._types import Array
from wakecfd.report.drawing.figure import Axes, Box, Figure
from wakecfd.report.drawing.numbers import Block
from wakecfd.report.drawing.picture import Key, Picture
from wakecfd.report.drawing.scales import COLOURS, INK, Scale
from wakecfd.report.page import PAGE_WIDTH
from wakecfd.results.plots import Plot, Series

_MAX_MARKED = 12  # a line with more points does not show them


def line_chart(plot: Plot, width: float = PAGE_WIDTH / 3, height: float = 260) -> Picture:
    order = slice(None, None, -1 if plot.upright else 1)  # of each point's coordinates
    bars = [_bars(series, plot.log_y) for series in plot.series]
    every = np.vstack([np.zeros((0, 2)), *(each.reshape(-1, 2) for each in bars)])
    x, y = every[np.isfinite(every).all(axis=1)].T
    across, up = [Scale.fitting(x, plot.x_label), Scale.fitting(y, plot.y_label, plot.log_y)][order]
    figure = Figure(width, height)
    axes = Axes(figure, Box(68, 8, width - 84, height - 52), across, up, grid=True)
    keys = [Key(s.label, colour, s.style) for s, colour in zip(plot.series, _colours(plot.series), strict=True)]
    for series, key, ends in zip(plot.series, keys, bars, strict=True):
        points, ends = np.column_stack([series.x, series.y])[:, order], ends[..., order]
        if series.style == "points":
            axes.dots(points, 2.5, "none", key.colour)
            axes.lines(ends if np.any(series.uncertainty) else [], key.colour, 1)
            continue
        if np.any(series.uncertainty):
            axes.area(np.vstack([ends[:, 0], ends[::-1, 1]]), key.colour)
        axes.lines([points], key.colour, 2.2 if series.style == "line" else 1.6, dashed=series.style == "dashed")
        if len(points) <= _MAX_MARKED:
            axes.dots(points, 2.8, key.colour)
    legend = [key for key in keys if key.label]
    return Picture(figure, plot.title, legend, [_numbers(plot, series) for series in plot.series])


def without_legend(chart: Picture) -> Picture:
    """For more lines than there are colours."""
    return replace(chart, legend=()) if len(chart.legend) > len(COLOURS) else chart


def _bars(series: Series, log: bool) -> Array:
    """Each point's range of uncertainty, as its two ends. On a logarithmic axis it reaches down a decade at most."""
    y, uncertainty = np.asarray(series.y, float), np.nan_to_num(series.uncertainty)
    ends = np.maximum(y - uncertainty, y / 10) if log else y - uncertainty, y + uncertainty
    return np.stack([np.column_stack([series.x, end]) for end in ends], axis=1)


def _numbers(plot: Plot, series: Series) -> Block:
    columns = {plot.x_label: series.x, plot.y_label: series.y}
    columns |= {"uncertainty": np.asarray(series.uncertainty)} if np.any(series.uncertainty) else {}
    return {"series": series.label, **{label: np.asarray(values, float) for label, values in columns.items()}}


def _colours(series: Sequence[Series]) -> list[str]:
    """Labels that agree up to a comma share a colour, and the first points that stand alone are black."""
    groups = [one.label.partition(", ")[0] for one in series]
    alone = [g for g, one in zip(groups, series, strict=True) if one.style == "points" and groups.count(g) == 1]
    others = [group for group in dict.fromkeys(groups) if group not in alone[:1]]
    return [COLOURS[others.index(group) % len(COLOURS)] if group in others else INK for group in groups]

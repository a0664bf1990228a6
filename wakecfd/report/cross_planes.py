"""Planes across a wake, seen from upstream."""

import numpy as np

from wakecfd._types import Array
from wakecfd.report.charts import line_chart
from wakecfd.report.drawing.figure import Axes, Box, Figure, write
from wakecfd.report.drawing.numbers import Block
from wakecfd.report.drawing.picture import Key, Picture
from wakecfd.report.drawing.scales import FAINT, INK, RED_TO_BLUE, YELLOW_TO_BROWN, ColourMap, Scale
from wakecfd.report.page import PAGE_WIDTH
from wakecfd.results.planes import Swirl
from wakecfd.results.plots import Panel, PlanePlot, Plot
from wakecfd.results.sampling import interpolate

# In CSS pixels:
_LEFT, _BAR = 54, 96  # beside a panel, for its axis and for its colours
_TOP, _BOTTOM = 26, 48
_LARGEST = 320
_PIXELS = 160  # of an image, each way
_MAX_DOTS = 5000
_ARROW = np.array([-0.5, 0.5, 0.2 + 0.15j, 0.5, 0.2 - 0.15j])  # of unit length, as x + iy
_RIM = Key("the rotor's rim", INK, "dashed")


def wake_picture(plot: Plot | PlanePlot, width: float = PAGE_WIDTH / 2) -> Picture:
    """A line chart has this width, and cross-planes take what they need."""
    return line_chart(plot, width, 260) if isinstance(plot, Plot) else _plane_picture(plot)


def swirl_map(swirl: Swirl, speed: float, title: str) -> Picture:
    """The colours span at least 2 % of `speed` (m/s), so that noise does not look like swirl."""
    region, label = np.array([swirl.y[[0, -1]], swirl.z[[0, -1]]]), "clockwise swirl (m/s)"
    width, height = _LARGEST * np.ptp(region, axis=1) / np.ptp(region, axis=1).max()
    figure, limit = Figure(_LEFT + width + _BAR, _TOP + height + _BOTTOM), max(1.6 * swirl.peak, 0.02 * speed)
    colours, box = ColourMap(RED_TO_BLUE, -limit, limit), Box(_LEFT, _TOP, width, height)
    axes = _draw(figure, box, region, Panel("", (swirl.y, swirl.z), swirl.tangential), colours)
    few = slice(5, None, 10)
    velocity = (swirl.v + 1j * swirl.w)[few, few]
    lengths = 0.22 * velocity / max(np.abs(velocity).max(), limit / 1.6)
    arrows = (swirl.y[few, None] + 1j * swirl.z[few]).reshape(-1, 1) + lengths.reshape(-1, 1) * _ARROW
    axes.lines(np.stack([arrows.real, arrows.imag], axis=-1), INK, 1)
    figure.colour_bar(Box(_LEFT + width + 8, _TOP, 13, height), colours, label)
    some, fields = slice(None, None, 4), {label: swirl.tangential, "v (m/s)": swirl.v, "w (m/s)": swirl.w}
    numbers = {"y / R": swirl.y[some, None], "z / R": swirl.z[some]}
    numbers |= {name: values[some, some].astype(np.float32) for name, values in fields.items()}
    return Picture(figure, title, [_RIM], [numbers])


def _plane_picture(plot: PlanePlot) -> Picture:
    """Panels share their colours, but for a difference."""
    panels, spans = [_within(panel, plot.region) for panel in plot.panels], np.ptp(plot.region, axis=1)
    margins = _LEFT * len(panels) + _BAR * (1 + panels[-1].is_difference)
    width, height = spans * min(_LARGEST / spans.max(), (PAGE_WIDTH - margins) / len(panels) / spans[0])
    figure, left = Figure(margins + len(panels) * width, _TOP + height + _BOTTOM), 0.0
    for group in ([p for p in panels if not p.is_difference], [p for p in panels if p.is_difference]):
        if not group:
            break
        high = max(1e-6, *(float(np.quantile(np.abs(panel.values), 0.997)) for panel in group))
        signed = plot.signed or group[0].is_difference
        colours = ColourMap(RED_TO_BLUE, -high, high) if signed else ColourMap(YELLOW_TO_BROWN, 0, high)
        for panel in group:
            _draw(figure, Box(left + _LEFT, _TOP, width, height), plot.region, panel, colours)
            left += _LEFT + width
        exceeded = any(panel.values.max() > 1.01 * high for panel in group)
        figure.colour_bar(Box(left + 8, _TOP, 13, height), colours, plot.label, exceeded)
        left += _BAR
    return Picture(figure, plot.title, [_RIM], [_numbers(panel, plot.label) for panel in panels])


def _within(panel: Panel, region: Array) -> Panel:
    """Of cells, only those that the region needs."""
    if not isinstance(panel.points, tuple):
        return panel
    y, z = (
        slice(max(np.searchsorted(along, low) - 1, 0), np.searchsorted(along, high) + 1)
        for along, (low, high) in zip(panel.points, region, strict=True)
    )
    return Panel(panel.label, (panel.points[0][y], panel.points[1][z]), panel.values[y, z])


def _draw(figure: Figure, box: Box, region: Array, panel: Panel, colours: ColourMap) -> Axes:
    """Only the first panel of a figure names its z."""
    (right, left), (bottom, top) = region
    axes = Axes(figure, box, Scale(left, right, "y / R"), Scale(bottom, top, "z / R" if box.left == _LEFT else ""))
    write(figure.root, panel.label, box.left + box.width / 2, box.top - 11)
    if isinstance(panel.points, tuple):
        y, z = (low + (high - low) * (np.arange(_PIXELS) + 0.5) / _PIXELS for low, high in region)
        pixels = interpolate(panel.points, panel.values, np.stack(np.meshgrid(y, z), axis=-1))
        axes.image(pixels, colours, [(right, bottom), (left, bottom), (right, top)])
    else:
        axes.fill(FAINT)
        _draw_points(axes, panel.points, panel.values, colours)
    around = np.linspace(0, 2 * np.pi, 73)
    axes.lines([np.column_stack([np.cos(around), np.sin(around)])], INK, 1, dashed=True)
    return axes


def _draw_points(axes: Axes, points: Array, values: Array, colours: ColourMap) -> None:
    """As tiles if they fill most of a lattice, as those of PIV do, and otherwise as dots."""
    (y, in_y), (z, in_z) = (np.unique(along, return_inverse=True) for along in points.T)
    if len(y) * len(z) > 2 * len(points) or min(len(y), len(z)) < 2:
        some = np.random.default_rng(0).permutation(len(points))[:_MAX_DOTS]
        radius = np.clip(0.4 * axes.box.width / np.sqrt(len(some)), 1.5, 5)
        axes.dots(points[some], float(radius), colours.colours(values[some]))
        return
    tiles = np.full((len(y), len(z)), np.nan)
    tiles[in_y, in_z] = values
    ends = [(1.5 * along[0] - along[1] / 2, 1.5 * along[-1] - along[-2] / 2) for along in (y, z)]
    pixels = (low + (high - low) * (np.arange(2 * _PIXELS) + 0.5) / (2 * _PIXELS) for low, high in ends)
    i, j = (np.searchsorted((along[1:] + along[:-1]) / 2, at) for along, at in zip((y, z), pixels, strict=True))
    (right, left), (bottom, top) = ends
    axes.image(tiles[i, j[:, None]], colours, [(right, bottom), (left, bottom), (right, top)])


def _numbers(panel: Panel, label: str) -> Block:
    y, z = (panel.points[0][:, None], panel.points[1]) if isinstance(panel.points, tuple) else panel.points.T
    return {"series": panel.label, "y / R": y, "z / R": z, label: panel.values}

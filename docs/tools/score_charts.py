"""Charts of the studies in a scores.json.

The measured profiles are not ours to publish, so these show only their published peaks and the errors.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from style import add_axes, new_figure

from wakecfd._folders import REFERENCE
from wakecfd.formats.tables.table import read_table
from wakecfd.report.drawing.scales import COLOURS, INK
from wakecfd.results.comparing import DEFICIT, TKE, Quantity
from wakecfd.results.plots import Series

_STATIONS = ("x1D", "x3D", "x5D")
_RIVAL = "#b4bdc6"
_FARM_SCORES = (
    ("horns_rev_sectors", "Sector error", "Horns Rev: measured power"),
    ("lillgrund", "Row error", "Lillgrund: measured power"),
)
_Study = dict[str, Any]


def blind_test(wake: _Study, rotor: _Study) -> Figure:
    figure = new_figure(11.4, 6.1)
    for key, quantity, bottom in (("cp", DEFICIT, 3.6), ("ct", TKE, 0.55)):
        panels = [add_axes(figure, (0.7 + 3.78 * column, bottom, 3.0, 2.15)) for column in range(3)]
        _coefficient(panels[0], rotor, key)
        _profiles(panels[1], wake, quantity)
        _errors(panels[2], wake, quantity)
    return figure


def farm_errors(studies: dict[str, _Study]) -> Figure:
    """Each farm's score beside those of its rivals."""
    figure = new_figure(11.4, 2.7)
    for column, (study, name, title) in enumerate(_FARM_SCORES):
        score = next(score for score in studies[study]["scores"] if score["name"] == name)
        errors = dict(sorted(({"wakecfd": score["value"]} | score["rivals"]).items(), key=lambda pair: -pair[1]))
        axes = add_axes(figure, (1.7 + 5.6 * column, 0.55, 3.8, 1.75), "mean absolute error; less is better")
        bars = axes.barh(range(len(errors)), list(errors.values()), 0.6)
        for bar, model in zip(bars, errors, strict=True):
            bar.set_color(COLOURS[0] if model == "wakecfd" else _RIVAL)
        axes.bar_label(bars, fmt="%.3f", padding=3, fontsize=8.5)
        axes.set_yticks(range(len(errors)), list(errors))
        axes.margins(x=0.25)
        _title(axes, title)
    return figure


def _coefficient(axes: Axes, study: _Study, key: str) -> None:
    measured, name = read_table(REFERENCE / "ntnu_bt1_performance.csv", ["tsr", key]), key.upper()
    computed = _curve(study, f"{name} of T2")
    axes.plot(computed.x, computed.y, ".-", color=COLOURS[0], linewidth=1.7)
    axes.plot(measured["tsr"], measured[key], "o", color=INK, markersize=3.5, fillstyle="none")
    _finish(axes, f"{name} of the NTNU rotor", "tip-speed ratio", name, ["wakecfd", "measured"])


def _profiles(axes: Axes, study: _Study, quantity: Quantity) -> None:
    for station, colour in zip(_STATIONS, COLOURS, strict=False):
        curve = _curve(study, f"TSR 6, {station}: {quantity.name}")
        axes.plot(curve.x, curve.y, color=colour, linewidth=1.7)
    for station, colour in zip(_STATIONS, COLOURS, strict=False):
        peak = next(s["reference"] for s in study["scores"] if s["name"] == f"TSR 6, {station}: peak {quantity.name}")
        axes.axhline(peak, color=colour, linestyle=":", linewidth=1.2)
    axes.set_xlim(-2, 3.1)
    axes.set_xticks(range(-2, 3))
    for line in axes.lines:
        line.set_clip_box(axes.bbox.shrunk(4 / 5.1, 1))  # which leaves room for the legend
    title = f"{quantity.name[0].upper()}{quantity.name[1:]} at TSR 6; measured peaks dotted"
    _finish(axes, title, "y / R", quantity.label, ["1 D", "3 D", "5 D"])


def _errors(axes: Axes, study: _Study, quantity: Quantity) -> None:
    scores = [score for score in study["scores"] if score["name"].endswith(f"{quantity.name} error")]
    places = np.arange(len(scores))
    for shift, key, colour in ((-0.2, "value", COLOURS[0]), (0.2, "reference", _RIVAL)):
        axes.bar(places + shift, [score[key] for score in scores], 0.38, color=colour)
    names = [score["name"].partition(":")[0].replace(", x", "\n").replace("D", " D") for score in scores[:-1]]
    axes.set_xticks(places, [f"{name}{'*' if name.startswith('TSR 6') else ''}" for name in names] + ["mean"])
    axes.set_xlabel("* the sub-grid constants were fitted here", fontsize=8)
    axes.xaxis.set_label_coords(0.5, -0.18)
    axes.margins(y=0.25)
    unit = "RMS" if quantity is DEFICIT else "RMS of log₁₀"
    _finish(axes, f"Error in {quantity.name}; less is better", None, unit, ["wakecfd", "blind-test LES"], columns=2)


def _curve(study: _Study, plot: str) -> Series:
    return next(Series(curve["label"], curve["x"], curve["y"]) for curve in study["curves"] if curve["plot"] == plot)


def _finish(axes: Axes, title: str, x_label: str | None, y_label: str, legend: list[str], columns: int = 1) -> None:
    _title(axes, title)
    axes.set(xlabel=x_label or axes.get_xlabel(), ylabel=y_label)
    axes.legend(legend, frameon=False, fontsize=8.5, handlelength=1.2, borderpad=0, ncols=columns)


def _title(axes: Axes, title: str) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title(title, loc="left", fontsize=9.5, fontweight="bold", color=INK)

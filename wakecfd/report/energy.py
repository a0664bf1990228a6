"""The report of an annual energy, with its map of losses."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from wakecfd._errors import counted
from wakecfd._types import Array
from wakecfd.case.model import Model
from wakecfd.farm.energy import energy_in
from wakecfd.report.charts import line_chart
from wakecfd.report.drawing.figure import Axes, Box, Figure
from wakecfd.report.drawing.picture import Key, Picture
from wakecfd.report.drawing.scales import GREY, INK, YELLOW_TO_BROWN, ColourMap, Scale
from wakecfd.report.page import PAGE_WIDTH, Badge, HtmlTable, Section, long_table, number, page
from wakecfd.report.wind import exact_directions, wind_section
from wakecfd.results.plots import Plot, Series
from wakecfd.site.directions import angle_difference
from wakecfd.site.rose import WindRose

_CAUSES = {
    "grid": "the correction to the case's grid",
    "directions": "directions",
    "speeds": "speeds",
    "solver": "the solver",
}
_SIZE = 380  # the map's height, in CSS pixels
_MAX_NAMED = 20


def energy_report(data: xr.Dataset, model: Model, rose: WindRose) -> str:
    gross, net = data.gross_MWh.sum().item(), data.net_MWh.sum().item()
    loss = f"wake loss {100 * data.wake_loss.item():z.2f} ± {100 * data.wake_loss_error.item():.2f} %"
    facts: list[str | Badge] = [Badge(f"net AEP {_energy(net)}", "good"), f"gross {_energy(gross)}", loss]
    facts.append(counted(data.sizes["turbine"], "turbine"))
    facts += [Badge(f"{data.failed} solves failed", "bad")] if data.failed else []
    neighbours = [turbine.position for turbine in model.turbines if turbine.neighbour]
    sections = [
        wind_section(data, rose),
        Section("Annual energy production", _totals(data)),
        *([Section("A second opinion", _second_opinion(data))] if "pywake_wake_loss" in data else []),
        Section("The loss by turbine", [_loss_map(data, _losses(data), neighbours)]),
        Section("Farm efficiency", _efficiency(data, exact_directions(rose))),
        Section("Turbines", [_turbines(data)]),
        Section("Numerical error", _errors(data)),
    ]
    return page(data.title, sections, facts=facts, warnings=data.warnings)


def _energy(megawatt_hours: float) -> str:
    return f"{number(megawatt_hours / 1e3)} GWh" if megawatt_hours >= 1e4 else f"{number(megawatt_hours)} MWh"


def _totals(data: xr.Dataset) -> list[str | HtmlTable]:
    total = {name: data[f"{name}_MWh"].sum().item() for name in ("gross", "curtailed", "blockage", "neighbour", "net")}
    wakes = total["gross"] - total["curtailed"] - total["net"]
    losses = [
        ("Stopped or limited", total["curtailed"], data.curtailment_loss),
        ("Wake loss", wakes, data.wake_loss),
        ("of which blockage, at turbines in no wake", total["blockage"], data.blockage_loss),
        ("of which from neighbouring farms", total["neighbour"], data.neighbour_loss),
    ]
    rows = [
        (name, round(energy, 3), round(100 * share.item(), 2)) for name, energy, share in losses if abs(share) > 1e-9
    ]
    return [
        HtmlTable(
            ("", "MWh a year", "Loss (%)"), [("Gross", total["gross"], None), *rows, ("Net", total["net"], None)]
        ),
        "Gross energy is that of each turbine standing alone for 8,760 hours. The wake loss includes any yaw. Blockage "
        "slows the wind ahead of a farm, and a negative figure is a gain from the faster flow beside it; wake models "
        "leave both out. Availability and electrical losses are not included.",
    ]


def _second_opinion(data: xr.Dataset) -> list[str | HtmlTable]:
    rows = [
        (name, data[f"{prefix}net_MWh"].sum().item(), round(100 * data[f"{prefix}wake_loss"].item(), 2))
        for name, prefix in (("wakecfd", ""), (f"PyWake {data.pywake}", "pywake_"))
    ]
    return [
        HtmlTable(("", "Net (MWh a year)", "Wake loss (%)"), rows),
        "PyWake runs the Gaussian model of Niayifar & Porté-Agel (2016), with the same turbines, curtailment, "
        "neighbours, winds and turbulence intensity. That model has no blockage, stability, veer or inversion, and its "
        "turbines all face the wind.",
    ]


def _losses(data: xr.Dataset) -> np.ndarray:
    return 100 * energy_in(data).wake_loss.values


def _efficiency(data: xr.Dataset, exact: Array | None) -> list[str | Picture]:
    known = data.probability.where(data.efficiency.notnull(), 0)
    by_speed = ((data.efficiency * known).sum("direction") / known.sum("direction")).dropna("speed")
    if not by_speed.size:
        return ["The turbines are stopped in every wind of the rose."]
    cost = np.cumsum((known.sum("direction") * data.speed**3 * (1 - by_speed).clip(1e-9)).values)
    speeds = np.unique(by_speed.speed.values[np.searchsorted(cost, cost[-1] * np.array([0.1, 0.5, 0.9]))])
    lines = [
        Series(f"{speed:.3g} m/s", data.direction.values, data.efficiency.sel(speed=speed).values) for speed in speeds
    ]
    if exact is not None:
        nearest = np.abs(angle_difference(exact[:, None], data.direction.values)).argsort(axis=1)[:, :2]
        lines = [
            Series(line.label, exact, np.fmax.reduce(np.take(line.y, nearest), axis=1), "points") for line in lines
        ]
    mean = Series("all directions", by_speed.speed.values, by_speed.values)
    return [
        "The farm's power over that of its turbines standing alone, in a steady wind. The energy weights these by the "
        f"rose, with a spread in direction of σ = {data.sigma:g}°.",
        line_chart(
            Plot("Farm efficiency by direction", "wind from (°)", "farm efficiency", lines), 0.65 * PAGE_WIDTH, 340
        ),
        line_chart(
            Plot("Farm efficiency by speed", "wind speed (m/s)", "farm efficiency", [mean]), 0.34 * PAGE_WIDTH, 340
        ),
    ]


def _turbines(data: xr.Dataset) -> HtmlTable:
    columns = (data.turbine.values, data.gross_MWh.values, data.net_MWh.values, _losses(data).round(2))
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    return long_table(("Turbine", "Gross (MWh)", "Net (MWh)", "Wake loss (%)"), rows, "Every turbine")


def _errors(data: xr.Dataset) -> list[str | HtmlTable]:
    rows = [(_CAUSES[str(part.cause.item())], round(100 * part.item(), 3)) for part in data.error_by_cause]
    return [
        f"The estimate rests on {data.solves} solves, of which {data.fine_solves} are on the case's own grid. "
        "Its error is against solving every wind on that grid. The model's own error comes on top, and the manual's "
        "validation page says how large it has been found. The parts below add as squares.",
        HtmlTable(("From", "Error in the wake loss (percentage points)"), rows),
    ]


def _loss_map(data: xr.Dataset, losses: Array, neighbours: Sequence[tuple[float, float]]) -> Picture:
    """`losses` are in per cent, and `neighbours` are the places (m) of other farms' turbines."""
    figure, box = Figure(PAGE_WIDTH, _SIZE), Box(102, 14, PAGE_WIDTH - 210, _SIZE - 62)
    own, others = np.column_stack([data.x, data.y]), np.reshape(neighbours, (-1, 2))
    every, size = np.vstack([own, others]), np.array([box.width, box.height])
    middle = (every.min(axis=0) + every.max(axis=0)) / 2
    half = size * (0.62 * (np.ptp(every, axis=0) / size).max() or 1)
    (west, south), (east, north) = middle - half, middle + half
    axes = Axes(figure, box, Scale(west, east, "east (m)"), Scale(south, north, "north (m)"))
    span, radius = Scale.fitting(losses, margin=0), float(np.clip(66 / np.sqrt(len(every)), 2, 9))
    colours = ColourMap(YELLOW_TO_BROWN, span.start, span.end)
    axes.dots(others, radius, "none", GREY)
    axes.dots(own, radius, colours.colours(losses), INK)
    if len(own) <= _MAX_NAMED:
        for name, place in zip(data.turbine.values, own, strict=True):
            axes.label(str(name), place, radius + 9)
    figure.colour_bar(Box(figure.width - 90, box.top, 13, box.height), colours)
    numbers = {"turbine": data.turbine.values, "east (m)": own[:, 0], "north (m)": own[:, 1], "wake loss (%)": losses}
    legend = [Key("neighbours", GREY, "points")] if neighbours else []
    return Picture(figure, "Wake loss (%) of each turbine", legend, [numbers])

"""The report of an annual energy, with its wind rose and its map of losses."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from wakecfd._errors import counted
from wakecfd._types import Array
from wakecfd.case.model import Model
from wakecfd.farm.energy import energy_in
from wakecfd.report.charts import line_chart
from wakecfd.report.drawing.figure import Axes, Box, Figure, add, write
from wakecfd.report.drawing.picture import Key, Picture
from wakecfd.report.drawing.scales import FAINT, GREY, INK, YELLOW_TO_BLUE, YELLOW_TO_BROWN, ColourMap, Scale
from wakecfd.report.page import PAGE_WIDTH, Badge, HtmlTable, Section, long_table, number, page
from wakecfd.results.plots import Plot, Series
from wakecfd.site.directions import angle_difference
from wakecfd.site.rose import WindRose

_CAUSES = {
    "grid": "the correction to the case's grid",
    "directions": "directions",
    "speeds": "speeds",
    "solver": "the solver",
}
_SIZE, _RADIUS = 380, 160  # of the rose, in CSS pixels
_SECTORS, _SPEED_CLASSES = 36, len(YELLOW_TO_BLUE)
_NARROW = 2.0  # degrees
_MAX_NAMED = 20


def energy_report(data: xr.Dataset, model: Model, rose: WindRose) -> str:
    gross, net = data.gross_MWh.sum().item(), data.net_MWh.sum().item()
    loss = f"wake loss {100 * data.wake_loss.item():z.2f} ± {100 * data.wake_loss_error.item():.2f} %"
    facts: list[str | Badge] = [Badge(f"net AEP {_energy(net)}", "good"), f"gross {_energy(gross)}", loss]
    facts.append(counted(data.sizes["turbine"], "turbine"))
    facts += [Badge(f"{data.failed} solves failed", "bad")] if data.failed else []
    neighbours = [turbine.position for turbine in model.turbines if turbine.neighbour]
    exact = _exact_directions(rose)
    maps = [_wind_rose(data, exact), _loss_map(data, _losses(data), neighbours)]
    sections = [
        Section("Annual energy production", _totals(data)),
        Section("The wind, and the loss by turbine", maps),
        Section("Farm efficiency", _efficiency(data, exact)),
        Section("Turbines", [_turbines(data)]),
        Section("Numerical error", _errors(data)),
    ]
    return page(data.title, sections, facts=facts, warnings=data.warnings)


def _exact_directions(rose: WindRose) -> Array | None:
    """Those of a rose that has a few narrow winds, and not sectors."""
    blowing = rose.probability > 0
    return rose.directions[blowing] if blowing.sum() <= _SECTORS and rose.widths[blowing].max() <= _NARROW else None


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


def _wind_rose(data: xr.Dataset, exact: Array | None) -> Picture:
    petals = np.arange(_SECTORS) * 360 / _SECTORS if exact is None else exact
    shares, keys = _shares(data, petals)
    figure, reach = Figure(_SIZE, _SIZE), Scale(0, 1.05 * shares.sum(axis=0).max())
    rose = add(figure.root, "g", transform=f"translate({_SIZE / 2} {_SIZE / 2})")
    rings = {_RADIUS * float(reach.fraction(value)): text for value, text in reach.ticks(5).items() if value}
    add(rose, "path", d=f"M{-_RADIUS} 0H{_RADIUS}M0 {-_RADIUS}V{_RADIUS}", stroke=FAINT)
    for radius in (*rings, _RADIUS):
        add(rose, "circle", r=radius, fill="none", stroke=GREY if radius == _RADIUS else FAINT)
    half = 0.9 * np.pi / _SECTORS
    for key, radii in zip(keys[::-1], _RADIUS * reach.fraction(shares.cumsum(axis=0))[::-1], strict=True):
        for direction, r in zip(petals, radii, strict=True):
            x, y = r * np.sin(half), -r * np.cos(half)
            wedge = f"M0 0L{-x:.1f} {y:.1f}A{r:.1f} {r:.1f} 0 0 1 {x:.1f} {y:.1f}z"
            add(rose, "path", d=wedge, fill=key.colour, transform=f"rotate({direction:g})")
    for radius, text in rings.items():
        write(rose, text, 0.38 * radius, -0.92 * radius)
    for name, (x, y) in zip("NESW", (_RADIUS + 14) * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]), strict=True):
        write(rose, name, x, y)
    title = f"Share of the time (%) in winds that can turn the turbines. The rose has {data.rose}"
    rows = zip(keys, shares, strict=True)
    return Picture(
        figure, title, keys, [{"speed": k.label, "wind from (°)": petals, "time (%)": row} for k, row in rows]
    )


def _shares(data: xr.Dataset, petals: Array) -> tuple[Array, list[Key]]:
    """Percentages of the time by class of speed and by the nearest petal (degrees), and the classes' legend."""
    sector = np.abs(angle_difference(data.direction.values[:, None], petals)).argmin(axis=1)
    shares, speeds = 100 * data.probability.values, data.speed.values
    typical = speeds[np.searchsorted(np.cumsum(shares.sum(axis=0)), 0.95 * shares.sum())]
    step = float(f"{typical / (_SPEED_CLASSES - 1):.1g}")
    classes, rows, keys = np.minimum(speeds // step, _SPEED_CLASSES - 1).astype(int), [], []
    for n in np.unique(classes):
        rows.append(np.bincount(sector, shares[:, classes == n].sum(axis=1), len(petals)))
        label = f"{n * step:g} to {(n + 1) * step:g} m/s" if n < _SPEED_CLASSES - 1 else f"over {n * step:g} m/s"
        keys.append(Key(label, YELLOW_TO_BLUE[n], "area"))
    return np.array(rows), keys


def _loss_map(data: xr.Dataset, losses: Array, neighbours: Sequence[tuple[float, float]]) -> Picture:
    """`losses` are in per cent, and `neighbours` are the places (m) of other farms' turbines."""
    figure, box = Figure(PAGE_WIDTH - _SIZE - 20, _SIZE), Box(102, 14, PAGE_WIDTH - _SIZE - 230, _SIZE - 62)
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

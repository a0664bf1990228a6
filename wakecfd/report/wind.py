"""What was understood of a wind climate, its rose and its speeds."""

import re

import numpy as np
import xarray as xr

from wakecfd._types import Array
from wakecfd.farm.energy import wind_in
from wakecfd.report.charts import line_chart
from wakecfd.report.drawing.figure import Figure, add, write
from wakecfd.report.drawing.picture import Key, Picture
from wakecfd.report.drawing.scales import FAINT, GREY, YELLOW_TO_BLUE, Scale
from wakecfd.report.page import PAGE_WIDTH, Block, HtmlTable, Section
from wakecfd.results.plots import Plot, Series
from wakecfd.site.rose import WindRose, joint_probability, speed_bins, weibull_fit

_SIZE, _RADIUS = 380, 160  # of the rose, in CSS pixels
_SECTORS, _SPEED_CLASSES = 36, len(YELLOW_TO_BLUE)
_NARROW = 2.0  # degrees


def wind_section(data: xr.Dataset, rose: WindRose | None) -> Section:
    if rose is None or (wind := wind_in(data)) is None:
        return Section("The wind", [])
    *lines, at_hubs = (
        re.sub(r"^\w+", lambda word: word[0].replace("_", " ").capitalize(), each) for each in wind["lines"]
    )
    blocks: list[Block] = [f"{at_hubs}.", HtmlTable(("What was understood",), [(line,) for line in lines])]
    return Section("The wind", [*blocks, _wind_rose(rose), *_speeds(rose)])


def exact_directions(rose: WindRose) -> Array | None:
    """Those of a rose that has a few narrow winds, and not sectors."""
    blowing = rose.probability > 0
    return rose.directions[blowing] if blowing.sum() <= _SECTORS and rose.widths[blowing].max() <= _NARROW else None


def _speeds(rose: WindRose) -> list[Picture]:
    speeds, within = speed_bins(rose)
    if (fit := weibull_fit(rose)) is None:
        return []
    # Bins of the rose's own width where those are wider, so that none is empty between them.
    width = max(float(np.round(np.median(np.diff(speeds)))), 1.0)
    start = speeds[0] % width - width / 2 if np.allclose(np.diff(speeds), width) else 0.0
    shares = 100 * np.bincount(((speeds - start) // width).astype(int), rose.probability @ within) / width
    shares = shares[: np.flatnonzero(shares > 1e-3 * shares.max())[-1] + 1]
    curve = np.linspace(0.1, start + width * len(shares), 200)
    series = [
        Series("the climate", start + width * (np.arange(len(shares)) + 0.5), shares, "points"),
        Series(f"Weibull fit with A = {fit.scale:.2f} m/s and k = {fit.shape:.2f}", curve, 100 * fit.density(curve)),
    ]
    plot = Plot("Speeds at the climate's own height", "wind speed (m/s)", "time (% per m/s)", series)
    return [line_chart(plot, PAGE_WIDTH - _SIZE - 20, _SIZE)]


def _wind_rose(winds: WindRose) -> Picture:
    petals = np.arange(_SECTORS) * 360 / _SECTORS if (exact := exact_directions(winds)) is None else exact
    shares, keys = _shares(winds, petals)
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
    title = "Share of the time (%) by direction"
    rows = zip(keys, shares, strict=True)
    return Picture(
        figure, title, keys, [{"speed": k.label, "wind from (°)": petals, "time (%)": row} for k, row in rows]
    )


def _shares(rose: WindRose, petals: Array) -> tuple[Array, list[Key]]:
    """Percentages of the time by class of speed and by petal (degrees), and the classes' legend."""
    speeds, joint = joint_probability(rose, petals)
    shares = 100 * joint
    typical = speeds[np.searchsorted(np.cumsum(shares.sum(axis=0)), 0.95 * shares.sum())]
    step = float(f"{max(typical, 1) / (_SPEED_CLASSES - 1):.1g}")
    classes, rows, keys = np.minimum(speeds // step, _SPEED_CLASSES - 1).astype(int), [], []
    for n in np.unique(classes):
        rows.append(shares[:, classes == n].sum(axis=1))
        label = f"{n * step:g} to {(n + 1) * step:g} m/s" if n < _SPEED_CLASSES - 1 else f"over {n * step:g} m/s"
        keys.append(Key(label, YELLOW_TO_BLUE[n], "area"))
    return np.array(rows), keys

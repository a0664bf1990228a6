"""The report of a grid study."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wakecfd._units import prefix_for
from wakecfd.actuator.loads import geometry_of
from wakecfd.case.checks import cells_across
from wakecfd.flow.grid import Grid
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.report.charts import line_chart
from wakecfd.report.cross_planes import wake_picture
from wakecfd.report.drawing.picture import Picture
from wakecfd.report.methods import methods_of_run, paragraphs, references
from wakecfd.report.page import Badge, Block, Cell, HtmlTable, Section, page
from wakecfd.results.comparing import QUANTITIES
from wakecfd.results.plots import PlanePlot, Plot, Series
from wakecfd.results.profiles import CrossPlane
from wakecfd.results.wake_plots import profile_plot, wake_plot
from wakecfd.studies.grids.richardson import SAFETY, Convergence
from wakecfd.studies.grids.study import GRIDS, ComparedProfile, GridResults

_UNITS = {"power": "W", "thrust": "N", "wind_speed": "m/s", "centre_speed": "m/s"}
_MAX_CHARTS = 6
_METHOD = (
    "The observed order p and the grid convergence index (GCI) follow Celik et al. (2008). The ratio r of the cells' "
    f"sizes is from their counts, and the index is {SAFETY:g} times the last change over rᵖ − 1, as a share of the "
    "fine grid's value. It is given only where the changes have one sign and shrink. Profiles are sampled at the same "
    "points on every grid, by cubic interpolation: within 2 R of the axis, or from 1 to 15 D along it. A whole profile "
    "has one order, from the RMS changes of its monotonic points, if those are the majority. The paragraphs below "
    "describe the fine grid."
)


def grid_report(study: GridResults) -> str:
    fine, counts = study.solutions[-1], Counter(each.behaviour for each in study.quantities.values())
    facts: list[str | Badge] = [f"{', '.join(f'{each.cells:,}' for each in study.solutions)} cells"]
    facts += [f"{count} {behaviour}" for behaviour, count in counts.items()]
    methods = Section("Methods", paragraphs({"Grid study": _METHOD} | methods_of_run(fine)))
    sections = [
        Section("Grids", [_grids(study)]),
        Section("Convergence", [_quantities(study), *_trends(study)]),
        Section("Profiles", _profiles(study)),
        methods,
        references(methods),
    ]
    title = f"{fine.case.name}: a grid study" if fine.case.name else "A grid study"
    return page(title, sections, facts=facts, warnings=study.warnings)


def _grids(study: GridResults) -> HtmlTable:
    rows = []
    for name, solution, ratio in zip(GRIDS, study.solutions, (*study.ratios, None), strict=True):
        grid, shape = Grid(*solution.faces), " × ".join(map(str, solution.p.shape))
        across = min((cells_across(grid, geometry_of(t)) for t in solution.turbines), default=None)
        residual = f"{solution.residuals['velocity_change'][-1]:.1e}"
        rows.append((name, shape, solution.cells, across and round(across, 1), ratio, solution.iterations, residual))
    header = ("Grid", "Shape", "Cells", "Cells per diameter", "Ratio to the next", "Iterations", "Last change / U∞")
    return HtmlTable(header, rows)


def _in_units(name: str, each: Convergence) -> tuple[str, float]:
    """A quantity's label, and the size of the unit in it."""
    unit = _UNITS.get(name.rpartition(".")[2])
    size, prefix = prefix_for([each.fine])
    return (f"{name} ({prefix}{unit})", size) if unit else (name, 1.0)


def _quantities(study: GridResults) -> HtmlTable:
    rows: list[list[Cell]] = []
    for name, each in study.quantities.items():
        label, size = _in_units(name, each)
        coarse, medium, fine, limit = (v and v / size for v in (each.coarse, each.medium, each.fine, each.extrapolated))
        order, index = each.order and round(each.order, 2), each.gci and float(f"{100 * each.gci:.2g}")
        spread = each.fine and float(f"{100 * np.ptp([each.coarse, each.medium, each.fine]) / abs(each.fine):.2g}")
        rows.append([label, coarse, medium, fine, spread, order, limit, index, each.remark])
    header = ("Quantity", "Coarse", "Medium", "Fine", "Range (%)", "Order", "Extrapolated", "GCI (%)", "")
    return HtmlTable(header, rows)


def _trends(study: GridResults) -> Iterator[Picture]:
    sizes = np.array([study.ratios[0] * study.ratios[1], study.ratios[1], 1.0])
    for name in [name for name in study.quantities if name.rpartition(".")[2] in _UNITS][:_MAX_CHARTS]:
        each = study.quantities[name]
        label, size = _in_units(name, each)
        series = [Series("solved", sizes, np.array([each.coarse, each.medium, each.fine]) / size)]
        if each.order and each.gci and each.extrapolated:
            finer = np.linspace(0, sizes[0], 40)
            trend = each.extrapolated + (each.fine - each.extrapolated) * finer**each.order
            series.append(Series(f"order {each.order:.2g}", finer, trend / size, "dashed"))
            series.append(Series("GCI", [1], [each.fine / size], "points", abs(each.gci * each.fine) / size))
        yield line_chart(Plot(f"{name}: {each.behaviour}", "cell size / finest", label, series))


def _profiles(study: GridResults) -> list[Block]:
    rows: list[list[Cell]] = []
    pictures = []
    for name, compared in study.profiles.items():
        for key, each in compared.quantities.items():
            title, widest = f"{name}: {QUANTITIES[key].name}", each.order and float(f"{np.nanmax(each.band):.2g}")
            rows.append([title, round(100 * each.share), each.order and round(each.order, 2), widest, each.remark])
            pictures.append(wake_picture(_overlay(title, key, compared, study.solutions[-1].measured.get(name, ()))))
    header = ("Profile", "Monotonic points (%)", "Order", "Widest band", "")
    words = "The band is the index times the fine grid's value. It is drawn only at the monotonic points."
    return [words, HtmlTable(header, rows), *pictures] if rows else []


def _overlay(title: str, key: str, compared: ComparedProfile, measured: Sequence[Measurement]) -> Plot | PlanePlot:
    """Planes stand side by side. Lines share a chart with their measurements, and the finest has its band."""
    profiles, convergence = dict(zip(GRIDS, compared.profiles, strict=True)), compared.quantities[key]
    if isinstance(compared.profiles[0], CrossPlane):
        return wake_plot(title, QUANTITIES[key], profiles)
    plot = profile_plot(title, QUANTITIES[key], profiles, measured)
    coarse, medium, fine, *points = plot.series
    fine = replace(fine, label="fine ± GCI", uncertainty=convergence.band) if convergence.order else fine
    return replace(plot, series=[coarse, medium, fine, *points])

"""Wake steering in pairs and in a row of five, against SOWFA's LES."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from wakecfd._folders import STUDIES
from wakecfd._types import Array
from wakecfd.formats.tables.columns import Column
from wakecfd.formats.tables.table import Table, read_table
from wakecfd.results.plots import Plot, Series
from wakecfd.studies.findings import IN_VIEW, OURS, Findings, score_among
from wakecfd.studies.plan import Inputs, Plan, SolutionOf

_DIAMETER, _HUB_HEIGHT = 126.0, 90.0  # m
_INTENSITIES = {"low": 0.065, "high": 0.09}  # streamwise
_SPACINGS = (5, 7, 10)  # diameters
_COLUMNS = (Column("case", text=True), Column("inflow", text=True), "x_m", "y_m", "yaw_deg", "power_kW")


class _Run(NamedTuple):
    """Turbines `spacing` diameters apart, each `offset` diameters to the left of the one before, with these `yaws`."""

    inflow: str
    spacing: float
    offset: float
    yaws: tuple[int, ...]

    @property
    def label(self) -> str:
        yaws = ", ".join(f"{yaw}°" for yaw in self.yaws)
        return f"{self.inflow} turbulence, {self.spacing:g} D apart, {self.offset:g} D aside, yaw {yaws}"

    def overrides(self) -> dict[str, Any]:
        step = _DIAMETER * np.array([self.spacing, self.offset])
        turbines = [{"position": (n * step).tolist(), "yaw": yaw} for n, yaw in enumerate(self.yaws)]
        return {"turbines": turbines, "inflow.streamwise_turbulence_intensity": _INTENSITIES[self.inflow]}

    def unyawed(self) -> "_Run":
        return self._replace(yaws=(0,) * len(self.yaws))


def _pair(inflow: str, spacing: float, offset: float) -> list[_Run]:
    """Steered away from the second turbine, and its mirror image."""
    return [_Run(inflow, spacing, side * offset + 0.0, (side * 20, 0)) for side in (1, -1)]


def _row(yawed: int) -> _Run:
    return _Run("low", 6, 0.0, (25,) * yawed + (0,) * (5 - yawed))


_PAIRS = {
    (inflow, spacing, words): _pair(inflow, spacing, offset)
    for (words, offset), inflow, spacing in product((("in line", 0), ("offset", 0.5)), _INTENSITIES, _SPACINGS)
}
_ROWS = {yawed: _row(yawed) for yawed in range(1, 5)}


def steered_rows(inputs: Inputs) -> Plan:
    findings = Findings(
        "Steered pairs and rows against LES",
        "NREL 5 MW turbines at 8.39 m/s, as discs in a wind with veer, against SOWFA's actuator lines. Pairs stand "
        "in line or half a diameter aside, in streamwise turbulence of 6.5 % (low) and 9 % (high), and the first is "
        "yawed by 20°. The LES's inflow is uneven, so each gain is the mean of a pair and its mirror image. The row "
        "has five turbines 6 D apart in the low turbulence, of which the first few are yawed by 25°.",
        fitted=IN_VIEW,
    )
    curves = inputs.file("formats/power_curves/NREL_Reference_5MW_126.csv", "the turbine's power and CT", findings)
    own = {"diameter": _DIAMETER, "hub_height": _HUB_HEIGHT, "curves": str(curves.resolve())} if curves else None
    steered = [*(run for pair in _PAIRS.values() for run in pair), *_ROWS.values()]
    runs = dict.fromkeys(each for run in steered for each in (run.unyawed(), run))
    path, turbine = STUDIES / "cases" / "sowfa_row.yaml", {"turbine_type": own} if own else {}
    cases = {run.label: inputs.case(path, turbine | run.overrides()) for run in runs}
    published: dict[_Run, Array] = {}
    for name, size in (("pairs", 2), ("row_of_five", 5)):
        if file := inputs.file(f"sowfa_pairs_and_row/{name}.csv", "a CSV with a row for each turbine", findings):
            published |= _by_run(read_table(file, _COLUMNS), [run for run in runs if len(run.yaws) == size])

    def assess(solution_of: SolutionOf) -> None:
        ours = {run: np.array([turbine.power for turbine in solution_of.turbines(run.label)]) for run in runs}
        models = {OURS: ours} | ({"LES": published} if len(published) == len(runs) else {})

        def score(name: str, figure: Callable[[Mapping[_Run, Array]], float]) -> None:
            findings.scores.append(score_among(name, {model: figure(p) for model, p in models.items()}, source="LES"))

        for (inflow, spacing, words), pair in _PAIRS.items():
            score(f"Pair {words} at {spacing} D, {inflow} turbulence: gain (%)", partial(_gain, pair))
        for yawed, row in _ROWS.items():
            score(f"Row of five, {yawed} yawed: gain (%)", partial(_gain, [row]))
        score("Row of five without yaw: second turbine's P / P₁", lambda power: power[_row(0)][1] / power[_row(0)][0])
        for title, row in (("The row without yaw", _row(0)), ("The row with three turbines yawed", _row(3))):
            series = [
                Series(model, np.arange(1.0, 6), power[row] / power[_row(0)][0], "line" if model == OURS else "points")
                for model, power in models.items()
            ]
            findings.plots.append(Plot(title, "turbine in the row", "P / P₁ without yaw", series))

    return Plan(findings, cases, assess)


def _gain(runs: list[_Run], power: Mapping[_Run, Array]) -> float:
    """From steering, in per cent, as a mean over the runs."""
    return 100 * float(np.mean([power[run].sum() / power[run.unyawed()].sum() - 1 for run in runs]))


def _by_run(table: Table, wanted: list[_Run]) -> dict[_Run, Array]:
    """Each turbine's power. Yaw is matched to the nearest degree."""
    table = table.take(np.argsort(table["x_m"], kind="stable").tolist())
    names, found = np.array(table.texts["case"]), {}
    for rows in (np.flatnonzero(names == name) for name in np.unique(names)):
        spacing, offset = (round(float(np.diff(table[key][rows]).mean()) / _DIAMETER, 1) for key in ("x_m", "y_m"))
        yaws = tuple(round(yaw) for yaw in table["yaw_deg"][rows])
        found[_Run(table.texts["inflow"][rows[0]], spacing, offset, yaws)] = table["power_kW"][rows]
    if lacking := [run for run in wanted if run not in found]:
        raise table.error(f"there is no run with {lacking[0].label}", None, "Give the whole published table.")
    return {run: found[run] for run in wanted}

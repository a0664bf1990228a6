"""A farm of 160 turbines under an inversion, against LES."""

from itertools import product

import numpy as np

from wakecfd._folders import STUDIES
from wakecfd._types import Array
from wakecfd.results.plots import Plot, Series
from wakecfd.studies.farms.power import cases_by_direction, model_series, power_by_model, rivals_note, row_error
from wakecfd.studies.findings import OURS, Findings, Score, score_among
from wakecfd.studies.plan import Inputs, Plan, SolutionOf

_ROWS, _ACROSS, _SPACING = 16, 10, 990.0  # m: five diameters each way, and every other row is moved by half of it
_INVERSIONS = (2, 5, 8)  # K
_WEST = np.array([270.0])


def lanzilao_meyers(inputs: Inputs) -> Plan:
    turbines = [
        {"position": [_SPACING * row, _SPACING * (place + row % 2 / 2)], "loading": "uniform"}
        for row, place in product(range(_ROWS), range(_ACROSS))
    ]
    case = inputs.case(STUDIES / "cases" / "lanzilao_meyers.yaml", {"turbines": turbines})
    findings = Findings(
        "A 1.6 GW farm against LES",
        "Sixteen staggered rows of ten turbines, under inversions of 2, 5 and 8 K at 1000 m with 4 K/km above "
        "(Lanzilao & Meyers 2024). The three inflows agree at the hub within 0.2 % in speed, and we have no gravity "
        "waves, so one solution, in a boundary layer of that depth under a rigid lid, stands for all three. Their "
        "differences show what those waves do. Wake efficiency is the farm's mean power over the front row's. The "
        "LES's density is not given, so its powers are compared as if it were 1.225 kg/m³. "
        f"{rivals_note()}",
    )
    names = {kelvin: f"H1000-C{kelvin}-G4_kW" for kelvin in _INVERSIONS}
    les = inputs.table(
        "lanzilao_meyers/turbine_power.csv", ("x_m", "y_m", *names.values()), findings, len(turbines), keys=2
    )

    megawatts = {kelvin: les[name] / 1e3 for kelvin, name in names.items()} if les else {}
    published = {kelvin: _by_row(power) for kelvin, power in megawatts.items()}

    def assess(solution_of: SolutionOf) -> None:
        farms, place = power_by_model(case, _WEST, solution_of), 1.0 + np.arange(_ROWS)
        ratios = {model: _by_row(farm.power[0]) for model, farm in farms.items()}
        series, efficiency = model_series(place, ratios), {model: float(r.mean()) for model, r in ratios.items()}
        for kelvin, theirs in published.items():
            label = f"Inversion of {kelvin} K"
            series.append(Series(f"LES with {kelvin} K", place, theirs, "points"))
            errors = {model: row_error(ratio, theirs) for model, ratio in ratios.items()}
            findings.scores += [
                score_among(f"{label}: wake efficiency", efficiency | {"LES": float(theirs.mean())}, source="LES"),
                score_among(f"{label}: error in P / P₁", errors),
            ]
            for subject, turbines in (("the front row", slice(_ACROSS)), ("the farm", slice(None))):
                ours, given = farms[OURS].power[0, turbines].sum() / 1e6, megawatts[kelvin][turbines].sum()
                findings.scores.append(Score(f"{label}: power of {subject} (MW)", ours, given, source="LES"))
        if not les:
            findings.scores.append(score_among("Wake efficiency", efficiency))
        findings.plots.append(Plot("Power by row", "row", "P / P₁", series))

    return Plan(findings, cases_by_direction(case, _WEST), assess)


def _by_row(power: Array) -> Array:
    """Each row's power over the first's."""
    rows = power.reshape(_ROWS, _ACROSS).mean(axis=1)
    return rows / rows[0]

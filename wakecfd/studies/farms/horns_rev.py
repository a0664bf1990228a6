"""Horns Rev 1, against its measured rows and against LES."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from wakecfd._folders import CASES
from wakecfd._types import Array, Indices
from wakecfd.case.model import Model
from wakecfd.case.resolve import resolve
from wakecfd.farm.overlap import unwaked, wake_overlap
from wakecfd.formats.tables.columns import Column
from wakecfd.results.plots import Plot, Series
from wakecfd.site.directions import Frame
from wakecfd.studies.farms.power import (
    STEP,
    FarmPower,
    cases_by_direction,
    directions_about,
    model_series,
    power_by_model,
    rivals_note,
    row_error,
)
from wakecfd.studies.findings import CLOSURE_FITTED, OURS, Findings, score_among
from wakecfd.studies.plan import Inputs, Plan, SolutionOf
from wakecfd.turbine.performance import LoneLoads

_CASE = CASES / "horns_rev.yaml"
_LES_INFLOW = {"inflow.streamwise_turbulence_intensity": 0.077}
_INDEX = np.arange(80).reshape(10, 8)  # the layout is listed column by column from the west, each from the north
_CENTRES, _HALF_WIDTHS = (270, 222, 312), (5, 10, 15)


def lines_along(direction: int) -> Indices:
    """Turbines by line and place: the six inner rows, or the first five on the nine diagonals that have five."""
    if direction == 270:
        return _INDEX.T[1:-1]
    index = _INDEX if direction == 312 else _INDEX[:, ::-1]
    return np.array([index.diagonal(offset)[:5] for offset in range(-5, 4)])


def relative_power(farm: FarmPower, centre: int, half_width: int, sigma: float | Array) -> Array:
    """P / P₁ along the lines that the wind from `centre` follows."""
    along = farm.in_sector(centre, half_width, sigma)[lines_along(centre)].mean(axis=0)
    return along / along[0]


def rows(inputs: Inputs) -> Plan:
    case = inputs.case(_CASE)
    positions = np.array([turbine.position for turbine in resolve(case).turbines])
    # The direction was measured at turbine 6, and is less certain further from it.
    published = np.hypot(2.1 + 0.00035 * np.linalg.norm(positions - positions[6], axis=1), 2.5)
    sigma = published if inputs.sigma is None else inputs.sigma
    spread = "that grows with the distance from the wind vane" if inputs.sigma is None else f"of σ = {sigma:g}°"
    directions = directions_about(270, 3, float(np.max(sigma)))
    findings = Findings(
        "Horns Rev 1: the rows at 270°",
        "Power along the six inner rows at 8 m/s and 270° ± 2.5°. The measured direction is uncertain, so power is "
        f"averaged with a Gaussian {spread}, and then over 267° to 273°, after van der Laan et al. (2015, "
        f"doi:10.1002/we.1804) and PyWake's validation report. Bars are standard errors. {rivals_note()}",
        fitted="No constant was fitted to these rows, but the closure was fitted to wider sectors of the same farm.",
    )
    stem, place = "atmosphere/Hornsrev1_wd270_InnerRowMean", np.arange(1.0, 11)
    columns = ("turbine", "P_over_P1", Column("std_error", required=False))
    measured = inputs.table(f"{stem}_data.csv", columns, findings, rows=len(place))
    rans = inputs.table(f"{stem}_RANS.csv", ("turbine", "P_over_P1_gauss_avg"), findings, rows=len(place))

    def assess(solution_of: SolutionOf) -> None:
        farms = power_by_model(case, directions, solution_of)
        ratios = {model: relative_power(farm, 270, 3, sigma) for model, farm in farms.items()}
        ratios |= {"EllipSys3D": rans["P_over_P1_gauss_avg"]} if rans else {}
        series, means = model_series(place, ratios), {model: float(p[1:].mean()) for model, p in ratios.items()}
        if measured:
            bars = measured.numbers.get("std_error", 0.0)
            series.append(Series("measured", place, measured["P_over_P1"], "points", bars))
            errors = {model: row_error(ratio, measured["P_over_P1"]) for model, ratio in ratios.items()}
            findings.scores.append(score_among("Mean miss in P / P₁, turbines 2 to 10", errors))
            means["measured"] = float(measured["P_over_P1"][1:].mean())
        findings.scores.append(score_among("Mean P / P₁, turbines 2 to 10", means, source="measured"))
        total = model_series(directions, {model: farm.power.sum(axis=1) / 1e6 for model, farm in farms.items()})
        findings.plots += [
            Plot("Power along the inner rows", "turbine in the row", "P / P₁", series),
            Plot("The farm before averaging", "wind direction (°)", "power (MW)", total),
        ]

    return Plan(findings, cases_by_direction(case, directions), assess)


def sectors(inputs: Inputs) -> Plan:
    case, sigma = inputs.case(_CASE, _LES_INFLOW), inputs.spread
    directions = np.unique([directions_about(centre, max(_HALF_WIDTHS), sigma) for centre in _CENTRES])
    findings = Findings(
        "Horns Rev 1: three directions in three sectors",
        "Power along the rows (270°) and the diagonals (222° and 312°) at 8 m/s and a streamwise turbulence intensity "
        "of 7.7 %, against the measurements and the LES in Wu & Porté-Agel (2015). Each model's power, but not the "
        f"LES's, is averaged with a Gaussian of σ = {sigma:g}° before the sector's mean is taken. Bars show the "
        f"0.005 of digitising; the measurements' own uncertainty is not given. {rivals_note()}",
        fitted=CLOSURE_FITTED,
    )
    names = [f"{who}_pm{width}_P_over_P1" for who, width in product(("measured", "les"), _HALF_WIDTHS)]
    tables = {
        centre: inputs.table(f"horns_rev/rows_wd{centre}.csv", ("position", *names), findings, rows=count)
        for centre, count in zip(_CENTRES, (8, 5, 5), strict=True)
    }

    def assess(solution_of: SolutionOf) -> None:
        farms, errors = power_by_model(case, directions, solution_of), []
        for (centre, table), width in product(tables.items(), _HALF_WIDTHS):
            label = f"{centre}° ± {width}°"
            ratios = {model: relative_power(farm, centre, width, sigma)[:8] for model, farm in farms.items()}
            ratios |= {"LES": table[f"les_pm{width}_P_over_P1"]} if table else {}
            place = 1.0 + np.arange(len(ratios[OURS]))
            series = model_series(place, ratios)
            if table:
                measured = table[f"measured_pm{width}_P_over_P1"]
                series.append(Series("measured", place, measured, "points", 0.005))
                errors.append({model: row_error(ratio, measured) for model, ratio in ratios.items()})
                findings.scores.append(score_among(f"{label}: error in P / P₁", errors[-1]))
            findings.plots.append(Plot(label, "turbine in the line", "P / P₁", series))
        if all(tables.values()):
            means = {model: float(np.mean([error[model] for error in errors])) for model in errors[0]}
            findings.scores.append(score_among("Sector error", means, "The mean of the nine."))

    return Plan(findings, cases_by_direction(case, directions), assess)


def efficiency(inputs: Inputs) -> Plan:
    case = inputs.case(_CASE, _LES_INFLOW)
    # Half a turn, since the layout is the same from the opposite side. They include the directions of the sectors.
    directions = np.concatenate([np.arange(174.0, 291, STEP), np.arange(292.0, 353, STEP)])
    findings = Findings(
        "Horns Rev 1: efficiency by direction",
        "The farm's power over that of as many lone turbines, at 8 m/s and a streamwise turbulence intensity of "
        "7.7 %, against the LES of Porté-Agel, Wu & Chen (2013). Its wind had a fixed direction, so no spread is "
        "applied. It is interpolated to our directions; its own are uncertain by 0.4°. At 270° its efficiency is the "
        "mean of its rows' P / P₁, so it counts no blockage. Each model's power is therefore also taken over that of "
        f"its own unwaked turbines. {rivals_note()}",
        fitted="No constant was fitted to this LES's efficiency, but the closure was fitted to its row at 270°.",
    )
    les = inputs.table("horns_rev/les_efficiency_by_direction.csv", ("direction_deg", "efficiency"), findings)

    def mean(values: Array) -> float:
        return float(np.average(values, weights=np.gradient(directions)))

    def assess(solution_of: SolutionOf) -> None:
        farms, model = power_by_model(case, directions, solution_of), resolve(case)
        gross = LoneLoads().gross(model.turbines, model.fluid, np.array([case.inflow.speed])).sum()
        free = np.array([_unwaked(model, direction) for direction in directions])
        of_lone = {name: farm.power.sum(axis=1) / gross for name, farm in farms.items()}
        of_unwaked = {
            name: farm.power.mean(axis=1) / farm.power.mean(axis=1, where=free) for name, farm in farms.items()
        }
        theirs = {"LES": np.interp(directions, les["direction_deg"], les["efficiency"])} if les else {}
        for words, shares in (("", of_lone), (", over the unwaked turbines", of_unwaked)):
            series = model_series(directions, shares)
            if les:
                series.append(Series("LES", les["direction_deg"], les["efficiency"], "points"))
                errors = {name: mean(np.abs(share - theirs["LES"])) for name, share in shares.items()}
                findings.scores.append(score_among(f"Mean absolute difference from the LES{words}", errors))
            for title, statistic in (("Mean efficiency", mean), ("Least efficiency", np.min)):
                values = {name: float(statistic(share)) for name, share in (shares | theirs).items()}
                findings.scores.append(score_among(title + words, values, source="LES"))
            findings.plots.append(Plot(f"Efficiency by direction{words}", "wind direction (°)", "efficiency", series))

    return Plan(findings, cases_by_direction(case, directions), assess)


def _unwaked(model: Model, direction: float) -> NDArray[np.bool_]:
    places = np.array([(*turbine.position, turbine.hub[2]) for turbine in model.turbines])
    diameters = np.array([turbine.diameter for turbine in model.turbines])
    return unwaked(wake_overlap(Frame(direction=direction).to_flow(places), diameters))

"""Lillgrund, against its measured rows and EllipSys3D."""

import numpy as np

from wakecfd._folders import CASES
from wakecfd.formats.tables.columns import Column
from wakecfd.formats.tables.table import Table
from wakecfd.results.plots import Plot, Series
from wakecfd.studies.farms.power import (
    cases_by_direction,
    directions_about,
    model_series,
    power_by_model,
    rivals_note,
    row_error,
)
from wakecfd.studies.findings import CLOSURE_FITTED, Findings, score_among
from wakecfd.studies.plan import Inputs, Plan, SolutionOf

# Indices into the layout, by wind direction and row. None is a gap in the row.
ROWS: dict[tuple[int, str], tuple[int | None, ...]] = {
    (222, "B"): (14, 13, 12, 11, 10, 9, 8, 7),
    (222, "D"): (29, 28, 27, None, 26, 25, 24, 23),
    (120, "6"): (2, 9, 17, 25, 32, 37, 42, 46),
    (120, "4"): (4, 11, 19, None, None, 39, 44),
}
_HALF_WIDTH = 3  # degrees


def lillgrund(inputs: Inputs) -> Plan:
    case, sigma = inputs.case(CASES / "lillgrund.yaml"), inputs.spread
    directions = {centre: directions_about(centre, _HALF_WIDTH, sigma) for centre in (222, 120)}
    findings = Findings(
        "Lillgrund: four rows",
        "Power along rows whose turbines are 4.3 D (222°) and 3.2 D (120°) apart, at 9 m/s. It is averaged with a "
        f"Gaussian of σ = {sigma:g}° and then over ±3°. EllipSys3D's rows are those of van der Laan et al. (2015, "
        f"doi:10.1002/we.1804), with σ = 3.3°. Bars are standard errors. {rivals_note()}",
        fitted=f"{CLOSURE_FITTED} The default spread of direction is that of van der Laan et al. for this farm.",
    )

    def table(row: tuple[int, str], source: str, *names: str) -> Table | None:
        columns = [Column("turbine"), *(Column(name, blanks=True) for name in names)]
        return inputs.table("lillgrund/wd{}_Row{}_{}.csv".format(*row, source), columns, findings, rows=len(ROWS[row]))

    measured = {row: table(row, "data", "P_over_P1", "std", "samples") for row in ROWS}
    ellipsys = {row: table(row, "RANS", "P_over_P1_gauss_avg") for row in ROWS}

    def assess(solution_of: SolutionOf) -> None:
        farms = {centre: power_by_model(case, winds, solution_of) for centre, winds in directions.items()}
        errors = []
        for row, indices in ROWS.items():
            label, ratios = "{}°, row {}".format(*row), {}
            for model, farm in farms[row[0]].items():
                mean = farm.in_sector(row[0], _HALF_WIDTH, sigma)
                along = np.array([np.nan if index is None else mean[index] for index in indices])
                ratios[model] = along / along[0]
            if rans := ellipsys[row]:
                ratios["EllipSys3D"] = rans["P_over_P1_gauss_avg"]
            place = 1.0 + np.arange(len(indices))
            series = model_series(place, ratios)
            if data := measured[row]:
                bars = data["std"] / np.sqrt(data["samples"])
                series.append(Series("measured", place, data["P_over_P1"], "points", bars))
                errors.append({model: row_error(ratio, data["P_over_P1"]) for model, ratio in ratios.items()})
                note = f"The measurements' standard error is {np.nanmean(bars[1:]):.3f}."
                findings.scores.append(score_among(f"{label}: error in P / P₁", errors[-1], note))
            findings.plots.append(Plot(label, "place in the row", "P / P₁", series))
        if len(errors) == len(ROWS):
            models = [model for model in errors[0] if all(model in error for error in errors)]
            means = {model: float(np.mean([error[model] for error in errors])) for model in models}
            findings.scores.append(score_among("Row error", means, "The mean of the four."))

    return Plan(findings, cases_by_direction(case, np.concatenate(list(directions.values()))), assess)

"""The folder of a grid study."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from wakecfd._warnings import stored_warnings
from wakecfd.formats.files.writing import check_output_folder, replacing_set
from wakecfd.formats.tables.table import write_table
from wakecfd.output.files import write_record
from wakecfd.output.run import earlier_files, profile_file
from wakecfd.report.grid import grid_report
from wakecfd.results.comparing import QUANTITIES
from wakecfd.studies.grids.study import GRIDS, ComparedProfile, GridResults

TABLE = "convergence.csv"
PRODUCTS = (TABLE, "report.html", "summary.json", "profiles")
_COLUMNS = (*GRIDS, "order", "extrapolated", "gci")


def write_grid_study(study: GridResults, folder: Path, force: bool) -> None:
    check_output_folder(folder, PRODUCTS, force)
    table = {name: [getattr(each, name) for each in study.quantities.values()] for name in _COLUMNS}
    grids = {
        name: {"cells": each.cells, "shape": each.p.shape, "iterations": each.iterations}
        | {"solve_seconds": each.solve_seconds}
        for name, each in zip(GRIDS, study.solutions, strict=True)
    }
    summary = {"grids": grids, "ratios": study.ratios, **stored_warnings(study.warnings)}
    summary["quantities"] = {name: asdict(each) for name, each in study.quantities.items()}
    summary["case"] = study.solutions[-1].case.model_dump(mode="json", exclude_none=True)
    with replacing_set(folder, earlier_files(folder), protected=() if force else PRODUCTS) as new:
        write_table(new / TABLE, {"quantity": list(study.quantities), **table})
        for name, compared in study.profiles.items():
            (new / "profiles").mkdir(exist_ok=True)
            write_table(new / profile_file(name), _profile_table(compared))
        (new / "report.html").write_text(grid_report(study), encoding="utf-8")
        write_record(new / "summary.json", summary)


def _profile_table(compared: ComparedProfile) -> dict[str, list[float | None]]:
    fine = compared.profiles[-1]
    columns = {name: fine[name] for name in fine.coordinate.split(", ")}
    for key, each in compared.quantities.items():
        names = (f"{QUANTITIES[key].column}_{ending}" for ending in (*GRIDS, "band"))
        columns |= dict(zip(names, (*each.values, each.band), strict=True))
    return {name: [None if np.isnan(value) else value for value in column.tolist()] for name, column in columns.items()}

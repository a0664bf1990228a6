"""How far a case's results depend on its grid."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wakecfd._errors import ConvergenceError
from wakecfd.api.run import as_public
from wakecfd.case.load import as_case
from wakecfd.case.schema.case import Case
from wakecfd.formats.files.text import reading_once
from wakecfd.formats.files.writing import check_output_folder
from wakecfd.output.grid import PRODUCTS, write_grid_study
from wakecfd.solver.progress import Callback, Progress, silent
from wakecfd.solver.steady import solve_model
from wakecfd.studies.grids.study import GridResults, compare_grids, three_grids


def grid_study(
    case: Case | Path | str,
    output: Path | str | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    ratio: float = 1.5,
    force: bool = False,
    progress: Callback | None = None,
) -> GridResults:
    """Solve a case on its own grid and two coarser ones, and find the order and the grid convergence index.

    Each grid's cells are `ratio` times as large as the next one's. `output` is a folder for the report and the tables.
    Raises ConvergenceError if any of the three flows does not settle.
    """
    progress, solutions = progress or silent, []
    if output is not None:
        check_output_folder(Path(output), PRODUCTS, force)
    with reading_once():
        grids = three_grids(as_case(case, overrides or {}), ratio)
    for name, (own, model) in grids.items():
        progress(Progress("validating", message=f"Solving the {name} grid, of {model.problem.grid.cells:,} cells"))
        try:
            solutions.append(as_public(solve_model(model, own, progress)))
        except ConvergenceError as error:
            raise ConvergenceError(f"On the {name} grid: {error}") from None
    study = compare_grids(solutions)
    if output is not None:
        write_grid_study(study, Path(output), force)
    return study

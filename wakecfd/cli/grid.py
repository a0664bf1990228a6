"""wakecfd grid-study"""

from typing import Annotated

import typer

import wakecfd
from wakecfd.cli.display import print_table, print_warnings, progress_display
from wakecfd.cli.options import CaseFile, Force, OutputFolder, Settings, parse_settings

_MAX_ROWS = 40


def grid_study(
    path: CaseFile,
    output: OutputFolder,
    settings: Settings = None,
    ratio: Annotated[float, typer.Option(metavar="R", help="Of the cells' sizes, from grid to grid.")] = 1.5,
    force: Force = False,
) -> None:
    """Solve a case on its own grid and two coarser ones, and give the order and the grid convergence index."""
    from wakecfd.case.load import read_case
    from wakecfd.output.grid import TABLE

    case = read_case(path, parse_settings(settings))
    with progress_display(case.solver.tolerance) as show:
        study = wakecfd.grid_study(case, output, ratio=ratio, force=force, progress=show)
    names = list(study.quantities)[:_MAX_ROWS]
    rows = [study.quantities[name] for name in names]
    columns = [(name, [getattr(row, name) for row in rows]) for name in ("coarse", "medium", "fine", "order")]
    indices = [row.gci and float(f"{100 * row.gci:.2g}") for row in rows]
    print_table([("quantity", names), *columns, ("GCI (%)", indices), ("", [row.remark for row in rows])])
    print_warnings(study.warnings)
    print(
        f"Open {output / 'report.html'} in a browser. All {len(study.quantities)} quantities are in {output / TABLE}."
    )

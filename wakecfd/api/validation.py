"""Carrying out validation studies."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from wakecfd._errors import ConvergenceError
from wakecfd.case.model import Model
from wakecfd.case.schema.case import Case
from wakecfd.formats.files.text import reading_once
from wakecfd.formats.files.writing import check_output_folder
from wakecfd.output.validation import REPORT, SCORES, write_validation
from wakecfd.results.solution import SolvedFlow
from wakecfd.solver.progress import Callback, Progress, silent
from wakecfd.solver.steady import solve_model
from wakecfd.studies.catalogue import CATALOGUE, plan_studies
from wakecfd.studies.findings import Findings
from wakecfd.studies.plan import Inputs
from wakecfd.studies.runs import run_studies


class UnconvergedStudyWarning(RuntimeWarning):
    """A study's scores come from runs that did not converge."""


def validate(
    names: Sequence[Path | str] | Path | str = (),
    output: Path | str | None = None,
    *,
    data: Path | str | None = None,
    download: bool = False,
    overrides: Mapping[str, Any] | None = None,
    sigma: float | None = None,
    title: str | None = None,
    force: bool = False,
    progress: Callback | None = None,
) -> dict[str, Findings]:
    """Run bundled studies or study files, by default all but the slow ones, and return their findings by name.

    `output` is a folder for report.html and scores.json; earlier ones are replaced only with `force`. Measurements
    are looked for in the folder `data` and then in the cache, and with `download` the published ones are fetched.
    `overrides` maps dotted keys to values for every case. `sigma` (degrees) is the spread of wind direction.
    `title` heads the report, in place of a single study's own.
    Raises InputError before anything is solved. A study with a run that did not converge has `failures`, and warns.
    """
    inputs = Inputs(None if data is None else Path(data), overrides or {}, sigma, download, progress or silent)
    chosen = [str(name) for name in ([names] if isinstance(names, Path | str) else names)]
    if output is not None:
        check_output_folder(Path(output), (REPORT, SCORES), force)
    with reading_once():
        plans = plan_studies(chosen or [name for name, entry in CATALOGUE.items() if not entry.slow], inputs)
        findings = run_studies(plans, partial(_solve, inputs.progress))
    if output is not None:
        write_validation(findings, inputs, Path(output), title)
    if failure := failure_of(findings):
        warnings.warn(failure, UnconvergedStudyWarning, stacklevel=2)
    return findings


def failure_of(findings: Mapping[str, Findings]) -> str | None:
    failed = ", ".join(name for name, study in findings.items() if study.failures)
    return f"not every run converged in {failed}, so those scores cannot be trusted" if failed else None


def _solve(progress: Callback, label: str, case: Case, model: Model) -> SolvedFlow:
    try:
        solution = solve_model(model, case, progress)
    except ConvergenceError:
        progress(Progress("validating", message=f"{label}: NOT CONVERGED"))
        raise
    cost = f"{solution.iterations} iterations on {solution.cells:,} cells in {solution.solve_seconds:.1f} s"
    progress(Progress("validating", message=f"{label}: {cost}"))
    return solution


def list_studies() -> dict[str, str]:
    """The subject of each bundled study, by its name."""
    return {name: f"{entry.subject} (slow)" if entry.slow else entry.subject for name, entry in CATALOGUE.items()}

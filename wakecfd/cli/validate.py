"""wakecfd validate"""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wakecfd._errors import ConvergenceError, InputError, printable
from wakecfd.cli.display import Messages, print_table, print_warnings
from wakecfd.cli.options import Force, Settings, Title, parse_settings

if TYPE_CHECKING:
    from wakecfd.studies.findings import Findings

_Names = Annotated[
    list[str] | None,
    typer.Argument(metavar="[NAME]...", help="Bundled studies or study files; by default, all but the slow ones."),
]
_Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")]
_Data = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder of measurements that are not bundled.")]
_Download = Annotated[bool, typer.Option("--download", help="Fetch missing measurements, and keep them in the cache.")]
_Sigma = Annotated[float | None, typer.Option(metavar="DEGREES", help="The spread of wind direction in farms.")]
_List = Annotated[bool, typer.Option("--list", help="Name the bundled studies.")]


def validate(
    names: _Names = None,
    output: _Output = None,
    data: _Data = None,
    download: _Download = False,
    settings: Settings = None,
    sigma: _Sigma = None,
    title: Title = None,
    force: Force = False,
    listing: _List = False,
) -> None:
    """Compare with measurements and published results, and write a report and the scores."""
    from wakecfd.api import validation
    from wakecfd.output.validation import REPORT, SCORES
    from wakecfd.studies.catalogue import CATALOGUE

    if listing:
        for name, subject in validation.list_studies().items():
            print(f"{name:22}{subject}")
        return
    if output is None:
        raise InputError("there is no folder for the results", remedy="Add -o DIR, or --list to name the studies.")
    if not names:
        slow = ", ".join(name for name, entry in CATALOGUE.items() if entry.slow)
        print(f"Running all but the slow studies, which run when they are named: {slow}.")
    with warnings.catch_warnings(action="ignore", category=validation.UnconvergedStudyWarning):  # an error, below
        findings = validation.validate(
            names or (),
            output,
            data=data,
            download=download,
            overrides=parse_settings(settings),
            sigma=sigma,
            title=title,
            force=force,
            progress=Messages(),
        )
    print_warnings(dict.fromkeys(warning for study in findings.values() for warning in study.warnings))
    for name, study in findings.items():
        print(f"\n{printable(name)}: {printable(study.title)}")
        _print_scores(study)
        _print_notes(study)
    print(f"\nOpen {output / REPORT} in a browser. The scores are in {output / SCORES}.")
    if failure := validation.failure_of(findings):
        raise ConvergenceError(failure)


def _print_scores(study: "Findings") -> None:
    if names := [f"{score.name} (fitted)" if score.fitted else score.name for score in study.scores]:
        width = max(map(len, names))
        print_table([("", [f"  {name:{width}}" for name in names]), *study.table()])


def _print_notes(study: "Findings") -> None:
    notes = [*(f"missing: {file}" for file in study.missing), *study.remedies]
    notes += [*(f"Data: {credit}" for credit in study.credits), *(f"NOT CONVERGED: {run}" for run in study.failures)]
    for note in notes:
        print(f"  {printable(note)}")

"""The commands that solve many winds: `sweep` and `aep`."""

import re
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

import wakecfd
from wakecfd._errors import ConvergenceError, InputError, printable
from wakecfd.cli.display import Messages, print_warnings
from wakecfd.cli.options import CaseFile, OutputFolder, Settings, file_or_keys, list_option, numbers, parse_settings
from wakecfd.solver.progress import held_signals

_RANGE = re.compile(r"[-+0-9.eE, ]*[0-9.]:[-+0-9.eE,: ]*")
_Directions = Annotated[list[str] | None, list_option("Where the wind is from, degrees", "--directions", "--direction")]
_Speeds = Annotated[list[str] | None, list_option("Inflow speeds, m/s", "--speeds", "--speed")]
_Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUES", help="Sweep a key, as in turbines.0.yaw=-20,0,20, or override it."),
]
Rose = Annotated[str | None, typer.Option(metavar="FILE", help="A wind rose or its {keys}, in place of the case's.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")]
ForcePoints = Annotated[bool, typer.Option("--force", help="Solve and replace saved points.")]
ResumePoints = Annotated[bool, typer.Option("--resume", help="Keep saved points that fit, even with --force.")]


def sweep(
    path: CaseFile,
    output: OutputFolder,
    directions: _Directions = None,
    speeds: _Speeds = None,
    settings: _Settings = None,
    rose: Rose = None,
    sigma: Annotated[float | None, typer.Option(metavar="DEG", help="Of the Gaussian average over direction.")] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="Solve in this many processes.")] = 1,
    scheduler: Scheduler = None,
    fields: Annotated[bool, typer.Option("--fields", help="Keep each point's whole run folder.")] = False,
    cold: Annotated[bool, typer.Option("--cold", help="Start no point from its neighbour's solution.")] = False,
    force: ForcePoints = False,
    resume: ResumePoints = False,
) -> None:
    """Solve a case for many directions, speeds or --set values. The same command again resumes."""
    from wakecfd.farm.points import label
    from wakecfd.farm.sweep.dataset import energy_totals

    overrides, vary = _read_settings(settings or [])
    options = dict[str, Any](
        vary=vary, overrides=overrides, rose=file_or_keys(rose), sigma=sigma, jobs=jobs, scheduler=scheduler
    )
    options |= {
        "directions": numbers(directions, "--directions") or None,
        "speeds": numbers(speeds, "--speeds") or None,
    }
    options |= {"output": output, "fields": fields, "cold": cold, "force": force, "resume": resume}
    with resumable() as progress:
        data = wakecfd.sweep(path, **options, progress=progress)
    if "net_MWh" in data:
        _print_wind(data)
    for farm in energy_totals(data):
        where = f" at {printable(label(farm['values']))}" if farm["values"] else ""
        print(f"Annual energy{where}: {farm['net_MWh']:,.0f} MWh, after a wake loss of {farm['wake_loss']:z.2%}")
        if farm["curtailment_loss"] > 1e-9:
            print(f"  and, before that, a curtailment of {farm['curtailment_loss']:z.2%}")
    print_warnings(data.warnings)
    print(f"Open {output / 'report.html'} in a browser.")
    if data.failed:
        raise ConvergenceError(f"{data.failed} of the points failed. Running the sweep again solves only those.")


def _print_wind(data: Any) -> None:
    """The rest of what was understood is above the solves' progress."""
    from wakecfd.farm.energy import wind_in

    if wind := wind_in(data):
        print(f"Mean wind     {wind['hub_mean_speed']:.2f} m/s at the hubs, from {printable(wind['file'])}")


@contextmanager
def resumable() -> Iterator[Messages]:
    """Print the progress of many solves, and stop them cleanly on a signal. Failures are left to the exit status."""
    from wakecfd.farm.points import FailedPointsWarning

    try:
        with (
            held_signals(signal.SIGINT, signal.SIGTERM) as received,
            warnings.catch_warnings(action="ignore", category=FailedPointsWarning),
        ):
            yield Messages(received)
    except KeyboardInterrupt:
        print("Stopped. The finished points are saved: run the same command, with --resume, to go on.", file=sys.stderr)
        raise typer.Exit(128 + received[0]) from None


def _read_settings(settings: list[str]) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """Single values, and axes: ranges, or lists with commas outside any brackets or quotes."""
    overrides: dict[str, Any] = {}
    axes: dict[str, list[Any]] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        listed = bool(equals) and "," in text
        if _RANGE.fullmatch(text):
            (key,) = parse_settings([f"{name}=0"])
            values = [int(value) if value.is_integer() else value for value in numbers([text], f"--set {key}")]
        else:
            ((key, value),) = parse_settings([f"{name}=[{text}]" if listed else setting]).items()
            values = value if listed else [value]
        if key in overrides | axes:
            raise InputError("this key is set twice", key=key, remedy="Give its values as one list: KEY=A,B.")
        if len(values) == 1:
            overrides[key] = values[0]
        else:
            axes[key] = values
    return overrides, axes


def aep(
    path: CaseFile,
    output: OutputFolder,
    rose: Rose = None,
    settings: Settings = None,
    max_error: Annotated[float, typer.Option(metavar="FRACTION", help="The error allowed in the wake loss.")] = 0.004,
    sigma: Annotated[float | None, typer.Option(metavar="DEG", help="The spread of the wind's direction.")] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Solve in this many processes.")] = None,
    scheduler: Scheduler = None,
    force: ForcePoints = False,
    resume: ResumePoints = False,
    second_opinion: Annotated[bool, typer.Option("--second-opinion", help="Add the wake loss by PyWake.")] = False,
) -> None:
    """A wind farm's annual energy and wake loss, with its error. The same command again resumes."""
    options = dict[str, Any](overrides=parse_settings(settings), max_error=max_error, sigma=sigma, output=output)
    with resumable() as progress:
        data = wakecfd.annual_energy(
            path,
            file_or_keys(rose),
            **options,
            jobs=jobs,
            scheduler=scheduler,
            force=force,
            resume=resume,
            second_opinion=second_opinion,
            progress=progress,
        )
    _print_wind(data)
    print(f"Gross energy  {data.gross_MWh.sum().item():,.0f} MWh a year")
    if data.curtailment_loss > 1e-9:
        print(f"Curtailment   {data.curtailment_loss.item():z.2%}")
    print(f"Wake loss     {data.wake_loss.item():z.2%} ± {data.wake_loss_error.item():z.2%}")
    if data.neighbour_loss:
        print(f"  of which from neighbours {data.neighbour_loss.item():z.2%}")
    if "pywake_wake_loss" in data:
        print(f"  PyWake's Niayifar model gives {data.pywake_wake_loss.item():z.2%}")
    print(f"Net energy    {data.net_MWh.sum().item():,.0f} MWh a year")
    print_warnings(data.warnings)
    print(f"Open {output / 'report.html'} in a browser.")
    if data.failed:
        raise ConvergenceError(f"{data.failed} of the solves failed. Running the command again tries only those.")

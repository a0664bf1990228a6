"""The command line. Each command imports what it needs when it runs, so that --help answers at once."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from wakecfd._errors import ON_COMMAND_LINE, ConvergenceError, InputError
from wakecfd._version import __version__
from wakecfd.cli import grid, polar, rotor, run, sweep, validate
from wakecfd.cli.options import ListCommand

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (run.init, run.check, run.run, run.report, run.figures, grid.grid_study, validate.validate):
    app.command()(command)
app.command(cls=ListCommand)(sweep.sweep)
app.command()(sweep.aep)
app.add_typer(rotor.app, name="rotor")
app.add_typer(polar.app, name="polar")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"wakecfd {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Steady RANS for wind-turbine wakes. Exit status: 0 success, 2 bad input, 3 not converged."""


def main() -> None:
    # The solver has its own threads; an idle BLAS pool would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # By default, a thread that returns from a kernel or from numpy can wait 5 ms for its turn at Python.
    sys.setswitchinterval(2e-4)
    # Importing makes many objects and no garbage; searching them, now and at exit, would take a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    token = ON_COMMAND_LINE.set(True)
    try:
        app(prog_name="wakecfd")
    except InputError as error:
        _fail(str(error), 2)
    except ConvergenceError as error:
        _fail(str(error), 3)
    except OSError as error:
        _fail(f"{error.filename or 'cannot write'}: {error.strerror or error}", 1)
    except MemoryError:
        _fail("out of memory. Use fewer cells, or free some memory.", 1)
    finally:
        ON_COMMAND_LINE.reset(token)


def _fail(message: str, status: int) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)

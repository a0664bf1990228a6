"""`wakecfd polar`: compute, extend, convert, correct and plot an airfoil's polars."""

from pathlib import Path
from typing import Annotated

import typer

import wakecfd
from wakecfd.cli.display import present
from wakecfd.cli.options import Force, ListCommand, Output, Picture, check_outputs, list_option, numbers

app = typer.Typer(help="Compute, extend, convert and plot airfoil polars.", no_args_is_help=True)
PolarFiles = Annotated[
    list[Path], typer.Argument(metavar="POLAR...", help="One airfoil's polars, in any known format.")
]


@app.command(cls=ListCommand)
def compute(
    shape: Annotated[str, typer.Argument(help="A coordinate file, or a NACA 4- or 5-digit name: naca4412.")],
    reynolds: Annotated[list[str], list_option("Reynolds numbers", "--reynolds", "--re")],
    alpha: Annotated[list[str] | None, list_option("Angles of attack, -10° to 20° unless given")] = None,
    ncrit: Annotated[float, typer.Option(help="Transition factor: 9 in a quiet stream, 3 in a turbulent one.")] = 9.0,
    turbulence: Annotated[
        float | None, typer.Option(help="RMS gusts in air (m/s), which with --chord set each polar's Ncrit.")
    ] = None,
    chord: Annotated[float | None, typer.Option(help="The section's chord (m), for --turbulence.")] = None,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """Compute polars from a shape, with NeuralFoil."""
    check_outputs(force, output, picture=plot)
    winds = numbers(reynolds, "--reynolds"), numbers(alpha, "--alpha") or None
    polars = wakecfd.compute_polars(shape, *winds, ncrit=ncrit, turbulence=turbulence, chord=chord)
    present(polars, output, plot)


@app.command()
def extend(
    files: PolarFiles,
    aspect_ratio: Annotated[float, typer.Option(help="Tip radius over the chord at three quarters of it.")] = 10.0,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """Extend polars to ±180° by Viterna's method."""
    check_outputs(force, output, picture=plot)
    present(wakecfd.load_polars(files).extended(aspect_ratio), output, plot)


@app.command()
def convert(files: PolarFiles, output: Output = None, plot: Picture = None, force: Force = False) -> None:
    """Gather XFOIL, AeroDyn, QBlade, airfoiltools or CSV polars into one CSV file."""
    check_outputs(force, output, picture=plot)
    present(wakecfd.load_polars(files), output, plot)


@app.command("plot")
def draw(
    files: PolarFiles,
    output: Annotated[Path, typer.Option("--output", "-o", help="A PNG, SVG or PDF file.")],
    force: Force = False,
) -> None:
    """Plot lift, drag and their ratio."""
    convert(files, plot=output, force=force)


@app.command()
def blockage(
    files: PolarFiles,
    chord: Annotated[float, typer.Option(help="Of the wing, m.")],
    volume: Annotated[float, typer.Option(help="Of the wing, m³.")],
    height: Annotated[float, typer.Option(help="Of the test section, across the wing, m.")],
    area: Annotated[float, typer.Option(help="Of the test section, m².")],
    body_factor: Annotated[float, typer.Option(help="K in the solid blockage, K V / A^1.5.")] = 0.52,
    barlow: Annotated[bool, typer.Option("--barlow", help="Use Barlow's equations instead of Morina's.")] = False,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """Correct measured polars from a closed tunnel to free air."""
    check_outputs(force, output, picture=plot)
    present(wakecfd.load_polars(files).in_free_air(chord, volume, height, area, body_factor, barlow), output, plot)

"""`wakecfd rotor`: performance, design and yield of a rotor, without CFD."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import wakecfd
from wakecfd._errors import InputError
from wakecfd.cli.display import present, print_table, print_warnings
from wakecfd.cli.options import Force, ListCommand, Output, Picture, check_outputs, list_option, numbers

_FILES = ("file", "output", "csv", "stress_output", "plot", "force")  # every other option is the function's own
app = typer.Typer(help="Performance curves, blade design and yield, without CFD.", no_args_is_help=True)
TurbineArgument = Annotated[Path, typer.Argument(metavar="TURBINE", help="A turbine file, in any known format.")]
MethodOption = Annotated[Literal["bem", "lifting-line"], typer.Option(help="How the loads are found.")]
FluidOption = Annotated[Literal["air", "water"], typer.Option(help="Air at 15 °C, or fresh water at 20 °C.")]
Density = Annotated[float | None, typer.Option(help="kg/m³, in place of the fluid's.")]
Viscosity = Annotated[float | None, typer.Option(help="Kinematic, m²/s, in place of the fluid's.")]
Tsr = Annotated[float | None, typer.Option(help="Tip-speed ratio, in place of the turbine's own setting.")]
Rpm = Annotated[float | None, typer.Option(help="Rotor speed, in place of the turbine's own setting.")]
Pitch = Annotated[float | None, typer.Option(help="Degrees towards feather, in place of the turbine's own.")]
Speed = Annotated[float | None, typer.Option(help="Wind speed, m/s.", show_default="10 in air, 2 in water")]
TsrList = Annotated[list[str] | None, list_option("Tip-speed ratios")]
PitchList = Annotated[list[str] | None, list_option("Pitch angles, degrees")]


Optimum = Literal["schmitz", "glauert", "lifting-line"]


@app.command(cls=ListCommand)
def curve(
    file: TurbineArgument,
    tsr: TsrList = None,
    speed: Annotated[list[str] | None, list_option("Wind speeds, m/s")] = None,
    rpm: Annotated[list[str] | None, list_option("Rotor speeds")] = None,
    pitch: PitchList = None,
    method: MethodOption = "bem",
    fluid: FluidOption = "air",
    density: Density = None,
    viscosity: Viscosity = None,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """Power, thrust and torque at every combination of the values given.

    With --speed alone the turbine runs as its file says; with nothing, blades turn at tip-speed ratios from 1 to 12.
    """
    check_outputs(force, output, picture=plot)
    speeds, tsrs, rpms = numbers(speed, "--speed"), numbers(tsr, "--tsr"), numbers(rpm, "--rpm")
    pitches, turbine = numbers(pitch, "--pitch"), _read(file)
    if turbine.has_blades and not (tsrs or rpms or speeds):
        tsrs = numbers(["1:12:0.5"], "--tsr")
    how = {"method": method, "fluid": fluid, "density": density, "viscosity": viscosity}
    present(turbine.curve(speeds or None, tsrs or None, rpms or None, pitches or None, **how), output, plot)


@app.command(cls=ListCommand)
def table(
    file: TurbineArgument,
    tsr: TsrList = None,
    pitch: PitchList = None,
    speed: Speed = None,
    method: MethodOption = "bem",
    fluid: FluidOption = "air",
    density: Density = None,
    viscosity: Viscosity = None,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """CP, CT and CQ over tip-speed ratio (1 to 12 unless given) and pitch (-4° to 20°)."""
    check_outputs(force, output, picture=plot)
    how = {"method": method, "fluid": fluid, "density": density, "viscosity": viscosity}
    columns = _read(file).table(numbers(tsr, "--tsr") or None, numbers(pitch, "--pitch") or None, speed, **how)
    for name in ("cp", "ct", "cq"):
        by_pitch: dict[str, list[str | None]] = {}
        for angle, value in zip(columns["pitch"], columns[name], strict=True):
            by_pitch.setdefault(f"{angle:g}°", []).append(None if math.isnan(value) else f"{value:.4f}")
        print(f"\n{name.upper()}, by tip-speed ratio (down) and pitch (across)")
        print_table([("tsr", sorted(set(columns["tsr"]))), *by_pitch.items()])
    present(columns, output, plot, printed=False)


@app.command()
def span(
    file: TurbineArgument,
    tsr: Tsr = None,
    speed: Speed = None,
    rpm: Rpm = None,
    pitch: Pitch = None,
    method: MethodOption = "bem",
    fluid: FluidOption = "air",
    density: Density = None,
    viscosity: Viscosity = None,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """The flow and the loads along one blade, at one operating point."""
    check_outputs(force, output, picture=plot)
    columns = _read(file).span(speed, tsr, rpm, pitch, method=method, fluid=fluid, density=density, viscosity=viscosity)
    present(columns, output, plot)
    print(columns.title)


@app.command()
def design(
    airfoil: Annotated[list[Path], typer.Option(help="A polar file; repeat it for more Reynolds numbers.")],
    diameter: Annotated[float, typer.Option(help="Of the rotor, m.")],
    tsr: Annotated[float, typer.Option(help="Design tip-speed ratio.")],
    method: Annotated[Optimum, typer.Option(help="Which optimum.")] = "lifting-line",
    blades: Annotated[int, typer.Option(help="Number of blades.")] = 3,
    hub_radius: Annotated[float | None, typer.Option(help="m.", show_default="15 % of the tip radius")] = None,
    speed: Annotated[float | None, typer.Option(help="Design wind, m/s.", show_default="10 in air, 2 in water")] = None,
    alpha: Annotated[float | None, typer.Option(help="Angle of attack, °.", show_default="best lift/drag")] = None,
    stations: Annotated[int, typer.Option(help="Along the blade.")] = 20,
    name: Annotated[str | None, typer.Option(help="The turbine's name.")] = None,
    hub_height: Annotated[float | None, typer.Option(help="m.", show_default="the diameter")] = None,
    fluid: FluidOption = "air",
    viscosity: Viscosity = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write a turbine file (YAML).")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the table to this CSV file.")] = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """Design a blade, and write a turbine file that `wakecfd run` accepts."""
    options = {key: value for key, value in locals().items() if key not in _FILES}
    check_outputs(force, output, csv, picture=plot)
    options["name"] = name or (output and output.stem)
    blade = wakecfd.design_rotor(**options)
    if output:
        blade.save_turbine(output, force)
    present(blade, csv, plot)
    print(blade.title)


@app.command("yield")
def annual_yield(
    file: TurbineArgument,
    weibull_scale: Annotated[float | None, typer.Option(help="Of the site's wind, m/s.")] = None,
    weibull_shape: Annotated[float, typer.Option(help="Of the site's wind.")] = 2.0,
    binned: Annotated[bool, typer.Option("--binned", help="Sum bins of 1 m/s instead of integrating.")] = False,
    cut_in: Annotated[float | None, typer.Option(help="m/s.", show_default="the turbine's, or 3")] = None,
    rated: Annotated[float | None, typer.Option(help="m/s; the power is held above it.")] = None,
    cut_out: Annotated[float | None, typer.Option(help="m/s.", show_default="the turbine's, or 25")] = None,
    shape: Annotated[str | None, typer.Option(help="For stress: airfoil coordinates, or a NACA name.")] = None,
    thickness: Annotated[float | None, typer.Option(help="For stress, without --shape: over the chord.")] = None,
    form_factor: Annotated[float, typer.Option(help="Section area over chord × thickness.")] = 0.685,
    blade_density: Annotated[float, typer.Option(help="Of the solid blade, kg/m³.")] = 1400.0,
    wide_root: Annotated[bool, typer.Option("--wide-root", help="For stress, keep the widest chord inboard.")] = False,
    stress_limit: Annotated[float | None, typer.Option(help="MPa; sets the rated speed if that is not given.")] = None,
    tsr: Tsr = None,
    rpm: Rpm = None,
    pitch: Pitch = None,
    method: MethodOption = "bem",
    fluid: FluidOption = "air",
    density: Density = None,
    viscosity: Viscosity = None,
    output: Output = None,
    stress_output: Annotated[Path | None, typer.Option(help="Write the stresses to this CSV file.")] = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """The power curve, the annual energy at a Weibull site, and the stress in a solid blade."""
    options = {key: value for key, value in locals().items() if key not in _FILES}
    check_outputs(force, output, stress_output, picture=plot)
    if stress_output and shape is None and thickness is None:
        raise InputError("the stress depends on the blade's section", remedy="Give --shape or --thickness.")
    result = _read(file).annual_yield(**options)
    present(result.curve, output, plot)
    if result.stresses:
        print()
        present(result.stresses, stress_output, None)
    print()
    if result.allowed_speed is not None:
        print(f"A limit of {stress_limit:g} MPa allows a rated speed of {result.allowed_speed:.2f} m/s")
    print(f"Greatest power: {result.curve['power'].max() / 1000:.5g} kW")
    if (kwh := result.energy_kWh) is not None:
        print(f"Annual energy: {kwh:.6g} kWh" if kwh < 1e5 else f"Annual energy: {kwh:.0f} kWh")
    if result.stresses:
        peak, radius = max(zip(result.stresses["total_mpa"], result.stresses["r_m"], strict=True))
        print(f"Peak stress: {peak:.4g} MPa at r = {radius:.4g} m, in {result.stress_speed:.4g} m/s")


@app.command()
def blockage(
    file: Annotated[Path, typer.Argument(metavar="MEASURED", help="A table of tsr, cp and perhaps ct, cq, factor.")],
    factor: Annotated[float | None, typer.Option(help="Speed with the turbine over that in the empty tunnel.")] = None,
    area_ratio: Annotated[float | None, typer.Option(help="Disc over section: take the factor from ct.")] = None,
    output: Output = None,
    plot: Picture = None,
    force: Force = False,
) -> None:
    """Correct a rotor's coefficients from a closed tunnel to free air."""
    check_outputs(force, output, picture=plot)
    present(wakecfd.correct_blockage(file, factor, area_ratio), output, plot)


def _read(path: Path) -> Any:
    turbine = wakecfd.load_turbine(path)
    # The results say this, unless the command has given that fluid.
    print_warnings(warning for warning in turbine.warnings if not warning.code.startswith("stated-fluid"))
    return turbine

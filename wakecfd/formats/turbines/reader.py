"""A turbine from our own file, or from any other program's that we know."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.formats.airfoils.reader import read_airfoil
from wakecfd.formats.airfoils.rows import constant_drag
from wakecfd.formats.files.keyed_file import read_keyed
from wakecfd.formats.files.schema import validate
from wakecfd.formats.files.text import is_table, named_file, read_text, reading_once, remembered
from wakecfd.formats.files.yaml_file import is_named_yaml, read_yaml
from wakecfd.formats.recognise import Content, Format, naming_formats, recognise
from wakecfd.formats.turbines.blade import parse_qblade_turbine, read_blade
from wakecfd.formats.turbines.curves import read_curves, read_schedule
from wakecfd.formats.turbines.schema import REGULATION_KEYS, ConstantDrag, CurveArrays, RotorSpec, TurbineFile
from wakecfd.plausibility.curves import power_fault, rating_fault
from wakecfd.plausibility.turbine import judged
from wakecfd.rotor.blade import Rotor
from wakecfd.rotor.loads import AIR
from wakecfd.turbine.control import with_pitch
from wakecfd.turbine.curves import Curves
from wakecfd.turbine.type import Nacelle, Regulation, Tower, Turbine

_PLAIN_KEYS = {"hub_height", "rotation", "tilt", "cut_in", "cut_out", "rated_power", "efficiency"}
_PLAIN_KEYS |= {"thrust_coefficient", "local_thrust_coefficient"}


@reading_once()
def read_turbine(path: Path | str) -> Turbine:
    """Read our own turbine file, or one from OpenFAST, QBlade, windIO, FLORIS or WAsP."""
    path = Path(path)
    if turbine := imported_turbine(path):
        return judged(turbine, path.name)
    with naming_formats(path, Content.TURBINE):
        read_text(path)  # a file that is missing, or is no text, says so
        if not Format.TURBINE.fits(path) and (recognise(path) or not is_named_yaml(path)):
            raise InputError("this is not a turbine in any format that is read", path)
        document = remembered(read_yaml, path)
    spec = validate(TurbineFile, document.data, document)
    try:
        return build_turbine(spec, document.path.parent, document.path.stem)
    except InputError as error:
        if error.path is not None:
            raise
        raise document.error(error.cause, tuple(str(error.key).split(".")), error.remedy) from None


def build_turbine(spec: TurbineFile, folder: Path, name: str | None = None) -> Turbine:
    """Read the files that `spec` names, relative to `folder`. `name` is for a turbine that states none.

    A fault in `spec` itself, such as a file that is not there, is an InputError with a key and no path.
    """
    turbine = _operated(_base(spec, folder), spec, folder)
    changes: dict[str, Any] = spec.model_dump(include=_PLAIN_KEYS, exclude_none=True)
    if fault := rating_fault(spec.rated_power, turbine.diameter):
        raise InputError(fault, key="rated_power", remedy="Give it in W.")
    if spec.curves:
        changes["curves"] = _curves(spec.curves, turbine.diameter, spec.density, folder)
    if spec.nacelle:
        changes["nacelle"] = Nacelle(**spec.nacelle.model_dump(exclude_none=True))
    if spec.tower:
        changes["tower"] = Tower(**spec.tower.model_dump(exclude_none=True))
    turbine = replace(turbine, name=spec.name or name or turbine.name, **changes)
    of_tables = [warning for table in (turbine.curves, turbine.schedule) if table for warning in table.warnings]
    turbine = replace(turbine, warnings=(*turbine.warnings, *of_tables), sources=(*turbine.sources, *_tables(spec)))
    return judged(turbine, turbine.name)


def _tables(spec: TurbineFile) -> list[str]:
    named = {"blade": getattr(spec.rotor, "blade", None), "curves": spec.curves, "schedule": spec.schedule}
    return [
        f"{Path(name).name}: the {part}" for part, name in named.items() if isinstance(name, str) and not is_table(name)
    ]


def _operated(turbine: Turbine, spec: TurbineFile, folder: Path) -> Turbine:
    """With the file's rotor speed, pitch and limits. A speed without limits replaces an imported controller."""
    limits = spec.model_dump(include=REGULATION_KEYS, exclude_none=True)
    imported, is_regulated = turbine.regulation, bool(turbine.rotor and (limits or spec.rated_power))
    if spec.tip_speed_ratio is not None or spec.rpm is not None or spec.schedule:
        turbine = replace(turbine, tip_speed_ratio=spec.tip_speed_ratio, rpm=spec.rpm, regulation=None)
    if spec.schedule:  # it replaces an imported pitch, and imported limits
        schedule, imported = read_schedule(named_file(folder, spec.schedule, "schedule")), None
        turbine = replace(with_pitch(turbine, 0.0), schedule=schedule)
    if is_regulated:
        turbine = replace(turbine, regulation=imported if spec.rpm is None else None)
    turbine = with_pitch(turbine, spec.pitch)
    if spec.rated_power or not turbine.regulation:
        turbine = turbine.without_warning("no-rating")
    if not is_regulated:
        return turbine
    if tip_speed := limits.pop("max_tip_speed", None):
        limits["max_rpm"] = min(limits.get("max_rpm", math.inf), 60 * tip_speed / (math.pi * turbine.diameter))
    regulation = replace(turbine.regulation or Regulation(), **limits)
    if regulation.min_rpm > (regulation.max_rpm or math.inf):
        raise InputError("this is above the greatest rotor speed", key="min_rpm", remedy="Correct one of the two.")
    if regulation.peak_shaving and not (spec.rated_power or turbine.rated_power):
        raise InputError("without a rating the thrust has no peak", key="peak_shaving", remedy="Add rated_power.")
    return replace(turbine, regulation=regulation)


def _base(spec: TurbineFile, folder: Path) -> Turbine:
    """The turbine with its size and its rotor."""
    if not isinstance(spec.rotor, str):
        diameter = spec.diameter or 0.0
        rotor, warnings = _rotor(spec.rotor, diameter / 2, folder) if spec.rotor else (None, ())
        return Turbine("turbine", diameter, rotor, warnings=warnings)
    source = imported_turbine(named_file(folder, spec.rotor, "rotor"))
    if source is None or source.rotor is None:
        remedy = "Name a .fst or AeroDyn main file, a QBlade blade, or a windIO turbine with blades."
        raise InputError(f"no rotor can be taken from {spec.rotor}", key="rotor", remedy=remedy)
    if spec.diameter is not None and abs(spec.diameter / source.diameter - 1) > 0.02:
        cause = f"{spec.diameter:g} m is not the diameter of that rotor, {source.diameter:g} m"
        raise InputError(cause, key="diameter", remedy="Leave the key out.")
    return source


def _curves(spec: str | CurveArrays, diameter: float, density: float | None, folder: Path) -> Curves:
    if isinstance(spec, str):
        return read_curves(named_file(folder, spec, "curves"), diameter, density)
    speed, ct = np.array(spec.wind_speed), np.array(spec.ct)
    if spec.cp is None:
        curves = Curves(speed, np.array(spec.power), ct, density or AIR.density)
    else:
        curves = Curves.from_cp(speed, np.array(spec.cp), ct, diameter, density)
    if fault := power_fault(curves, diameter):
        remedy = "Give the power in W, and check the diameter and the density."
        raise InputError(fault, key="curves.power", remedy=remedy)
    return curves


def _rotor(spec: RotorSpec, tip_radius: float, folder: Path) -> tuple[Rotor, tuple[CodedWarning, ...]]:
    airfoils = {}
    for name, source in spec.airfoils.items():
        if isinstance(source, ConstantDrag):
            airfoils[name] = constant_drag(name, source.drag)
        else:
            names = [source] if isinstance(source, str) else source
            airfoils[name] = read_airfoil([named_file(folder, file, f"rotor.airfoils.{name}") for file in names], name)
    options = spec.model_dump(exclude={"blade", "airfoils"}, exclude_none=True)
    rotor, warnings = read_blade(
        named_file(folder, spec.blade, "rotor.blade"), airfoils, tip_radius=tip_radius, **options
    )
    return rotor, (*warnings, *(each for foil in airfoils.values() for polar in foil.polars for each in polar.warnings))


def imported_turbine(path: Path) -> Turbine | None:
    """None unless the file is another program's turbine."""
    found = recognise(path, Content.TURBINE)
    if found in (Format.OPENFAST, Format.AERODYN15, Format.AERODYN13):
        return _openfast_turbine(path, found)
    if found is Format.WASP_TURBINE:
        from wakecfd.formats.turbines.wasp import read_wtg

        return read_wtg(path)
    if found is Format.QBLADE_BLADE:
        return parse_qblade_turbine(read_text(path), path)
    if found is Format.FLORIS_TURBINE:
        from wakecfd.formats.turbines.floris import floris_turbine

        return floris_turbine(remembered(read_yaml, path))
    if found is Format.WINDIO_TURBINE:
        from wakecfd.formats.turbines.windio.turbine import windio_turbine

        return windio_turbine(remembered(read_yaml, path))
    if found is Format.WINDIO_CURVES:
        from wakecfd.formats.turbines.windio.performance import plant_turbine

        document = remembered(read_yaml, path)
        return plant_turbine(document.data, document)
    return None


def _openfast_turbine(path: Path, found: Format | None) -> Turbine:
    """From its primary file, or from its AeroDyn main file."""
    from wakecfd.formats.turbines.openfast.aerodyn import aerodyn13_turbine, aerodyn15_turbine
    from wakecfd.formats.turbines.openfast.deck import deck_of_aerodyn, deck_of_primary

    if found is Format.OPENFAST:
        primary = read_keyed(path)
        if primary.optional("NRotors", 1) > 1:
            raise primary.error("OpenFAST models with several rotors are not read", "NRotors", "Give one rotor.")
        deck = deck_of_primary(primary, path.stem)
    else:
        deck = deck_of_aerodyn(path)
    if Format.AERODYN15.fits(deck.aerodyn):
        return aerodyn15_turbine(read_keyed(deck.aerodyn), deck)
    if Format.AERODYN13.fits(deck.aerodyn):
        return aerodyn13_turbine(read_keyed(deck.aerodyn), deck)
    cause = f"{deck.aerodyn.name} is no AeroDyn main file; AeroDisk and other aerodynamics are not read"
    raise InputError(cause, path, key="AeroFile", remedy="Name an AeroDyn file, or give the turbine's curves.")

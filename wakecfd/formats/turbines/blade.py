"""From the stations of our own table, of QBlade's .bld file or of any other, to a checked rotor."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError, quoted, suggest
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.airfoils.programs import parse_qblade_polar
from wakecfd.formats.airfoils.rows import make_airfoil
from wakecfd.formats.files.keyed_file import parse_keyed
from wakecfd.formats.files.text import read_text
from wakecfd.formats.tables.columns import ANGLE, LENGTH, Column
from wakecfd.formats.tables.table import Table, read_table
from wakecfd.formats.turbines.omissions import bends, not_modelled
from wakecfd.plausibility.blade import twist_is_in_radians
from wakecfd.rotor.airfoil.polar import Airfoil
from wakecfd.rotor.blade import Rotor
from wakecfd.turbine.type import Turbine


def make_rotor(
    rows: Array,
    airfoils: Sequence[Airfoil],
    lines: Sequence[int],
    path: Path,
    hub_radius: float,
    tip_radius: float,
    **options: Any,
) -> Rotor:
    """A rotor from rows of radius (m), chord (m) and twist (degrees), in any order. `options` are Rotor's fields."""
    columns = dict(zip(("radius", "chord", "twist"), rows.T, strict=True))
    table = Table(path, columns, {"airfoil": [str(id(airfoil)) for airfoil in airfoils]}, {}, list(lines), lines[0], [])
    radius, chord = table["radius"], table["chord"]
    units = "Check the unit of this column, and that the turbine's diameter is no radius."
    table.refuse("radius", radius < 0, "is negative", "Measure radii outward from the rotor axis.")
    table.refuse("radius", radius > 1e4, "m is longer than any blade", "Give radii in m.")
    table.refuse("radius", radius > 1.005 * tip_radius, f"m lies beyond the tip radius of {tip_radius:g} m", units)
    table.refuse("chord", chord < 0, "is negative", "Give the chord as a length.")
    table.refuse("chord", chord > tip_radius, f"m is more than the tip radius of {tip_radius:g} m", units)
    table.refuse("twist", np.abs(table["twist"]) > 180, "is out of range", "Give degrees from the rotor plane.")
    table = table.sorted_by("radius")
    if len(table.lines) < 2 or not chord.any():
        raise table.error("a blade needs two stations and a chord", None, "Add stations from root to tip.")
    if radius.max() < 0.85 * tip_radius:
        cause = f"the last station is at {radius.max():g} m, far short of the tip radius of {tip_radius:g} m"
        raise table.error(cause, "radius", units, row=-1)
    if not 0 <= hub_radius < tip_radius:
        cause = f"the hub radius, {hub_radius:g} m, must be from 0 to below the tip radius, {tip_radius:g} m"
        raise InputError(cause, path, remedy="Correct one of the two.")
    by_id = {str(id(airfoil)): airfoil for airfoil in airfoils}
    sections = tuple(by_id[key] for key in table.texts["airfoil"])
    return Rotor(table["radius"], table["chord"], table["twist"], sections, hub_radius, tip_radius, **options)


def pick_airfoils(
    indices: Array, airfoils: Sequence[Airfoil], lines: Sequence[int], path: Path, key: str
) -> list[Airfoil]:
    """The airfoil of each station, by an index that counts from 1."""
    for index, line in zip(indices, lines, strict=True):
        if not 1 <= index <= len(airfoils) or index % 1:
            cause = f"airfoil index {index:g} is out of range: {len(airfoils)} airfoil files are listed"
            raise InputError(cause, path, line, key, f"Use an index from 1 to {len(airfoils)}.")
    return [airfoils[int(index) - 1] for index in indices]


def read_blade(
    path: Path, airfoils: Mapping[str, Airfoil], hub_radius: float, tip_radius: float, **options: Any
) -> tuple[Rotor, tuple[CodedWarning, ...]]:
    """The rotor with this blade, and the table's warnings. Radii are in m, and `options` are Rotor's other fields."""
    length = LENGTH | {"r": tip_radius}  # as in r/R and c/R
    columns = (
        Column("r", ("radius",), length),
        Column("chord", ("c", "chord length"), length),
        Column("twist", ("twist angle", "theta", "beta"), ANGLE),
        Column("airfoil", ("section", "aerofoil", "profile", "foil"), required=len(airfoils) > 1, text=True),
    )
    table = read_table(path, columns, ignorable=("thickness", "pitch axis"))
    if "twist" not in table.units and twist_is_in_radians(table["twist"]):
        cause = f"no twist is above {np.abs(table['twist']).max():g}, which suggests radians, not degrees"
        raise table.error(cause, "twist", "Name the column twist_rad or twist_deg.")
    rows = np.column_stack([table["r"], table["chord"], table["twist"]])
    sections = [_airfoil(table, row, airfoils) for row in range(len(rows))]
    return make_rotor(rows, sections, table.lines, path, hub_radius, tip_radius, **options), table.warnings


def _airfoil(table: Table, row: int, airfoils: Mapping[str, Airfoil]) -> Airfoil:
    if "airfoil" not in table:
        return next(iter(airfoils.values()))
    name = table.texts["airfoil"][row]
    matches = [name] if name in airfoils else [key for key in airfoils if key.casefold() == name.casefold()]
    if len(matches) != 1:
        cause = f"{quoted(name)} is not among the turbine's airfoils"
        raise table.error(cause, "airfoil", suggest(name, airfoils), row)
    return airfoils[matches[0]]


def parse_qblade_turbine(text: str, path: Path) -> Turbine:
    """The rotor of a blade file. Its first station gives the hub radius, and its last the tip radius."""
    file = parse_keyed(text, path)
    if file.word("ROTORTYPE").upper() != "HAWT":
        raise file.error("only horizontal-axis rotors are modelled", "ROTORTYPE", "Give a HAWT blade.")
    header = file.line_starting("POS")
    stations = file.section(header)
    rows, lines = file.rows(stations, 3)
    if not stations:
        raise InputError("the blade has no stations", path, file.lines[header].number, remedy="Export it again.")
    files = [file.file(at, word=-1) for at in range(header + 1, header + 1 + len(stations))]
    airfoils = {polar_file: _qblade_airfoil(polar_file) for polar_file in dict.fromkeys(files)}
    hub_radius, tip_radius = float(rows[:, 0].min()), float(rows[:, 0].max())
    sections = [airfoils[polar_file] for polar_file in files]
    rotor = make_rotor(rows, sections, lines, path, hub_radius, tip_radius, blades=file.count("NUMBLADES", high=100))
    offsets = np.array([line.values(5) or [0.0] * 5 for line in stations])
    ignored = bends({"OFFSET_X": offsets[:, 3], "OFFSET_Y": offsets[:, 4]}, tip_radius)
    name = file.word("OBJECTNAME") if "OBJECTNAME" in file else path.stem
    sources = (f"{path.name}: a QBlade blade and its polars, without cone, tilt or controller",)
    return Turbine(name, 2 * tip_radius, rotor, warnings=not_modelled(path, ignored), sources=sources)


def _qblade_airfoil(path: Path) -> Airfoil:
    return make_airfoil(path.stem, [(polar, path) for polar in parse_qblade_polar(read_text(path), path)])

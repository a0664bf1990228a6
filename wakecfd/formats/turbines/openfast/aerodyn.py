"""The main files of AeroDyn 13 to 15, and the blade file of 15."""

import re
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd.formats.airfoils.programs import parse_aerodyn13_polar, parse_aerodyn15_polar
from wakecfd.formats.airfoils.rows import make_airfoil
from wakecfd.formats.files.keyed_file import KeyedFile, parse_keyed, read_keyed
from wakecfd.formats.files.text import read_text
from wakecfd.formats.tables.columns import plain_number
from wakecfd.formats.turbines.blade import make_rotor, pick_airfoils
from wakecfd.formats.turbines.omissions import bends
from wakecfd.formats.turbines.openfast.deck import Deck
from wakecfd.formats.turbines.openfast.elastodyn import ElastoDyn, parse_elastodyn
from wakecfd.rotor.airfoil.polar import Airfoil
from wakecfd.rotor.blade import Rotor
from wakecfd.turbine.type import Turbine

# Those that we take, and where AeroDyn reads each whatever the header says.
_BLADE_COLUMNS = {"BlSpn": 0, "BlChord": 5, "BlTwist": 4, "BlAFID": 6, "BlCrvAC": 1, "BlSwpAC": 2}
_BY_REYNOLDS = 2  # as a value of AFTabMod
_FREE_WAKE = 3  # as a value of WakeMod
_CUBIC = re.compile(r'(?im)^[ \t]*"?3"?[ \t,]+InterpOrd\b')


def aerodyn15_turbine(main: KeyedFile, deck: Deck) -> Turbine:
    """The turbine of a main file. All blades are taken to be like the first, and straight."""
    airfoils, ignored = _airfoils(main)
    blade = read_keyed(main.file(main.place("ADBlFile(1)")))
    if deck.structure is None:
        cause = "AeroDyn does not give the hub radius, and there is no ElastoDyn file beside this one"
        raise InputError(cause, main.path, remedy="Give the .fst file, or put the ElastoDyn file in the same folder.")
    structure = parse_elastodyn(deck.structure)
    rows, lines = _stations(blade)
    rows[:, 0] += structure.hub_radius
    sections = pick_airfoils(rows[:, 3], airfoils, lines, blade.path, "BlAFID")
    tip, hub = (key not in main or _has_free_wake(main) or main.flag(key) for key in ("TipLoss", "HubLoss"))
    rotor = _rotor(rows[:, :3], sections, lines, blade.path, structure, tip_loss=tip, hub_loss=hub)
    ignored += bends(dict(zip(("prebend", "sweep"), rows.T[4:], strict=False)), structure.tip_radius)
    reach = rows[:, 0].max()
    if abs(reach / structure.tip_radius - 1) > 0.01:
        ignored.append(f"the blade's end at {reach:.4g} m (its last section is carried on to TipRad)")
    return deck.turbine(main, rotor, structure, ignored + _ignored(main, structure.blades))


def _ignored(main: KeyedFile, blades: int) -> list[str]:
    """Options that change the steady loads. Unsteady aerodynamics and the skewed wake are left to the flow."""
    names = {main.word(key) for n in range(1, blades + 1) if (key := f"ADBlFile({n})") in main}
    found = ["the files of the blades after the first"] if len(names) > 1 else []
    found += [f"{key} off" for key in ("WakeMod", "TanInd", "AIDrag", "TIDrag") if not main.optional(key, 1)]
    found += ["the tower"] if any(main.optional(key, 0) for key in ("TwrPotent", "TwrShadow", "TwrAero")) else []
    found += [key for key in ("NacelleDrag", "TFinAero") if main.optional(key, 0)]
    return found + (["OLAF's free wake (Prandtl's losses are used)"] if _has_free_wake(main) else [])


def _has_free_wake(main: KeyedFile) -> bool:
    """It has its own losses, and reads none of BEM's switches."""
    return main.optional("WakeMod", 1) == _FREE_WAKE


def _airfoils(main: KeyedFile) -> tuple[list[Airfoil], list[str]]:
    """And what is left unused. Versions without AFTabMod read the first table alone."""
    columns = tuple(main.count(f"InCol_{name}", high=20) - 1 for name in ("Alfa", "Cl", "Cd"))
    mode, paths = main.count("AFTabMod") if "AFTabMod" in main else 1, main.files("AFNames", "NumAFfiles")
    airfoils, unused = {}, []
    for path in dict.fromkeys(paths):
        polars = parse_aerodyn15_polar(text := read_text(path), path, columns)
        is_controlled = len(polars) > 1 and mode > _BY_REYNOLDS
        used = polars if mode == _BY_REYNOLDS else [polars[_neutral_table(path, len(polars)) if is_controlled else 0]]
        airfoils[path] = make_airfoil(path.stem, [(polar, path) for polar in used])
        if is_controlled:
            unused.append("AFTabMod 3 (each airfoil's table with UserProp nearest to 0 is used)")
        if _CUBIC.search(text):
            unused.append("InterpOrd 3 (polars are linear between their rows)")
    return [airfoils[path] for path in paths], unused


def _neutral_table(path: Path, count: int) -> int:
    """Of tables by a control setting, such as a flap's angle, the one that holds while no controller acts."""
    file = parse_keyed(read_text(path), path)
    key = "UserProp" if "UserProp" in file else "Ctrl"
    return int(np.argmin([abs(file.number(key, at)) for at in file.places(key)[:count]] or [0]))


def _stations(blade: KeyedFile) -> tuple[Array, list[int]]:
    """Span, chord, twist, airfoil index, and any prebend and sweep. They are found by name, or else by place."""
    header = blade.place("NumBlNds") + 1
    names = [word.casefold() for line in blade.lines[header : header + 1] for word in line.words]
    if all(name.casefold() in names for name in list(_BLADE_COLUMNS)[:4]):
        columns = [names.index(name.casefold()) for name in _BLADE_COLUMNS if name.casefold() in names]
    else:
        columns = list(_BLADE_COLUMNS.values())
    has_units = any(not line.values(1) for line in blade.lines[header + 1 : header + 2])
    rows, lines = blade.table("NumBlNds", header + 1 + has_units, max(columns) + 1)
    return np.array(rows[:, columns]), lines


def aerodyn13_turbine(main: KeyedFile, deck: Deck) -> Turbine:
    """The turbine of a main file. Without a FAST or ElastoDyn file beside it, it has three blades and no cone."""
    path = main.path
    if main.lines[1:] and any(line.words[0].upper() == "ENGLISH" for line in main.lines[:3]):
        raise InputError("English units are not read", path, key="SysUnits", remedy="Convert the file to SI.")
    airfoils = [
        make_airfoil(file.stem, [(polar, file) for polar in parse_aerodyn13_polar(read_text(file), file)])
        for file in main.files("FoilNm", "NumFoil")
    ]
    rows, lines = main.table("BldNodes", main.place("BldNodes") + 2, 5)
    radius, _, width, _, index = rows.T
    if deck.structure:
        structure = parse_elastodyn(deck.structure)
    else:
        structure = _assumed(main, float((radius - width / 2).min()), float((radius + width / 2).max()))
    sections = pick_airfoils(index, airfoils, lines, path, "NFoil")
    tip, hub = (key not in main or main.word(key).upper() != "NONE" for key in ("TLModel", "HLModel"))
    rotor = _rotor(rows[:, [0, 3, 1]], sections, lines, path, structure, tip_loss=tip, hub_loss=hub)
    ignored = [
        f"IndModel {word}" for word in ("NONE", "WAKE") if "IndModel" in main and main.word("IndModel").upper() == word
    ]
    ignored += ["the tower"] if "TwrShad" in main and plain_number(main.word("TwrShad")) != 0 else []
    if not deck.structure:
        ignored.append("the number of blades and the cone, for want of a FAST file (3 and 0° are used)")
    return deck.turbine(main, rotor, structure, ignored)


def _assumed(main: KeyedFile, hub_radius: float, tip_radius: float) -> ElastoDyn:
    hub_height = main.number("HH") if "HH" in main else 0.0
    return ElastoDyn(3, round(hub_radius, 6), round(tip_radius, 6), hub_height)


def _rotor(rows: Array, foils: list[Airfoil], lines: list[int], path: Path, hub: ElastoDyn, **losses: bool) -> Rotor:
    return make_rotor(
        rows, foils, lines, path, hub.hub_radius, hub.tip_radius, blades=hub.blades, cone=hub.cone, **losses
    )

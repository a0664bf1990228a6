"""The files that belong together: the primary file (.fst), and those of AeroDyn, ElastoDyn and ServoDyn."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.keyed_file import KeyedFile, read_keyed
from wakecfd.formats.files.text import names_in
from wakecfd.formats.recognise import Format
from wakecfd.formats.turbines.omissions import not_modelled, other_fluid
from wakecfd.formats.turbines.openfast.elastodyn import ElastoDyn
from wakecfd.formats.turbines.openfast.servodyn import operated
from wakecfd.rotor.blade import Rotor
from wakecfd.rotor.loads import AIR, Fluid
from wakecfd.turbine.type import StatedFluid, Turbine

_SUFFIXES = (".dat", ".ipt", ".fst", ".txt", ".inp")
_MAX_FOLDERS = 200
_BEAMDYN = 2  # as a value of CompElast


@dataclass(frozen=True, eq=False)
class Deck:
    """`structure` and `servo` are FAST 7's primary file too. `warnings` are about how the files were found."""

    name: str
    aerodyn: Path
    structure: KeyedFile | None = None
    servo: KeyedFile | None = None
    primary: KeyedFile | None = None
    warnings: tuple[CodedWarning, ...] = ()

    def turbine(self, aerodyn: KeyedFile, rotor: Rotor, structure: ElastoDyn, ignored: list[str]) -> Turbine:
        """`ignored` is what AeroDyn's files hold and we do not model."""
        sources, warnings = [f"{self.aerodyn.name}: the blade and its polars"], self.warnings
        warnings += not_modelled(self.aerodyn, ignored)
        if self.primary:
            sources.insert(0, f"{self.primary.path.name}: the names of the other files")
            warnings += not_modelled(self.primary.path, _ignored(self.primary))
        if self.structure:
            fixed = "" if structure.free_generator else ", and the fixed rotor speed and pitch"
            how = "" if self.primary else " (found beside it, for no .fst file names that one)"
            sources.append(f"{self.structure.path.name}{how}: radii, cone, tilt, hub height and gearbox{fixed}")
            warnings += not_modelled(self.structure.path, structure.ignored)
        turbine = Turbine(
            self.name,
            2 * structure.tip_radius,
            rotor,
            hub_height=structure.hub_height if structure.hub_height > 0 else None,
            tilt=structure.tilt,
            rotation="counter-clockwise" if self.primary and self.primary.is_on("MirrorRotor") else "clockwise",
            stated_fluid=_stated_fluid(aerodyn, self.primary),
            warnings=warnings,
            sources=tuple(sources),
        )
        return operated(turbine, structure, self.servo)


def deck_of_primary(primary: KeyedFile, name: str) -> Deck:
    if "ADFile" in primary:
        return Deck(name, _aerodyn_of(primary), primary, primary, primary)
    servo, warnings = None, tuple[CodedWarning, ...]()
    if "ServoFile" in primary and primary.optional("CompServo", 1):
        try:
            path = primary.file(primary.place("ServoFile"))
        except InputError:
            warnings = not_modelled(primary.path, [f"the controller, for {primary.word('ServoFile')} is missing"])
        else:
            servo = read_keyed(path)
    return Deck(name, _aerodyn_of(primary), read_keyed(primary.file(primary.place("EDFile"))), servo, primary, warnings)


def deck_of_aerodyn(aerodyn: Path) -> Deck:
    """By the primary file that names it, in its folder or in one nearby; or else with an ElastoDyn file beside it."""
    folder = Path(os.path.normpath(aerodyn.absolute())).parent
    for folders in ([folder], _nearby(folder)):
        decks = [deck for each in folders for deck in _decks_naming(aerodyn, each)]
        parts = {tuple(file and file.path.resolve() for file in (deck.structure, deck.servo)) for deck in decks}
        if len(parts) > 1:
            names = ", ".join(deck.primary.path.name for deck in decks[:5] if deck.primary)
            cause = f"several .fst files name this one, with different ElastoDyn or ServoDyn files: {names}"
            raise InputError(cause, aerodyn, remedy="Give the .fst file as the turbine.")
        if decks:
            return decks[0]
    return _guessed(aerodyn)


def _stated_fluid(aerodyn: KeyedFile, primary: KeyedFile | None) -> StatedFluid | None:
    """AeroDyn's own figures stand before those of the primary file. Version 13 may call the density Rho."""
    own_density = "Rho" if "Rho" in aerodyn else "AirDens"
    shared_density = "WtrDens" if primary and primary.optional("MHK", 0) else "AirDens"
    values, keys = [], dict[str, list[str]]()
    for own, shared, usual in ((own_density, shared_density, AIR.density), ("KinVisc", "KinVisc", AIR.viscosity)):
        for file, key in ((aerodyn, own), (primary, shared)):
            if file and (value := file.optional(key, 0)) > 0:
                keys.setdefault(file.path.name, []).append(key)
                break
        else:
            value = usual
        values.append(value)
    return other_fluid(Fluid(*values), " and ".join(f"{' and '.join(each)} in {name}" for name, each in keys.items()))


def _ignored(primary: KeyedFile) -> list[str]:
    found = ["BeamDyn's blades"] if primary.optional("CompElast", 1) == _BEAMDYN else []
    return found + ([] if primary.optional("CompAero", 1) else ["CompAero off (the blades have their loads)"])


def _aerodyn_of(primary: KeyedFile) -> Path:
    return primary.file(primary.place("ADFile" if "ADFile" in primary else "AeroFile"))


def _nearby(folder: Path) -> Iterator[Path]:
    """The folder above, and those within either of the two."""
    yield folder.parent
    for parent in (folder, folder.parent):
        yield from (parent / name for name in names_in(parent)[:_MAX_FOLDERS])


def _decks_naming(aerodyn: Path, folder: Path) -> Iterator[Deck]:
    for name in names_in(folder):
        if name.casefold().endswith(".fst"):
            with suppress(InputError, OSError):
                primary = read_keyed(folder / name)
                if _aerodyn_of(primary).samefile(aerodyn):
                    yield deck_of_primary(primary, aerodyn.stem)


def _guessed(aerodyn: Path) -> Deck:
    """Of several ElastoDyn files in the folder, the one whose name starts most like the AeroDyn file's."""
    names = [name for name in names_in(aerodyn.parent) if name.casefold().endswith(_SUFFIXES)]
    found = [name for name in names if Format.ELASTODYN.fits(aerodyn.parent / name)]
    likeness = {name: _shared_start(name, aerodyn.name) for name in found}
    best = [name for name in found if likeness[name] == max(likeness.values())]
    if len(best) > 1:
        cause = f"several ElastoDyn files lie beside this one: {', '.join(best)}"
        raise InputError(cause, aerodyn, remedy="Give the .fst file, or keep only the right one in this folder.")
    if not best:
        return Deck(aerodyn.stem, aerodyn)
    text = f"{aerodyn.name}: of several ElastoDyn files, {best[0]} is taken for its name; give the .fst file to be sure"
    warnings = (CodedWarning(f"guessed-file:{aerodyn.name}", text),) if len(found) > 1 else ()
    structure = read_keyed(aerodyn.parent / best[0])
    return Deck(aerodyn.stem, aerodyn, structure, structure if "VSContrl" in structure else None, None, warnings)


def _shared_start(a: str, b: str) -> int:
    return next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))

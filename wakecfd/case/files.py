"""The files that a case names. Within `reading_once`, each is parsed once however many cases name it."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from wakecfd._errors import InputError, quoted, suggest
from wakecfd._warnings import CodedWarning
from wakecfd.case.schema.case import Case
from wakecfd.case.schema.turbines import TurbineEntry
from wakecfd.flow.grid import Z
from wakecfd.flow.problem import Problem
from wakecfd.formats.files.schema import validate
from wakecfd.formats.files.text import find_file, is_table, named_file, remembered
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.formats.laboratory.positions import OtherLineError
from wakecfd.formats.laboratory.schema import listed
from wakecfd.formats.laboratory.wake import FreeStream, read_wake
from wakecfd.formats.layouts.reader import read_farm, read_farm_as_written
from wakecfd.formats.turbines.reader import build_turbine, read_turbine
from wakecfd.formats.turbines.schema import TurbineFile
from wakecfd.site.layout import Layout
from wakecfd.turbine.placed import PlacedTurbine
from wakecfd.turbine.type import Turbine

_WITHIN = "::"  # between the name of a farm's file and that of a turbine type which it holds
_SETTINGS = ("yaw", "running", "power_limit", "neighbour")


def layout_of(folder: Path, name: str, crs: str | None) -> Layout:
    """In a case's coordinate system, or else in metres."""
    return remembered(read_farm, named_file(folder, name, "layout"), crs)


def layout_entries(folder: Path, name: str, crs: str | None) -> list[TurbineEntry]:
    """A layout's turbines as a case would list them. A table's file names type files beside itself."""
    path, layout, entries = named_file(folder, name, "layout"), layout_of(folder, name, crs), []
    for spot in layout.placements:
        if layout.types:
            type_name: str | None = f"{name}{_WITHIN}{spot.type}"
        else:
            type_name = spot.type and str(
                find_file(folder if is_table(name) else path.parent, spot.type, path).absolute()
            )
        given: dict[str, Any] = {
            "name": spot.name,
            "type": type_name,
            "position": (spot.x, spot.y),
            "hub_height": spot.hub_height,
        }
        given |= {key: value for key in _SETTINGS if (value := getattr(spot, key)) is not None}
        sectors = [asdict(rule) for rule in spot.sectors]
        given["sectors"] = [{"from": sector.pop("start"), "to": sector.pop("end"), **sector} for sector in sectors]
        try:
            entries.append(validate(TurbineEntry, given))
        except InputError as error:
            cause = f"turbine {quoted(spot.name)}: {error.cause}"
            raise InputError(cause, path, None, error.key, error.remedy) from None
    return entries


def type_of(folder: Path, spec: str | TurbineFile, key: str) -> Turbine:
    if not isinstance(spec, str):
        try:
            return remembered(_inline_type, folder, spec.model_dump_json(exclude_none=True))
        except InputError as error:
            if error.path is not None:
                raise
            raise InputError(error.cause, key=f"{key}.{error.key}", remedy=error.remedy) from None
    file, within, name = spec.partition(_WITHIN)
    if not within:
        return remembered(read_turbine, named_file(folder, spec, key))
    if name not in (types := remembered(read_farm_as_written, named_file(folder, file, key)).types):
        raise InputError(f"{file} has no turbine type {quoted(name)}", key=key, remedy=suggest(name, types))
    return types[name]


def measurements_of(
    case: Case, turbines: Sequence[PlacedTurbine], problem: Problem
) -> tuple[dict[str, list[Measurement]], list[CodedWarning]]:
    """What to draw beside each profile, and the warnings from reading it."""
    found, warnings = dict[str, list[Measurement]](), list[CodedWarning]()
    for n, profile in enumerate(case.profiles):
        for given in listed(profile.measured):
            path = named_file(case._origin.folder, given.file, f"profiles.{n}.measured")
            try:
                measurement = read_wake(path, given, profile.traverse(turbines), free_stream(problem))
            except OtherLineError as error:  # released cases may list the same files under every profile
                text = f"{path.name} is left out of profile {profile.name}: {error.cause}. {error.remedy}"
                warnings.append(CodedWarning(f"other-line:{path.name}", " ".join(text.split())))
                continue
            found.setdefault(profile.name, []).append(measurement)
            warnings += measurement.warnings
    return found, warnings


def free_stream(problem: Problem) -> FreeStream:
    return FreeStream(problem.speed, problem.inflow.profiles(problem.grid.centres[Z])[0], problem.grid.faces)


def _inline_type(folder: Path, keys: str) -> Turbine:
    return build_turbine(TurbineFile.model_validate_json(keys), folder)

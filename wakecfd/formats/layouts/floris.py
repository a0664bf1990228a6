"""The farm of a FLORIS input, versions 3 and 4."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from wakecfd._errors import quoted
from wakecfd.formats.files.schema import Lenient, validate
from wakecfd.formats.files.yaml_file import Document, read_yaml
from wakecfd.formats.layouts.table import Positions, find_clash, register
from wakecfd.formats.recognise import Format
from wakecfd.formats.tables.columns import unused_keys
from wakecfd.formats.turbines.floris import floris_turbine, library_files, library_folders
from wakecfd.formats.turbines.reader import read_turbine
from wakecfd.formats.wind.floris import flow_field, flow_warnings, listed_winds, read_floris, stated_conditions
from wakecfd.plausibility.climate import judged_rose
from wakecfd.plausibility.turbine import judged
from wakecfd.site.layout import Layout, Placement
from wakecfd.site.rose import uniform_conditions
from wakecfd.turbine.type import Turbine


class _Farm(Lenient):
    layout_x: Positions
    layout_y: Positions
    turbine_type: Annotated[list[str | dict[str, Any]], Field(min_length=1)]
    turbine_library_path: str | None = None

    @model_validator(mode="after")
    def _one_for_each(self) -> Self:
        self._check_lengths("layout_x", "layout_y")
        if len(self.turbine_type) > 1:
            self._check_lengths("layout_x", "turbine_type")
        return self


def read_floris_farm(path: Path) -> Layout:
    """Several winds become the layout's rose. A single one is only what the file states of the inflow."""
    document = read_floris(path)
    farm = validate(_Farm, document.data.get("farm"), document, ("farm",))
    types: dict[str, Turbine] = {}
    keys: dict[str, str] = {}
    for index, spec in enumerate(farm.turbine_type):
        if repr(spec) not in keys:
            keys[repr(spec)] = register(_turbine(document, farm, index), types)
    given = farm.turbine_type * (len(farm.layout_x) // len(farm.turbine_type))
    places = enumerate(zip(farm.layout_x, farm.layout_y, given, strict=True), 1)
    placements = [Placement(f"T{number}", x, y, keys[repr(spec)]) for number, (x, y, spec) in places]
    if clash := find_clash(placements):
        cause = f"turbines {clash[1] + 1} and {clash[0] + 1} share {clash[2]}"
        raise document.error(cause, ("farm", "layout_x"), "Give each turbine its own.")
    flow = flow_field(document)
    rose = None if (winds := listed_winds(document, flow)) is None else judged_rose(winds, path)
    inflow = uniform_conditions(rose) if rose else stated_conditions(flow)
    if is_single := len(flow.wind_directions) == len(flow.wind_speeds) == 1:
        inflow = replace(inflow, speed=flow.wind_speeds[0], direction=flow.wind_directions[0])
    if {turbine.hub_height for turbine in types.values()} == {inflow.height}:
        inflow = replace(inflow, height=None)
    warnings = (*unused_keys(path, document.data["farm"], _Farm.model_fields), *flow_warnings(document))
    notes = ("a FLORIS input; its wake model and solver are ignored",)
    return Layout(placements, types, None if is_single else rose, warnings, inflow, notes)


def _turbine(document: Document, farm: _Farm, index: int) -> Turbine:
    at, spec = ("farm", "turbine_type", index), farm.turbine_type[index]
    # A condition that changes from wind to wind chooses no one table, and the turbine warns of that.
    stated = flow_field(document).multidim_conditions or {}
    conditions = {key: value for key, value in stated.items() if not isinstance(value, list)}
    library = library_folders(document.path.parent, farm.turbine_library_path)
    if not isinstance(spec, str):
        turbine = floris_turbine(document.part(at), conditions, library)
        return judged(turbine, turbine.name)
    name = spec if spec.endswith((".yaml", ".yml")) else f"{spec}.yaml"
    for file in library_files(library, name):
        if Format.FLORIS_TURBINE.fits(file):
            return judged(floris_turbine(read_yaml(file), conditions, library), file.name)
        if file.resolve() != document.path.resolve():
            return read_turbine(file)
    remedy = f"Put {name} from FLORIS's turbine library beside this file, give turbine_library_path, or install floris."
    raise document.error(f"the turbine {quoted(spec)} of this FLORIS farm is not found", at, remedy)

"""The winds that a FLORIS input lists, and their state."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.quantities import Density, Speed
from wakecfd.formats.files.schema import Lenient, validate
from wakecfd.formats.files.yaml_file import Document, read_yaml
from wakecfd.formats.tables.columns import unused_keys
from wakecfd.site.binning import RANGES, Winds, rose_from
from wakecfd.site.records.record import DIRECTION, STREAMWISE, Channel, WindRecord
from wakecfd.site.rose import FROM_STREAMWISE, TOTAL_OVER_STREAMWISE, Conditions, WindRose

_LEAST_SHEAR, _MOST_SHEAR, _ = RANGES["shear_exponent"]
_Intensity = Annotated[float, Field(ge=0, lt=1)]
_KEYS = {"speed": "wind_speeds", DIRECTION: "wind_directions", STREAMWISE: "turbulence_intensities"}
_KEYS |= {"density": "air_density", "shear_exponent": "wind_shear"}
_NOT_MODELLED = {
    "heterogeneous_inflow_config": "the inflow is the same all over the farm",
    "heterogenous_inflow_config": "the inflow is the same all over the farm",  # as version 3 spells it
    "wind_veer": "only a case's inflow.latitude turns the wind with height",
}


class _FlowField(Lenient):
    wind_directions: list[Annotated[float, Field(ge=-360, le=720)]] = Field(default_factory=list)
    wind_speeds: list[Speed] = Field(default_factory=list)
    turbulence_intensities: list[_Intensity] | None = None
    turbulence_intensity: _Intensity | None = None  # version 3
    air_density: Density | None = None
    wind_shear: Annotated[float, Field(ge=_LEAST_SHEAR, le=_MOST_SHEAR)] | None = None
    reference_wind_height: Annotated[float, Field(ge=-1, le=1e4)] = -1  # -1 is the hub height
    time_series: bool = False
    multidim_conditions: dict[str, float | list[float]] | None = None


def floris_climate(path: Path) -> WindRose | WindRecord:
    """The file gives no frequencies, so its winds are equally likely."""
    document = read_floris(path)
    if (rose := listed_winds(document, flow_field(document))) is None:
        raise document.error("this FLORIS input lists no winds", ("flow_field",), "Give a wind rose of its own.")
    return replace(rose, warnings=rose.warnings + flow_warnings(document))


def read_floris(path: Path) -> Document:
    document = read_yaml(path, needed=lambda keys: keys[:1] in ((), ("farm",), ("flow_field",)))
    if not isinstance(document.data, dict):
        raise InputError("this is not a FLORIS input", path, remedy="Give the keys farm and flow_field.")
    return document


def flow_field(document: Document) -> _FlowField:
    return validate(_FlowField, document.data.get("flow_field") or {}, document, ("flow_field",))


def flow_warnings(document: Document) -> tuple[CodedWarning, ...]:
    given = document.data.get("flow_field") or {}
    found = [
        CodedWarning(f"unused-key:{key}", f"{document.path}: FLORIS's {key} is not used; {reason}")
        for key, reason in _NOT_MODELLED.items()
        if given.get(key)
    ]
    return (*found, *unused_keys(document.path, given, {*_FlowField.model_fields, *_NOT_MODELLED}))


def stated_conditions(flow: _FlowField) -> Conditions:
    intensity = flow.turbulence_intensity or next(iter(flow.turbulence_intensities or ()), None)
    return Conditions(
        height=flow.reference_wind_height if flow.reference_wind_height > 0 else None,
        density=flow.air_density,
        turbulence_intensity=intensity and TOTAL_OVER_STREAMWISE * intensity,
        shear_exponent=flow.wind_shear,
    )


def listed_winds(document: Document, flow: _FlowField) -> WindRose | WindRecord | None:
    """Version 4 pairs its directions and speeds; version 3 takes every direction at every speed."""
    directions, speeds = np.array(flow.wind_directions) % 360, np.array(flow.wind_speeds)
    if not (len(directions) and len(speeds)):
        return None
    is_paired = (
        flow.time_series
        or flow.turbulence_intensities is not None
        or "4" in str(document.data.get("floris_version"))[:2]
    )
    if not is_paired and len(directions) * len(speeds) <= 1e6:
        directions, speeds = (grid.ravel() for grid in np.meshgrid(directions, speeds))
    if len(directions) != len(speeds) or len(flow.turbulence_intensities or speeds) not in (1, len(speeds)):
        cause = "the lists of directions, speeds and turbulence intensities differ in length"
        raise document.error(cause, ("flow_field", "wind_speeds"), "Give one of each for every wind.")
    values = {
        name: np.full(len(speeds), value) for name, value in vars(stated_conditions(flow)).items() if value is not None
    }
    if flow.turbulence_intensities:
        values["turbulence_intensity"] = TOTAL_OVER_STREAMWISE * np.resize(flow.turbulence_intensities, len(speeds))
    values["speed"] = speeds
    if flow.time_series or len(np.unique(directions)) > 360:
        height = stated_conditions(flow).height
        columns = {name: each for name, each in values.items() if name != "height"} | {DIRECTION: directions}
        if "turbulence_intensity" in columns:
            columns[STREAMWISE] = columns.pop("turbulence_intensity") / TOTAL_OVER_STREAMWISE
        return WindRecord(tuple(Channel(name, _KEYS[name], each, height) for name, each in columns.items()))
    rose = rose_from(Winds(directions, np.ones(len(speeds)), values), sums_to_one=False)
    text = f"a FLORIS input has no frequencies, so its {len(speeds)} winds are taken as equally likely"
    warnings = (CodedWarning("rose-equal-weights", text),) if len(speeds) > 1 else ()
    notes = (FROM_STREAMWISE,) if "turbulence_intensity" in values else ()
    return replace(rose, warnings=warnings + rose.warnings, notes=rose.notes + notes)

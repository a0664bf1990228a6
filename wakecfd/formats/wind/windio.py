"""The wind resource of a windIO plant, or of a netCDF file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.netcdf import ATTRIBUTES
from wakecfd.formats.files.text import remembered
from wakecfd.formats.files.yaml_file import Document, KeyPath, read_yaml
from wakecfd.formats.tables.columns import looks_physical
from wakecfd.formats.tables.doubts import Doubt
from wakecfd.formats.wind.records.units import unit_of
from wakecfd.formats.wind.records.variables import record_in, time_key
from wakecfd.formats.wind.resource import STATE_KEYS, Resource
from wakecfd.formats.wind.schema import OF_A_TABLE, WindFile
from wakecfd.site.binning import MAX_BINS, RANGES, WORKING_SPEED, Winds, rose_from, varies_with_speed
from wakecfd.site.records.record import WindRecord
from wakecfd.site.rose import FROM_STREAMWISE, TOTAL_OVER_STREAMWISE, WindRose, weighted_mean

_PLACE = ("site", "energy_resource", "wind_resource")
_SHORT = {"speed": "wind_speed", "direction": "wind_direction"}  # in windIO's own NetCDF time series
_AXES = ("wind_direction", "wind_speed", "time", "wind_turbine", "x", "y", "height", "name", "description")
_USED = (
    *_AXES,
    *STATE_KEYS,
    "probability",
    "sector_probability",
    "weibull_a",
    "weibull_k",
    "reference_height",
    "shear",
)
_USED += ("h_ref", ATTRIBUTES)


def read_resource_file(path: Path) -> Document:
    """Only the includes that lead to the wind resource are opened."""
    return remembered(read_yaml, path, leads_to_resource, True)


def leads_to_resource(keys: KeyPath) -> bool:
    return "wind_resource" in keys or all(key in _PLACE for key in keys)


def find_resource(document: Document) -> tuple[Any, KeyPath]:
    """What is under `wind_resource` in an energy resource, a site or a system, and its place; or None."""
    data: Any = document.data
    at: KeyPath = ()
    for key in _PLACE:
        if isinstance(data, dict) and key in data:
            data, at = data[key], (*at, key)
    return (data if at[-1:] == ("wind_resource",) else None), at


def windio_climate(document: Document, given: WindFile, hub: float | None) -> WindRose | WindRecord | None:
    """That of an energy resource, a site or a whole system; None if the file has none. `hub` is a height (m)."""
    data, at = find_resource(document)
    if data is None:
        return None
    if not isinstance(data, dict):
        raise document.error("expected a mapping of keys", at, "Give the wind's directions, speeds and probability.")
    keeps_names = ATTRIBUTES in data and time_key(Resource(data))  # a record's variables have attributes by name
    keys = {str(key if keeps_names else _SHORT.get(key, key)): value for key, value in data.items()}
    try:
        return _climate(keys, "wind_farm" in document.data, given, hub)
    except InputError as error:
        if isinstance(error, Doubt) or str(error.key).partition(".")[0] in OF_A_TABLE:
            raise
        key = next((key for key, name in STATE_KEYS.items() if name == error.key), error.key)
        raise document.error(error.cause, (*at, key) if key else at, error.remedy) from None


def running_turbines(keys: dict[str, Any]) -> list[bool] | None:
    """Whether each turbine runs, if `operating` says so for all winds alike."""
    try:
        flags, dims = Resource(keys).field("operating", "wind_turbine")
        count = flags.shape[dims.index("wind_turbine")]
        return (Resource(keys).over("operating", {"wind_turbine": count}) != 0).tolist()
    except ValueError:
        return None


def _climate(keys: dict[str, Any], has_farm: bool, given: WindFile, hub: float | None) -> WindRose | WindRecord:
    shear = keys.get("shear") or {}
    if not isinstance(shear, dict) or (shear and "alpha" not in shear):
        raise InputError("this is not a power law", key="shear", remedy="Give alpha and h_ref.")
    resource = Resource(keys | {key: shear.get(key) for key in ("alpha", "h_ref")})
    is_record = ("time" in given.columns or time_key(resource)) and "sector_probability" not in resource
    resource, height, warnings = _at_one_height(resource, hub)
    climate: WindRose | WindRecord
    if is_record:
        climate, spare = _record(resource, given, height)
    else:
        given.refuse(OF_A_TABLE, "a windIO wind rose")
        climate, spare = _rose(resource, height, warnings), list(keys)
    unused = [key for key in spare if key not in _USED and not (key == "operating" and _is_settled(keys, has_farm))]
    if ATTRIBUTES in keys:  # a reanalysis has coordinates and variables that are nothing to a farm
        unused = [
            key for key in unused if not is_record or looks_physical(f"{key} {resource.attribute(key, 'long_name')}")
        ]
    if unused:
        text = f"of the wind resource, {', '.join(unused)} {'are' if unused[1:] else 'is'} not used"
        warnings.append(CodedWarning("rose-unused", text))
    return replace(climate, warnings=(*climate.warnings, *warnings))


def _record(resource: Resource, given: WindFile, height: float | None) -> tuple[WindRecord, list[str]]:
    record, spare = record_in(resource, given, height)
    if "probability" in resource:
        record = replace(record, weight=_checked(resource, "probability", {"time": len(record)}, ""))
    is_chosen = "reference_height" in resource or "h_ref" in resource
    return replace(record, height=record.height or (height if is_chosen else None)), spare


def _rose(resource: Resource, height: float | None, warnings: list[CodedWarning]) -> WindRose:
    """`warnings` is added to."""
    for key in ("wind_speed", "weibull_a"):
        if (text := resource.attribute(key, "units")) and getattr(unit_of("speed", text), "factor", 0) != 1:
            raise InputError(f"its unit is {quoted(text)}, but windIO's is m/s", key=key, remedy="Convert it.")
    winds = _grid(resource, warnings)
    values = winds.values | ({"height": np.full(len(winds.weight), height)} if height else {})
    if (intensity := values.get("turbulence_intensity")) is not None:
        values["turbulence_intensity"] = TOTAL_OVER_STREAMWISE * intensity
    rose = rose_from(replace(winds, values=values))
    return replace(rose, notes=rose.notes + (() if intensity is None else (FROM_STREAMWISE,)))


def _is_settled(keys: dict[str, Any], has_farm: bool) -> bool:
    """Do the `operating` flags stop no turbine, or only those that the file's own farm takes as stopped?"""
    return bool(Resource(keys).field("operating", "wind_turbine")[0].all() or (has_farm and running_turbines(keys)))


def _at_one_height(resource: Resource, hub: float | None) -> tuple[Resource, float | None, list[CodedWarning]]:
    """The height at which the speeds hold: that of their own level, else `reference_height`, else the shear's.

    Of several levels, the one nearest to that height is taken, or else to the `hub`.
    """
    named = {
        key: float(_checked(resource, key, {}, "height")) for key in ("reference_height", "h_ref") if key in resource
    }
    height = next(iter(named.values()), None)
    if "height" in resource:
        levels, dims = resource.field("height", "height")
        if dims == ["height"] and len(levels) > 1:
            if (target := height or hub) is None:
                return resource, None, []
            resource = replace(resource, indices={"height": int(np.argmin(np.abs(levels - target)))})
        height = float(_checked(resource, "height", {}, "height"))
    warnings = [
        CodedWarning(f"rose-height:{key}", f"the speeds are taken to hold at {height:g} m, though {key} is {value:g} m")
        for key, value in named.items()
        if height and abs(value / height - 1) > 0.005
    ]
    return resource, height, warnings


def _checked(resource: Resource, key: str, sizes: dict[str, int], name: str) -> Array:
    values = resource.over(key, sizes)
    low, high, remedy = RANGES.get(name, (0, 1e12, "Give a probability."))
    if (bad := ~((values >= low) & (values <= high))).any():
        raise InputError(f"{values[bad][0]:g} is out of range", key=key, remedy=remedy)
    return values


def _axis(resource: Resource, key: str) -> Array:
    values, dims = resource.field(key, key)
    values = np.atleast_1d(values if dims == [key] else resource.over(key, {}))
    low, high = RANGES["speed"][:2] if key == "wind_speed" else (-360, 360)
    if not np.all((values >= low) & (values <= high)):
        raise InputError("a value is out of range", key=key, remedy=f"Give values from {low} to {high}.")
    values = np.where(values < 0, values % 360, values)
    if len(np.unique(values)) < len(values):
        raise InputError("a value is repeated", key=key, remedy="Give each once.")
    return values


def _grid(resource: Resource, warnings: list[CodedWarning]) -> Winds:
    """A row for each Weibull sector, or for each pair of direction and speed. `warnings` is added to."""
    is_weibull = "weibull_a" in resource or "weibull_k" in resource
    if not (is_weibull or "probability" in resource):
        for key in (key for key in _AXES[:2] if isinstance(resource.keys.get(key), dict)):
            resource.over(key, {})  # a map of the inflow is refused as such
        raise InputError("this key is required", key="probability", remedy="Add it, Weibull sectors, or times.")
    directions = _axis(resource, "wind_direction")
    if not (is_weibull or "wind_speed" in resource):
        raise InputError("this key is required", key="wind_speed", remedy="Add it, or weibull_a and weibull_k.")
    speeds = _axis(resource, "wind_speed") if "wind_speed" in resource else np.zeros(1)
    if len(directions) * len(speeds) > MAX_BINS:
        raise InputError(f"there are more bins than the limit of {MAX_BINS}", remedy="Use fewer speeds or directions.")
    sectors = {"wind_direction": len(directions)}
    sizes = sectors | {"wind_speed": len(speeds)}
    state = {name: _checked(resource, key, sizes, name) for key, name in STATE_KEYS.items() if key in resource}
    if is_weibull:
        shares = _checked(resource, "sector_probability", sectors, "")
        shape = {key: _checked(resource, key, sectors, key) for key in ("weibull_a", "weibull_k")}
        means = {name: _weibull_mean(name, each, speeds, shape, warnings) for name, each in state.items()}
        return Winds(directions, shares, shape | means)
    joint = _checked(resource, "probability", sizes, "")
    if "sector_probability" in resource and joint.sum() > 1.5:  # `probability` is then within each sector
        joint = joint * _checked(resource, "sector_probability", sectors, "")[:, None]
    values = {"speed": np.tile(speeds, len(directions))} | {name: each.ravel() for name, each in state.items()}
    return Winds(np.repeat(directions, len(speeds)), joint.ravel(), values)


def _weibull_mean(
    name: str, values: Array, speeds: Array, shape: dict[str, Array], warnings: list[CodedWarning]
) -> Array:
    """Each sector's mean of what is given by direction and speed. `warnings` is added to."""
    if np.all(values == values[:, :1]):
        return values[:, 0]
    rising, values = np.sort(speeds), values[:, np.argsort(speeds)]
    edges = np.maximum(np.concatenate([[0], (rising[1:] + rising[:-1]) / 2, [200]]), WORKING_SPEED)
    weights = -np.diff(np.exp(-((edges / shape["weibull_a"][:, None]) ** shape["weibull_k"][:, None]))) + 1e-200
    counted = values[:, np.diff(edges) > 0]
    widest = max(counted, key=lambda row: row.min() != row.max() and np.ptp(row))
    warnings += varies_with_speed(name, widest.min(), widest.max())
    return weighted_mean(name, np.where(values == 0, 1e-12, values), weights)

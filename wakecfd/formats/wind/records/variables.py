"""Time series of wind in netCDF, by the CF conventions, and in windIO's resources."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wakecfd._errors import InputError, quoted, suggest
from wakecfd._types import Array
from wakecfd.formats.tables.columns import plain_number
from wakecfd.formats.tables.doubts import Doubt
from wakecfd.formats.wind.records.channels import record_of
from wakecfd.formats.wind.records.headings import DOWNWIND, Heading, heading_of
from wakecfd.formats.wind.records.selection import FLAGS, TIMES, Selection
from wakecfd.formats.wind.records.times import Times, cf_times, read_times
from wakecfd.formats.wind.records.units import unit_of
from wakecfd.formats.wind.resource import STATE_KEYS, Resource, VariesError
from wakecfd.formats.wind.schema import EAST, HEIGHT, NORTH, TIME, WindFile
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, STREAMWISE, TEMPERATURE, TOTAL, WindRecord

_STANDARD_NAMES = {"wind_speed": SPEED, "wind_from_direction": DIRECTION, "wind_to_direction": DOWNWIND}
_STANDARD_NAMES |= {"eastward_wind": EAST, "northward_wind": NORTH, "air_temperature": TEMPERATURE}
_STANDARD_NAMES |= {"air_pressure": PRESSURE, "surface_air_pressure": PRESSURE, "air_density": "density"}
_SINCE = re.compile(r"\s*\w+ since ")


def time_key(resource: Resource) -> str | None:
    """The variable that holds a record's times."""
    dated = (
        key
        for key in resource.keys
        if _SINCE.match(resource.attribute(key, "units")) and np.size(resource.data(key)) > 1
    )
    return next((key for key in ("valid_time", TIME, *dated) if key in resource), None)


def record_in(resource: Resource, given: WindFile, height: float | None) -> tuple[WindRecord, list[str]]:
    """And the keys that it does not use. `height` (m) is that of variables which state none."""
    key = given.columns.get(TIME) or time_key(resource)
    if not isinstance(key, str) or key not in resource:
        raise InputError("this is no variable of times", key="columns.time", remedy=suggest(str(key), resource.keys))
    sizes = {resource.dims(key, key)[0] if resource.dims(key, key) else key: np.size(resource.data(key))}
    resource = replace(resource, indices={**resource.indices, **dict(_chosen(resource, given))})
    sources = list(_sources(resource, key, next(iter(sizes)), height))

    def load(index: int) -> Array:
        name, level, _ = sources[index]
        try:
            return replace(resource, indices={**resource.indices, HEIGHT: level}).over(name, sizes)
        except VariesError as error:
            first = np.ravel(resource.data(error.dim))[0] if error.dim in resource else 0
            cause = f"{quoted(name)} varies along {quoted(error.dim)}, and a record is of one place"
            raise Doubt(cause).guessing(where={error.dim: f"{first:g}" if np.isreal(first) else str(first)}) from None

    others = given.model_copy(update={"columns": {name: each for name, each in given.columns.items() if name != TIME}})
    selection = Selection([heading for *_, heading in sources], others, load)
    selection.used = {n: each for n, each in selection.used.items() if each.quantity not in (*TIMES, HEIGHT)}
    values = {index: load(index) for index in selection.used}
    record = record_of(selection, values, _times(resource, key, given), given)
    used = {key, *given.ignore, *(sources[index][0] for index in selection.used)}
    return record, [name for name in resource.keys if name not in used]


def _chosen(resource: Resource, given: WindFile) -> Iterator[tuple[str, int]]:
    """The index along each dimension under `where`: that of the nearest coordinate, which must be near."""
    for dim, text in given.where.items():
        if not any(dim in resource.dims(key, TIME) for key in resource.keys):
            raise InputError(f"there is no dimension {quoted(dim)}", key="where", remedy=suggest(dim, resource.keys))
        places, value = np.ravel(resource.data(dim)) if dim in resource else None, plain_number(text)
        if places is None and text.isdecimal():
            yield dim, int(text)
            continue
        if places is not None and places.dtype.kind in "fiu" and value is not None:
            step = np.abs(np.diff(places)).max(initial=1e-3)
            if np.abs(places - value).min() <= step:
                yield dim, int(np.abs(places - value).argmin())
                continue
        names = [] if places is None else places.astype(str).tolist()
        if text not in names:
            raise InputError(f"{quoted(dim)} does not reach {text}", key="where", remedy=suggest(text, names[:12]))
        yield dim, names.index(text)


def _sources(resource: Resource, times: str, along: str, height: float | None) -> Iterator[tuple[str, int, Heading]]:
    """Each variable that runs along the times or is one of windIO's, once for each of its levels."""
    levels = resource.field(HEIGHT, HEIGHT)[0] if HEIGHT in resource else np.zeros(0)
    if (unit := unit_of(HEIGHT, resource.attribute(HEIGHT, "units") or "m")) is None:
        raise InputError("these are not heights in m", key=HEIGHT, remedy="Give heights above the ground.")
    for name in resource.keys:
        dims, is_own = resource.dims(name, along), name in (*STATE_KEYS, "wind_speed", "wind_direction")
        if name in (times, HEIGHT) or name not in resource or not (is_own or along in dims):
            continue
        heading = heading_of(name)
        quantity = STATE_KEYS.get(name) or _STANDARD_NAMES.get(
            resource.attribute(name, "standard_name"), heading.quantity
        )
        heading = replace(heading, quantity=STREAMWISE if quantity == TOTAL else quantity)
        own = heading.height or heading_of(resource.attribute(name, "long_name")).height
        unit_text = "" if quantity in FLAGS else resource.attribute(name, "units")
        heading = replace(heading, unit=unit_text or heading.unit)
        if HEIGHT in dims and levels.ndim == 1:
            yield from ((name, n, replace(heading, height=float(unit.factor * z))) for n, z in enumerate(levels))
        else:
            yield name, 0, replace(heading, height=own or (None if quantity in (TEMPERATURE, PRESSURE) else height))


def _times(resource: Resource, key: str, given: WindFile) -> Times:
    cells, units = np.ravel(resource.data(key)), resource.attribute(key, "units")
    if _SINCE.match(units) and (times := cf_times(cells, units)) is not None:
        return Times(times, (key,))
    return read_times({key: cells.astype(str).astype(object)}, {}, given)

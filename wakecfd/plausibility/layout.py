"""Positions that are in another unit or from another origin than they are taken to be."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from wakecfd._errors import InputError, quoted, quoted_list
from wakecfd._types import Array
from wakecfd._units import FOOT
from wakecfd._warnings import CodedWarning

# Diameters to a turbine's nearest neighbour. The tightest farms, on ridges, have 1.5, and the widest about 10.
_CLOSEST, _WIDEST = 1.0, 12.0
_FURTHEST = 100e3  # m from the rest: beyond any wake
_HIGHEST_HUB = 200.0  # m, and over two diameters: the tallest towers that are in use have 199
_UTM_EASTINGS = (160e3, 840e3)  # m
_ASKEW = 1.0  # degrees: about what a mast's vane is aligned to
_NO_TURBINE = re.compile(r"(?i)(?<![a-z])(mast|lidar|sodar|substation|oss|transformer)(?![a-z])")


def check_not_degrees(points: Array) -> None:
    """In degrees, the turbines crowd within one unit of each other, well away from the origin."""
    if len(points) < 2 or np.abs(points).max() > 360:
        return
    closest = np.hypot(*(points[1:] - points[0]).T).min()
    if 0 < closest < 0.1 and np.ptp(points, axis=0).max() < 2 < np.hypot(*points.T).min():
        remedy = "If x is the longitude, give the case crs: EPSG:4326. If they are metres, name them x_m and y_m."
        raise InputError("the positions look like latitude and longitude", remedy=remedy)


def grid_north(angle: float, crs: str) -> list[CodedWarning]:
    """`angle` (degrees) is that of the map's north, clockwise from true north."""
    text = (
        f"the north of {quoted(crs)} is {abs(angle):.1f}° {'east' if angle > 0 else 'west'} of true north here, and "
        f"wind directions are taken from the first; if they are from true north, add {-angle:.1f}° to them"
    )
    return [CodedWarning("grid-north", text)] if abs(angle) > _ASKEW else []


def position_slips(names: Sequence[str], points: Array, is_mapped: bool) -> list[CodedWarning]:
    """Of rows of x and y (m). They are `mapped` if their coordinate system is stated."""
    x, y = middle = _median(points)
    found, distances = [], np.hypot(*(points - middle).T)
    if far := [name for name, distance in zip(names, distances, strict=True) if distance > _FURTHEST]:
        text = (
            f"{quoted_list(far)} would stand up to {distances.max() / 1e3:,.0f} km from the other turbines; check for "
            "another origin, zone or unit, a lost digit, or x and y that have changed places"
        )
        found.append(CodedWarning("layout-origin", text))
    if not is_mapped and _UTM_EASTINGS[0] < y < _UTM_EASTINGS[1] and 1e6 < x < 1e7:
        text = "x looks like a UTM northing and y an easting, which mirrors the farm; swap them, or state the crs"
        found.append(CodedWarning("layout-axes", text))
    if others := list(filter(_NO_TURBINE.search, names)):
        text = f"{quoted_list(others)} may be no turbine, but each is taken as one; remove any that is not"
        found.append(CodedWarning("layout-names", text))
    return found


def size_slips(hubs: Array, diameters: Array) -> list[CodedWarning]:
    """Of rows of x, y and height (m) in the open air."""
    found = []
    if np.any(is_high := (hubs[:, 2] > _HIGHEST_HUB) & (hubs[:, 2] > 2 * diameters)):
        height = hubs[is_high, 2].max()
        text = f"a hub height of {height:g} m may be in feet ({FOOT * height:.0f} m), or above the sea"
        found.append(CodedWarning("layout-hub-height", f"{text}; give it in m above the ground"))
    if len(hubs) < 2:
        return found
    some = np.arange(len(hubs))[:: len(hubs) // 50 + 1]  # a large farm is resolved many times
    gaps = np.linalg.norm(hubs[some, None] - hubs, axis=2)
    gap = float(_median(np.partition(gaps, 1, axis=1)[:, 1]))
    spacing = gap / float(_median(diameters))
    if 0 < spacing < _CLOSEST or (spacing > _WIDEST and len(hubs) > 2):
        units = "degrees, km or rotor diameters" if spacing < _CLOSEST else "feet or a smaller unit"
        text = (
            f"the turbines stand {gap:.4g} m apart, or {spacing:.2g} diameters, so their positions may be in {units}; "
            "they are taken as m, unless a layout's heading or a crs states another unit"
        )
        found.append(CodedWarning("layout-unit", text))
    return found


@contextmanager
def naming_slips(slips: Sequence[CodedWarning]) -> Iterator[None]:
    """A slip can make rotors cut each other or a grid too large. The refusal then names it, as no warning is shown."""
    try:
        yield
    except InputError as error:
        if notes := [f"Note that {slip}." for slip in slips if slip.code in ("layout-unit", "layout-origin")]:
            error.remedy = " ".join(filter(None, (error.remedy, *notes)))
        raise


def _median(values: Array) -> Array:
    """Along the first axis. numpy's own would import its masked arrays, which takes longer than all these checks."""
    return np.sort(values, axis=0)[(len(values) - 1) // 2]

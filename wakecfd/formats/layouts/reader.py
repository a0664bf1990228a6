"""A farm from any file that we know, in the coordinates that are asked for."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd.formats.files.text import reading_once, remembered
from wakecfd.formats.files.yaml_file import is_named_yaml
from wakecfd.formats.layouts.table import read_layout
from wakecfd.formats.maps.projection import WGS84, plane_for, transformed, unit_of
from wakecfd.formats.recognise import Content, Format, naming_formats, recognise, sheet_with
from wakecfd.plausibility.layout import check_not_degrees, grid_north
from wakecfd.site.layout import Layout, moved, positions_of


@reading_once()
def read_farm(path: Path, crs: str | None = None) -> Layout:
    """With its positions in a coordinate system, which is theirs too if they state none; or else in metres."""
    layout = remembered(read_farm_as_written, path)
    try:
        if crs or layout.crs or layout.unit == "deg":
            return _in_system(layout, crs)
        if layout.unit is None:
            check_not_degrees(positions_of(layout.placements))
        return layout
    except InputError as error:
        raise InputError(error.cause, path, None, error.key, error.remedy) from None


def read_farm_as_written(path: Path) -> Layout:
    """A table of turbines, a map's points, a windIO plant or a FLORIS input."""
    if (found := recognise(path, Content.LAYOUT)) is None:
        found = recognise(path := sheet_with(path, Content.LAYOUT), Content.LAYOUT)
    with naming_formats(path, Content.LAYOUT):
        if found in (Format.GEOJSON, Format.KML):
            from wakecfd.formats.layouts.features import read_geojson, read_kml

            return read_kml(path) if found is Format.KML else read_geojson(path)
        if found is Format.FLORIS:
            from wakecfd.formats.layouts.floris import read_floris_farm

            return read_floris_farm(path)
        if found is Format.WINDIO_PLANT or is_named_yaml(path):
            from wakecfd.formats.layouts.windio import read_plant

            return read_plant(path)
        return read_layout(path)


def _in_system(layout: Layout, crs: str | None) -> Layout:
    own, points = layout.crs or crs or WGS84, positions_of(layout.placements)
    if layout.unit == "deg" and not (layout.crs and np.isnan(unit_of(own))):
        own = crs if crs and np.isnan(unit_of(crs)) else WGS84
    elif layout.unit == "m":
        if np.isnan(unit_of(own)):
            raise InputError(f"x and y are lengths, but {own} is in degrees", key="crs", remedy="Correct one of them.")
        points = points / unit_of(own)
    if crs:
        points = points if own == crs else transformed(points, own, crs)
        notes, warnings = () if own == crs else (f"transformed from {own} to the case's {crs}",), []
    else:
        plane = plane_for(own, points)
        points, notes, warnings = plane(points), (plane.describe(),), grid_north(plane.grid_north, own)
    placements = moved(layout.placements, points)
    return replace(
        layout,
        placements=placements,
        crs=crs or own,
        notes=(*notes, *layout.notes),
        warnings=(*layout.warnings, *warnings),
    )

"""The points of a GeoJSON, KML or KMZ file. Their properties are read as a table's columns are."""

import io
import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from wakecfd._errors import InputError, counted
from wakecfd.formats.files.text import MAX_BYTES, read_bytes, read_text
from wakecfd.formats.files.workbook import ZIP
from wakecfd.formats.files.xml_file import parse_xml
from wakecfd.formats.layouts.table import parse_layout
from wakecfd.formats.maps.projection import WGS84
from wakecfd.formats.tables.columns import LATITUDE, LONGITUDE, POSITION
from wakecfd.formats.tables.table import table_text
from wakecfd.site.layout import Layout

_Feature = tuple[list[Any], dict[str, Any]]  # its points, of which a line or an area has none, and its properties
_OF_THE_PLACE = (*POSITION, LATITUDE, LONGITUDE)
_MAX_PROPERTIES = 90


def read_geojson(path: Path) -> Layout:
    try:
        data = json.loads(read_text(path))
        crs = data["crs"]["properties"]["name"] if data.get("crs") else WGS84  # only files from before 2016 have one
        features = [_feature(each) for each in data.get("features", [data])]
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", path, error.lineno, remedy="Export it again.") from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError("this is not laid out as GeoJSON is", path, remedy="Export it again.") from None
    return _layout(features, str(crs), path)


def read_kml(path: Path) -> Layout:
    return _layout(list(map(_placemark, parse_xml(_kml_text(path), path).iter("Placemark"))), WGS84, path)


def _kml_text(path: Path) -> str:
    if not (data := read_bytes(path)).startswith(ZIP):
        return read_text(path)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        member = next(each for each in archive.infolist() if each.filename.lower().endswith(".kml"))
        if member.file_size <= MAX_BYTES:
            return archive.read(member).decode("utf-8-sig", errors="replace")
    except Exception:  # no KML, or any of the faults of an archive
        raise InputError("this archive holds no KML that can be read", path, remedy="Export it again.") from None
    raise InputError(
        f"unpacked, it is larger than the limit of {MAX_BYTES / 1e6:g} MB", path, remedy="Keep the turbines."
    )


def _feature(feature: dict[str, Any]) -> _Feature:
    geometry = feature.get("geometry", feature) or {}
    kinds = {"Point": [geometry.get("coordinates")], "MultiPoint": geometry.get("coordinates")}
    properties = {
        key: value for key, value in (feature.get("properties") or {}).items() if not isinstance(value, dict | list)
    }
    return list(kinds.get(geometry.get("type", "")) or ()), (
        {"id": feature["id"]} if "id" in feature else {}
    ) | properties


def _placemark(element: Element) -> _Feature:
    points = [(each.text or "").strip().split(",") for each in element.iterfind(".//Point/coordinates")]
    properties = {each.get("name", ""): each.findtext("value") for each in element.iterfind(".//Data")}
    properties |= {each.get("name", ""): each.text for each in element.iterfind(".//SimpleData")}
    return points, properties | {"name": element.findtext("name")}


def _layout(features: list[_Feature], crs: str, path: Path) -> Layout:
    rows = [(point, properties) for points, properties in features for point in points]
    if not rows:
        raise InputError("there is no point in this file", path, remedy="Give each turbine as a point.")
    if not all(isinstance(point, list) and len(point) > 1 for point, _ in rows):
        raise InputError("a point lacks its coordinates", path, remedy="Give its longitude and latitude.")
    columns = {name: [point[axis] for point, _ in rows] for axis, name in enumerate("xy")}
    keys = dict.fromkeys(key for _, properties in rows for key, value in properties.items() if value is not None)
    for key in [key for key in keys if not any(column.match(key) for column in _OF_THE_PLACE)][:_MAX_PROPERTIES]:
        columns[key] = [
            " ".join(str(each[key]).split())[:200] if each.get(key) is not None else None for _, each in rows
        ]
    if not all(columns.get("name", [""])):
        columns.pop("name", None)
    try:
        layout = parse_layout(table_text(columns).split("\n"), path)
    except InputError as error:
        cause = re.sub(r"on line (\d+)", lambda line: f"that of point {int(line[1]) - 1}", error.cause)
        place = f"at point {error.line - 1}, " if error.line and error.line > 1 else ""
        raise InputError(place + cause, path, None, error.key, error.remedy) from None
    others = sum(not points for points, _ in features)
    notes = (f"{counted(others, 'feature')} without a point, such as a boundary, left out",) if others else ()
    return replace(layout, crs=crs, notes=layout.notes + notes)

"""Layouts in degrees and in stated coordinate systems, and the slips in their positions."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from small_cases import V80, codes, python, site

import wakecfd
from wakecfd._folders import CASES
from wakecfd.case.resolve import resolve
from wakecfd.formats.layouts.reader import read_farm
from wakecfd.site.layout import positions_of

PLACES = {"A": (8.2, 54.1), "B": (8.2076, 54.1), "C": (8.2, 54.11)}  # longitude and latitude


def on_the_ellipsoid(latitude):
    """Metres in a degree east and north, from WGS 84's radii of curvature."""
    squared = 0.00669437999014
    factor = 1 - squared * np.sin(np.radians(latitude)) ** 2
    return np.radians(6378137) * np.array([np.cos(np.radians(latitude)) / factor**0.5, (1 - squared) / factor**1.5])


EAST, NORTH = np.array([0.0076, 0.01]) * on_the_ellipsoid(54.1)


def geojson(places=PLACES, **keys):
    points = [
        {
            "type": "Feature",
            "properties": {"name": name, "hub_height": 90},
            "geometry": {"type": "Point", "coordinates": at},
        }
        for name, at in places.items()
    ]
    road = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[8, 54], [9, 55]]}}
    return json.dumps({"type": "FeatureCollection", "features": [road, *points], **keys})


def kml():
    data = "<ExtendedData><Data name='hub height'><value>90</value></Data></ExtendedData>"
    marks = (
        f"<Placemark><name>{name}</name>{data}<Point><coordinates>\n {x},{y},0 </coordinates></Point></Placemark>"
        for name, (x, y) in PLACES.items()
    )
    return (
        f"""<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{"".join(marks)}</Folder></kml>"""
    )


def assert_is_the_farm(placements, tolerance=0.15):
    a, b, c = positions_of(placements)
    assert [turbine.name for turbine in placements] == list(PLACES)
    assert np.array([b - a, c - a]) == pytest.approx(np.diag([EAST, NORTH]), abs=tolerance)


@pytest.mark.parametrize(
    "text",
    [
        "name,latitude,longitude\nA,54.1,8.2\nB,54.1,8.2076\nC,54.11,8.2\n",
        "WTG;Lon [°E];Lat [°N]\nA;8,200;54,100\nB;8,2076;54,100\nC;8,200;54,110\n",
        "id\tLat\tLong\nA\t54°06'00\"N\t8°12'E\nB\tN 54 06 00\t8°12′27.36″E\nC\t54°06.6'N\t8.2E\n",
        "name,x [deg],y [deg]\nA,8.2,54.1\nB,8.2076,54.1\nC,8.2,54.11\n",
        "# CRS: EPSG:4326\nname,x,y\nA,8.2,54.1\nB,8.2076,54.1\nC,8.2,54.11\n",
        "name,lat,lon\nA,54.1,179.999\nB,54.1,-179.9934\nC,54.11,179.999\n",
        "name,lat,lon (W)\nA,54.1,8.2\nB,54.1,8.1924\nC,54.11,8.2\n",
        geojson(),
        kml(),
    ],
    ids=range(9),
)
def test_degrees_become_true_metres(write, text):
    assert_is_the_farm(read_farm(write(text)).placements)


def test_a_maps_properties_are_columns_and_its_lines_are_left_out(write, tmp_path):
    with zipfile.ZipFile(tmp_path / "farm.kmz", "w") as archive:
        archive.writestr("doc.kml", kml())
    for layout in (read_farm(tmp_path / "farm.kmz"), read_farm(write(geojson()))):
        assert_is_the_farm(layout.placements)
        assert {turbine.hub_height for turbine in layout.placements} == {90}
    assert "1 feature without a point, such as a boundary, left out" in layout.notes


def test_web_mercator_loses_its_stretch(write):
    radians = np.radians(list(PLACES.values()))
    x, y = 6378137 * radians[:, 0], 6378137 * np.arcsinh(np.tan(radians[:, 1]))
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    assert_is_the_farm(
        read_farm(write(geojson(dict(zip(PLACES, zip(x, y, strict=True), strict=True)), crs=crs))).placements
    )


def test_a_workbook_holds_a_layout_among_other_sheets(tmp_path):
    longitude, latitude = np.transpose(list(PLACES.values()))
    with pd.ExcelWriter(tmp_path / "farm.xlsx") as book:
        pd.DataFrame({"Revision": [3]}).to_excel(book, sheet_name="Cover", index=False)
        frame = pd.DataFrame({"Turbine": list(PLACES), "Latitude": latitude, "Longitude": longitude})
        frame.to_excel(book, sheet_name="Layout", index=False, startrow=2, startcol=1)
    assert_is_the_farm(read_farm(tmp_path / "farm.xlsx").placements)
    assert wakecfd.check(tmp_path / "farm.xlsx").lines[0].startswith("Layout      3 turbines")


def case_of(**keys):
    return wakecfd.Case(**site().model_dump(include={"domain", "inflow", "grid"}), turbine_type=V80, **keys)


def test_a_cases_crs_holds_for_its_turbines_and_masts():
    turbines = [{"name": name, "position": place} for name, place in PLACES.items()]
    masts = [{"name": "M", "position": [8.2038, 54.1], "height": 70}]
    solution = wakecfd.solve(case_of(crs="EPSG:4326", turbines=turbines, masts=masts))
    a, b, _ = (np.array(turbine.position) for turbine in solution.turbines)
    assert b - a == pytest.approx([EAST, 0], abs=0.1)
    assert solution.masts[0].position == pytest.approx((a + b) / 2, abs=0.1) and solution.masts[0].wind_speed < 7.5


def test_a_layout_in_degrees_goes_into_the_cases_crs(write):
    layout = write("lon,lat\n9,0\n9.01,0\n")  # UTM's zone 32 has its meridian at 9°, and there a scale of 0.9996
    model = resolve(case_of(crs="EPSG:32632", layout=layout))
    expected = [(500_000, 0), (500_000 + 0.9996 * 0.01 * on_the_ellipsoid(0)[0], 0)]
    assert np.array([turbine.position for turbine in model.turbines]) == pytest.approx(np.array(expected), abs=0.01)


@pytest.mark.parametrize(("header", "gap"), [("x,y", 1640), ("x_ft,y_ft", 1640), ("x_m,y_m", 499.87)])
def test_feet_are_converted_once(write, header, gap):
    x, y = np.array([2_296_583, 10_300_000]) * gap / 1640
    first, second = resolve(case_of(crs="EPSG:2277", layout=write(f"{header}\n{x},{y}\n{x + gap},{y}\n"))).turbines
    assert second.position[0] - first.position[0] == pytest.approx(499.87, abs=0.01)


def test_a_grid_that_is_askew_of_true_north_is_named(write):
    model = resolve(case_of(crs="EPSG:32632", layout=write("lon,lat\n11.5,60\n")))
    (warning,) = (each for each in model.warnings if each.code == "grid-north")
    assert f"{2.5 * np.sin(np.radians(60)):.1f}° east of true north" in warning


@pytest.mark.parametrize(
    "crs", ["UTM", "EPSG:99999", "system.prj", "+init=system.prj:1", "+proj=utm +zone=32 +nadgrids=a.tif"]
)
def test_a_crs_is_never_a_file(write, monkeypatch, crs):
    monkeypatch.chdir(write("<1> +proj=utm +zone=32 <>", "system.prj").parent)
    with pytest.raises(wakecfd.InputError, match="is no coordinate system that is known"):
        resolve(case_of(crs=crs, layout=[[500_000, 6e6]]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n7.796,55.503\n7.797,55.498\n", "give the case crs: EPSG:4326"),
        ("lat,lon\n54.1,8.2\n154.1,8.2\n", "line 3: latitude: '154.1' is not a latitude"),
        ("lat,lon\n8.2E,54.1N\n", "'54.1N' is not a longitude"),
        ("name,lat\nA,54.1\n", "Latitude and longitude will do too"),
        ("# EPSG:4326\nx,y\n500000,6000000\n", r"\(500000, 6000000\) is no place in latitude and longitude"),
        (geojson({"A": (8, 54), "B": (8, 54)}), "at point 2, the position .* is also that of point 1"),
        (geojson({}), "there is no point"),
        (kml()[:-3], "not valid XML"),
        (b"\x00\x00\x27\x0a" + bytes(96), "this is a shapefile .save it as GeoJSON or KML"),
    ],
    ids=range(9),
)
def test_refusals(write, text, words):
    with pytest.raises(wakecfd.InputError, match=words):
        read_farm(write(text))


ROW = np.array([[0, 0], [560, 0], [1120, 0]])


@pytest.mark.parametrize(
    ("positions", "first", "expected"),
    [
        (ROW, {}, []),
        (ROW + np.array([424_000, 6_150_000]), {}, []),
        (ROW / 80, {}, ["layout-unit"]),
        (ROW / 0.3048, {}, ["layout-unit"]),
        (ROW + np.array([6_150_000, 424_000]), {}, ["layout-axes"]),
        ([[0, 0], [424_000, 6_150_000], [424_560, 6_150_000]], {}, ["layout-origin"]),
        (ROW, {"hub_height": 230}, ["layout-hub-height"]),
        (ROW, {"name": "Met mast"}, ["layout-names"]),
    ],
)
def test_slips_in_the_positions_are_named(positions, first, expected):
    assert [code for code in codes(resolve(site(positions, first=first))) if code.startswith("layout")] == expected


def test_a_slip_that_ends_in_a_refusal_is_named_there():
    with pytest.raises(wakecfd.InputError, match=r"cuts the rotor.* may be in degrees, km or rotor diameters"):
        resolve(site(ROW / 1000))


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_no_bundled_case_raises_an_alarm(path):
    assert not [code for code in codes(wakecfd.check(path)) if code.startswith(("layout", "rose-mean", "rose-single"))]


def test_a_case_without_a_record_or_a_crs_imports_no_library_for_them():
    heavy = "{'pandas', 'rasterio', 'python_calamine', 'xarray', 'numba', 'wakecfd.formats.wind.records'}"
    script = f"import sys, wakecfd; wakecfd.check(sys.argv[1]); print(*{heavy} & sys.modules.keys())"
    done = python("-c", script, CASES / "small_farm.yaml")
    assert (done.returncode, done.stdout) == (0, "\n")

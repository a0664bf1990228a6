"""What layouts, windIO plants and FLORIS inputs say beyond where the turbines stand."""

import json
import shutil

import numpy as np
import pytest
import xarray as xr

from wakecfd.case.checks import layout_warnings
from wakecfd.case.description import describe_file
from wakecfd.case.files import layout_entries
from wakecfd.case.schema.case import Case
from wakecfd.formats.layouts.reader import read_farm
from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.site.layout import Placement, SectorRule
from wakecfd.site.rose import Conditions, conditions_at, joint_probability

SECTORS = "name,x,y,sector_from_deg,sector_to_deg,sector_yaw_deg,sector_running"
WEIBULL = {
    "wind_direction": list(range(0, 360, 30)),
    "sector_probability": {"data": [1 / 12] * 12, "dims": ["wind_direction"]},
    "weibull_a": {"data": 9, "dims": []},
    "weibull_k": {"data": 2, "dims": []},
}


def codes(warnings):
    return [warning.code.partition(":")[0] for warning in warnings]


@pytest.fixture
def system(samples, write):
    """A windIO system of two turbines, with more keys in its resource, its site and its farm."""

    def system(resource=None, site=None, farm=None):
        shutil.copy(samples / "plant_turbine.yaml", write("", "turbine.yaml"))
        farm = {"layouts": [{"coordinates": {"x": [0, 200], "y": [0, 0]}}], "turbines": "TURBINE"} | (farm or {})
        site = {"energy_resource": {"wind_resource": WEIBULL | (resource or {})}} | (site or {})
        text = json.dumps({"site": site, "wind_farm": farm}, indent=1)
        return write(text.replace('"TURBINE"', "!include turbine.yaml"), "system.yaml")

    return system


@pytest.fixture
def floris(samples, write, tmp_path):
    def floris(version="v4", **flow):
        (tmp_path / "library").mkdir(exist_ok=True)
        shutil.copy(samples / "floris.yaml", tmp_path / "library/mine.yaml")
        kinds = "[mine, !include library/mine.yaml], turbine_library_path: library"
        farm = f"farm: {{layout_x: [0, 500], layout_y: [0, 0], turbine_type: {kinds}}}"
        return write(
            f"floris_version: {version}\n{farm}\nflow_field: {json.dumps(flow)}\nwake: !include no.yaml", "f.yaml"
        )

    return floris


def test_a_layout_says_how_its_turbines_are_run(write):
    header = f"{SECTORS},sector_power_limit_kW,running,power_limit_MW,neighbour\n"
    rows = ["A,0,0,350,10,20,,,,1.5,", "B,500,0,,,,,,no,,yes", "A,0,0,80,100,,false,,,,", "A,0,0,0,90,,,900,,,"]
    path = write(header + "\n".join(rows))
    rules = (SectorRule(0, 90, power_limit=9e5), SectorRule(80, 100, running=False), SectorRule(350, 10, yaw=20))
    assert read_farm(path).placements == [
        Placement("A", 0, 0, power_limit=1.5e6, sectors=rules),
        Placement("B", 500, 0, running=False, neighbour=True),
    ]
    first, second = layout_entries(path.parent, path.name, None)
    north = first.in_wind(5, 8.0)
    assert (north.yaw, north.power_limit, second.running, second.neighbour) == (20, 9e5, False, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{SECTORS}\nA,0,0,0,30,20,\nA,0,0,20,40,10,\n", "overlap, and differ in yaw"),
        (f"{SECTORS}\nA,0,0,0,30,20,\nA,9,0,40,50,10,\n", "another value"),
        (f"{SECTORS}\nA,0,0,,,20,\n", "no arc"),
        (f"{SECTORS}\nA,0,0,0,30,,\n", "changes nothing"),
        ("x,y,power_limit\n0,0,900\n", "unit of power"),
        ("x,y,running\n0,0,maybe\n", "neither true nor false"),
    ],
)
def test_doubtful_layouts(write, refusal, text, words):
    assert words in str(refusal(read_farm, write(text)))


@pytest.mark.parametrize(
    ("heading", "warns"),
    [
        *((heading, True) for heading in ("rotor_diameter", "Rated power [kW]", "tilt_deg", "mast_ft", "status")),
        *((heading, False) for heading in ("remark", "owner", "lat_deg", "water depth [m]", "commissioned in")),
    ],
)
def test_an_unknown_column_warns_if_it_looks_physical(write, heading, warns):
    assert codes(read_farm(write(f"x,y,{heading}\n0,0,1\n")).warnings) == ["unused-column"] * warns


def test_a_resource_gives_the_state_of_the_wind(system):
    state = {"turbulence_intensity": 0.1, "density": 1.1, "LMO": -300, "z0": 0.02}
    keys = {key: {"data": value, "dims": []} for key, value in state.items()} | {"shear": {"alpha": 0.1, "h_ref": 60}}
    plant = read_farm(system(keys))
    assert plant.inflow == Conditions(None, None, 60, 1.1, 0.08, 0.1, -300, 0.02)
    assert plant.warnings == plant.wind_rose.warnings == ()


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"resource": {"ABL_height": {"data": 500, "dims": []}}}, "rose-unused"),
        ({"resource": {"reference_height": 90, "shear": {"alpha": 0.1, "h_ref": 60}}}, "rose-height"),
        ({"resource": {"operating": {"data": [[1, 0], [1, 1]], "dims": ["time", "wind_turbine"]}}}, "rose-unused"),
        ({"resource": {"weibull_a": {"data": [8, 9], "dims": ["wind_turbine"]}}}, "site-unread"),
        ({"site": {"elevation": {"data": [0, 50]}}}, "ground-not-level"),
        ({"farm": {"layouts": [{"coordinates": {"x": [x], "y": [0]}} for x in (0, 9)]}}, "other-layouts"),
        ({"farm": {"yaw_angles": [10, 0]}}, "unused-key"),
    ],
)
def test_what_a_plant_says_and_we_do_not_use_is_named(system, changes, code):
    assert codes(describe_file(system(**changes), {})[1]) == [code]


def test_operating_flags_stop_turbines_and_a_projection_gives_the_unit(system):
    layout = {"coordinates": {"x": [0, 1000], "y": [0, 0], "crs": "+proj=utm +zone=14 +units=ft"}}
    plant = read_farm(system({"operating": {"data": [1, 0], "dims": ["wind_turbine"]}}, farm={"layouts": layout}))
    assert [(turbine.x, turbine.running) for turbine in plant.placements] == [(0, True), (304.8, False)]
    assert plant.wind_rose.warnings == ()


def test_turbulence_by_speed_is_weighted_by_the_weibull_distribution(system):
    rose = read_wind_rose(
        system({"wind_speed": [6, 12], "turbulence_intensity": {"data": [0.1, 0.05], "dims": ["wind_speed"]}})
    )
    fast = np.exp(-1) / np.exp(-((4 / 9) ** 2))  # of the winds above 4 m/s, those above 9 m/s
    assert rose.turbulence_intensity == pytest.approx(0.8 * (0.1 - 0.05 * fast))
    assert codes(rose.warnings) == ["rose-by-speed"]


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_time_series_of_profiles_in_netcdf(write, tmp_path, engine):
    winds = {"wind_speed": [[5, 8], [6, 10], [6, np.nan]], "wind_direction": [[0, 90]] * 3}
    data = {name: (("time", "height"), np.array(values, float)) for name, values in winds.items()}
    series = xr.Dataset(data | {"turbulence_intensity": ("time", [0.1] * 3)}, {"time": [0, 1, 2], "height": [10, 100]})
    series.to_netcdf(tmp_path / "wind.nc", engine=engine)
    path = write("wind_resource: !include wind.nc", "resource.yaml")
    assert [read_wind_rose(path, hub=hub).height for hub in (30, 90)] == [10, 100]
    series.assign(reference_height=100).to_netcdf(tmp_path / "wind.nc", engine=engine)
    rose = read_wind_rose(path)
    assert (rose.speeds.tolist(), codes(rose.warnings)) == ([8, 10], ["series-times", "series-left-out"])
    assert conditions_at(rose, 90) == Conditions(None, 90, 100, None, 0.08, round(np.log10(18 / 11), 4))


def test_a_long_time_series_in_yaml(write):
    series = {"time": list(range(3000)), "wind_speed": [6] * 1500 + [10] * 1500, "wind_direction": [270] * 3000}
    rose = read_wind_rose(write(json.dumps({"wind_resource": series}), "series.yaml"))
    assert (rose.speeds.tolist(), rose.speed_probability.tolist()) == ([6, 10], [[0.5, 0.5]])


@pytest.mark.parametrize(("version", "joint"), [("v3.4", [[1, 1], [1, 1]]), ("v4", [[2, 0], [0, 2]])])
def test_floris_3_crosses_its_winds_and_floris_4_pairs_them(floris, version, joint):
    farm = read_farm(floris(version, wind_directions=[260, 270], wind_speeds=[8, 10]))
    assert (len(farm.placements), len(farm.types)) == (2, 1)
    assert (4 * joint_probability(farm.wind_rose, [260, 270])[1]).round(9).tolist() == joint


def test_a_case_that_contradicts_its_farms_file_is_told(floris):
    flow = {"wind_directions": [270], "wind_speeds": [8], "turbulence_intensities": [0.1], "air_density": 1.1}
    farm = read_farm(floris(**flow, wind_veer=5))

    def found(density, **inflow):
        case = Case(domain={"kind": "atmosphere"}, inflow=inflow, fluid={"density": density}, layout="f.yaml")
        return [warning.code for warning in layout_warnings(case, farm)]

    assert found(1.1, speed=8, streamwise_turbulence_intensity=0.1) == ["unused-key:wind_veer"]
    differing = ("speed", "density", "turbulence_intensity")
    assert found(1.225, speed=9, turbulence_intensity=0.1)[1:] == [f"layout-inflow:{name}" for name in differing]

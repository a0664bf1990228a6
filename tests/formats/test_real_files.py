"""Other programs' own files, read in place."""

import shutil

import numpy as np
import pytest
from lab_tables import read_performance, read_profile

from wakecfd.formats.airfoils.coordinates import read_coordinates
from wakecfd.formats.airfoils.reader import read_airfoil
from wakecfd.formats.layouts.windio import read_plant
from wakecfd.formats.turbines.curves import read_curves, read_schedule
from wakecfd.formats.turbines.reader import read_turbine
from wakecfd.formats.wind.reader import read_wind_rose


@pytest.fixture
def formats(external):
    return external / "formats"


def rows(path):
    (polar,) = read_airfoil(path).polars
    return np.column_stack([polar.alpha, polar.cl, polar.cd])


def test_nrel_5mw(formats):
    turbine = read_turbine(formats / "aerodyn15/NREL5MW/onshore/AeroDyn.dat")
    rotor = turbine.rotor
    assert (rotor.blades, rotor.hub_radius, rotor.tip_radius, rotor.cone, turbine.tilt) == (3, 1.5, 63, 2.5, 5)
    assert turbine.hub_height == pytest.approx(90, abs=1e-3)
    assert len(rotor.radius) == 19  # a stray twentieth row follows the table
    assert (rotor.radius[0], rotor.chord.max(), rotor.twist[0]) == (1.5, 4.652, 13.308)
    assert [rotor.airfoils[n].name for n in (0, 3, 4, -1)] == ["Cylinder1", "Cylinder2", "DU40_A17", "NACA64_A17"]
    cylinder = rotor.airfoils[0].polars[0]
    assert (cylinder.reynolds, cylinder.cd.tolist()) == (750_000, [0.5] * 3)


def test_phase_vi(formats):
    turbine = read_turbine(formats / "aerodyn15/PhaseVI/Test10_AD15.ipt")
    rotor = turbine.rotor
    assert (turbine.rpm, turbine.pitch, rotor.blades, rotor.hub_radius) == (71.9, 4.815, 2, 0.432)
    assert (rotor.radius[-1], turbine.hub_height) == pytest.approx((5.029, 12.192))
    assert (len(rotor.radius), rotor.airfoils[-1].name) == (23, "Mod_S809_Outboard")


def test_every_aerodyn15_polar_has_its_declared_rows(formats):
    paths = list(formats.glob("aerodyn15/**/Airfoils/*.dat"))
    assert len(paths) == 18
    for path in paths:
        declared = next(line for line in path.read_text("latin-1").splitlines() if "NumAlf" in line)
        assert len(rows(path)) == int(declared.split()[0])


def test_aerodyn13_polars(formats):
    paths = list(formats.glob("aerodyn13/*/*.dat"))
    assert len(paths) == 10
    for path in paths:
        table = np.loadtxt(path, skiprows=13 if path.parent.name == "NREL5MW" else 14, comments="EOT")
        np.testing.assert_array_equal(rows(path), np.unique(table[:, :3], axis=0))  # DU25 repeats a row
        assert read_airfoil(path).polars[0].reynolds == (1e6 if path.parent.name == "NREL5MW" else None)


def test_xfoil(formats):
    paths = list(formats.glob("xfoil/*"))
    assert len(paths) == 4
    for path in paths:
        assert read_airfoil(path).polars[0].reynolds == int(path.stem.split("_")[-1])
        np.testing.assert_array_equal(rows(path), np.loadtxt(path, skiprows=12)[:, :3])


def test_airfoiltools(formats):
    paths = list(formats.glob("airfoiltools/*"))
    assert len(paths) == 4
    for path in paths:
        assert read_airfoil(path).polars[0].reynolds == int(path.stem.split("-")[3])
        np.testing.assert_array_equal(rows(path), np.loadtxt(path, skiprows=11, delimiter=",")[:, :3])


def test_qblade_polars(formats):
    paths = list(formats.glob("qblade/*.plr"))
    assert len(paths) == 4
    for path in paths:
        assert read_airfoil(path).polars[0].reynolds == 1e6
        np.testing.assert_array_equal(rows(path), np.loadtxt(path, skiprows=13)[:, :3])


def test_the_qblade_blade_names_its_first_missing_polar(formats, refusal):
    error = refusal(read_turbine, formats / "qblade/nrel5mw_oc3_0.bld")
    assert "nrel5mw_oc3_0_polar_01.plr" in error.cause
    assert (error.path.name, error.line) == ("nrel5mw_oc3_0.bld", 16)


def test_the_qblade_blade_once_it_has_polars(formats, samples, tmp_path):
    for index in range(30):
        shutil.copy(samples / "qblade.plr", tmp_path / f"nrel5mw_oc3_0_polar_{index:02}.plr")
    rotor = read_turbine(shutil.copy(formats / "qblade/nrel5mw_oc3_0.bld", tmp_path)).rotor
    assert (len(rotor.radius), rotor.hub_radius, rotor.tip_radius, rotor.chord[-1]) == (30, 1.5, 63, 1.419)


def test_cactus_polars(external):
    polars = read_airfoil(external / "ntnu/s826_measured_dtu.air").polars
    assert [polar.reynolds / 1e3 for polar in polars] == [40, 60, 80, 100, 120, 145, 200, 300, 400]
    assert {(polar.alpha[0], polar.alpha[-1]) for polar in polars} == {(-180, 180)}


def test_every_outline_runs_over_the_upper_side_first(formats, refusal):
    patterns = ("selig/*", "lednicer/*", "qblade/Airfoils/*", "aerodyn15/**/*_coord*.txt")
    paths = [path for pattern in patterns for path in formats.glob(pattern)]
    assert len(paths) == 22
    for path in paths:
        x, y = read_coordinates(path)[1].T
        nose = x.argmin()
        assert (x[0], x[nose], x[-1]) == pytest.approx((1, 0, 1), abs=2e-3), path.name
        assert y[:nose].mean() > y[nose:].mean(), path.name
        assert "coordinates" in refusal(read_airfoil, path).cause


@pytest.mark.parametrize(
    ("lednicer", "selig"), [("Clark_y.txt", "clarky.dat"), ("airfoil_geometry_2.txt", "airfoil_geometry_2-selig.txt")]
)
def test_lednicer_matches_selig(formats, lednicer, selig):
    points = read_coordinates(formats / "lednicer" / lednicer)[1]
    assert points == pytest.approx(read_coordinates(formats / "selig" / selig)[1], abs=1e-6)  # six decimals


def test_power_curves(formats):
    nrel = read_curves(formats / "power_curves/NREL_Reference_5MW_126.csv")
    assert (nrel.speed[0], nrel.power[0], nrel.ct[0]) == pytest.approx((3, 40520, 1.132), rel=1e-4)
    iea = read_curves(formats / "power_curves/IEA_Reference_15MW_240.csv")
    assert (len(iea.speed), iea.power.max()) == (59, pytest.approx(15e6, rel=1e-3))
    floris = read_turbine(formats / "power_curves/nrel_5MW.yaml")
    assert (floris.diameter, floris.hub_height, floris.curves.power.max()) == (125.88, 90, 5e6)
    assert floris.curves.ct.max() == nrel.ct[0]


def test_operating_points(formats):
    schedule = read_schedule(formats / "aerodyn15/NREL5MW/operating_points.csv")
    assert (schedule.speed[-1], schedule.rpm[-1], schedule.pitch[-1]) == (25, 12.1, 23.469)


def test_iea_15mw(formats):
    turbine = read_turbine(formats / "windio/turbine/IEA-15-240-RWT.yaml")
    rotor = turbine.rotor
    assert (rotor.hub_radius, rotor.cone, turbine.tilt, turbine.tip_speed_ratio) == (3.97, 4, 6, 9)
    assert turbine.diameter * np.cos(np.radians(4)) == pytest.approx(241.35, abs=0.01)  # the swept diameter it states
    assert (rotor.chord[0], rotor.twist[0]) == pytest.approx((5.2, 15.59), abs=0.01)
    assert (rotor.airfoils[0].name, rotor.airfoils[-1].name) == ("circular", "FFA-W3-211")


def test_plant_turbines(formats):
    folder = formats / "windio/plant/plant_energy_turbine"
    for name, halfway, rating in (("3.35MW", 6.9, 3.35e6), ("10MW", 7.5, 10e6)):
        curves = read_turbine(folder / f"IEA37_{name}_turbine.yaml").curves
        assert np.interp([halfway, 25], curves.speed, curves.power) == pytest.approx([rating / 8, rating])
    curves = read_turbine(folder / "IEA37_15MW_turbine.yaml").curves
    assert curves.power[2] == pytest.approx(0.3593 * 0.5 * 1.225 * np.pi * 120**2 * 4**3, rel=1e-4)


@pytest.mark.parametrize(("study", "count", "diameter", "bins"), [("1_2", 16, 130, (16, 1)), ("3", 25, 198, (20, 20))])
def test_plants(formats, study, count, diameter, bins):
    folder = formats / "windio/plant"
    system = read_plant(folder / f"wind_energy_system/IEA37_case_study_{study}_wind_energy_system.yaml")
    farm = read_plant(folder / f"plant_wind_farm/IEA37_case_study_{study}_wind_farm.yaml")
    assert (len(system.placements), farm.placements, farm.wind_rose) == (count, system.placements, None)
    assert [turbine.diameter for turbine in system.types.values()] == [diameter]
    for part in ("site", "resource"):
        rose = read_wind_rose(folder / f"plant_energy_{part}/IEA37_case_study_{study}_energy_{part}.yaml")
        assert rose.probability.tolist() == system.wind_rose.probability.tolist()
    assert rose.speed_probability.shape == bins
    assert rose.probability[0] == pytest.approx({"1_2": 0.025, "3": 0.0312}[study], rel=1e-3)
    assert rose.turbulence_intensity == pytest.approx(0.8 * 0.075)  # windIO's is along the wind


def test_two_farms_of_two_types(formats):
    plant = read_plant(formats / "windio/plant/plant_wind_farm/multiple_types.yaml")
    assert [turbine.name for turbine in plant.placements] == [f"WT{n:02}" for n in range(1, 26)]
    large = [int(turbine.name[2:]) for turbine in plant.placements if plant.types[turbine.type].diameter == 240]
    assert (len(plant.types), large) == (2, [1, 7, 8, 9, 12, 19, 22, 24, 25])


def test_weibull_resource(formats):
    rose = read_wind_rose(formats / "windio/plant/plant_energy_resource/UniformWeibullResource.yaml")
    west = (rose.directions[9], rose.probability[9], rose.weibull_a[9], rose.weibull_k[9])
    assert west == pytest.approx((270, 0.1474, 11.69, 2.607), rel=1e-3)


def test_measurements(external):
    paths = list(external.glob("ntnu/bt?/*.csv"))
    assert len(paths) >= 23
    for path in paths:
        orientation = "vertical" if "vertical" in path.name else "horizontal"
        measured = read_profile(path, orientation) if path.name.startswith("tsr") else read_performance(path)
        (values,) = measured.values.values()
        expected = sorted(np.loadtxt(path, skiprows=1, delimiter=",").tolist())
        assert np.column_stack([measured.position, values]).tolist() == expected

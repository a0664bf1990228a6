import numpy as np
import pytest
from lab_tables import read_performance, read_profile

from wakecfd.formats.layouts.table import read_layout
from wakecfd.formats.layouts.windio import read_plant
from wakecfd.formats.recognise import Format
from wakecfd.formats.turbines.curves import read_curves, read_schedule
from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.site.layout import Placement


def test_curves_are_sorted_and_in_si(write):
    curves = read_curves(write("Ct [-];Wind speed (km/h);Power (MW)\n0,5;36;2\n1,1;18;0,25\n"))
    assert (*curves.speed, *curves.power, *curves.ct) == pytest.approx((5, 10, 250e3, 2e6, 1.1, 0.5))


def test_cp_and_thrust_can_stand_in(write):
    curves = read_curves(write("wind,cp,thrust_kN\n0,0,0\n10,0.4,12\n"), diameter=20, density=1.2)
    force = 0.5 * 1.2 * np.pi * 100 * 10**2
    assert (*curves.power, *curves.ct) == pytest.approx((0, 0.4 * force * 10, 0, 12e3 / force))


def test_a_schedule_in_radians_per_second(write):
    schedule = read_schedule(write("wind,rotor speed [rad/s],pitch\n4,1,0\n10,2,-1\n"))
    assert (*schedule.rpm, *schedule.pitch) == pytest.approx((9.549297, 19.098593, 0, -1))


def test_a_layout_keeps_its_order_and_its_names(samples, write):
    assert read_layout(samples / "layout.csv").placements == [
        Placement("North", 500100.5, 6200300, "turbine.yaml", 35, -10),
        Placement("007", 500000, 6200000),
    ]
    both = write("lat,lon,Easting [km],Northing [km],altitude\n55.5,7.8,2,1,0\n55.6,7.9,0,0,0\n")
    assert read_layout(both).placements == [Placement("T1", 2000, 1000), Placement("T2", 0, 0)]


def test_a_layout_in_a_tunnel_is_not_taken_for_degrees(write):
    assert [turbine.x for turbine in read_layout(write("x,y\n1.788,0\n4.47,0\n")).placements] == [1.788, 4.47]


def test_the_bundled_horns_rev(samples):
    layout = read_layout(samples.parents[2] / "cases" / "layouts" / "horns_rev.csv").placements
    assert (len(layout), layout[0]) == (80, Placement("0", 423974, 6151447))


def test_a_profile_may_repeat_positions_and_lack_values(samples):
    profile = read_profile(samples / "profile.csv")
    assert (profile.coordinate, profile.position.tolist()) == ("y_over_R", [-1, 0, 0.5, 0.5])
    assert profile.values["deficit"].tolist() == [0.1, 0.4, 0.25, 0.3]
    np.testing.assert_array_equal(profile.values["tke_over_U2"], [np.nan, 0.005, 0.01, 0.02])


def test_a_vertical_profile_in_diameters(write):
    profile = read_profile(write("x/D,z/D,Deficit [%]\n3,0.5,10\n3,0,40\n"), "vertical")
    assert (profile.coordinate, profile.position.tolist()) == ("z_over_R", [0, 1])
    assert profile.values["deficit"] == pytest.approx([0.4, 0.1])


def test_performance(write):
    table = read_performance(write("TSR,CP\n6,0.45\n3,0.1\n"))
    assert (table.position.tolist(), list(table.values), table.values["cp"].tolist()) == ([3, 6], ["cp"], [0.1, 0.45])


def test_weibull_sectors(samples):
    rose = read_wind_rose(samples / "weibull.csv")
    assert (rose.directions.tolist(), rose.weibull_a.tolist(), rose.speeds) == ([0, 90, 270], [8, 9, 10], None)
    assert rose.probability == pytest.approx([0.2, 0.3, 0.5])


def test_compass_points_and_unlabelled_percent(write):
    rose = read_wind_rose(write("sector,f,A,k\nWSW,75,9,2\nN,25,8,2\n"))
    assert (rose.directions.tolist(), rose.probability.tolist()) == ([0, 247.5], [0.25, 0.75])


def test_binned_rose(samples):
    rose = read_wind_rose(samples / "rose.csv")
    assert (rose.directions.tolist(), rose.speeds.tolist()) == ([90, 270], [6, 10])
    assert rose.probability == pytest.approx([0.4, 0.6])
    assert rose.speed_probability == pytest.approx(np.array([[0.25, 0.75], [0, 1]]))
    assert rose.turbulence_intensity == pytest.approx([0.09, 0.06])


@pytest.mark.parametrize(
    ("read", "text", "words", "line"),
    [
        (read_curves, "wind,power,ct\n4,66,0.8\n5,154,0.8\n", "power_W, power_kW or power_MW", 1),
        (read_curves, "wind,power_kW,ct\n4,66,81\n5,154,80\n", "fraction", 2),
        (read_curves, "wind,power_kW,ct\n4,66,0.8\n5,-154,0.8\n", "negative", 3),
        (read_curves, "wind,power_kW,ct\n4,66,0.8\n4,154,0.8\n", "also on line 2", 3),
        (read_curves, "wind,power_kW\n4,66\n5,154\n", "ct: this column is missing", 1),
        (read_schedule, "wind,rpm,pitch\n4,7,0\n25,12,0.41\n", "radians", 1),
        (read_schedule, "wind,rpm,theta\n4,7,0\n25,12,23\n", "pitch: this column is missing", 1),
        (read_layout, "name,x,y\nA,0,0\nA,500,0\n", "the name 'A' is also on line 2", 3),
        (read_layout, "x,y\n0,0\n500,0\n0,0\n", "also on line 2", 4),
        (read_layout, "x,y,hub_hieght\n0,0,90\n", "Did you mean 'hub_height'?", 1),
        (read_profile, "y/R,z/R,deficit\n0,0,0.1\n1,1,0.2\n", "one line of points", 1),
        (read_profile, "y/R,tke_over_U2\n0,-3\n", "logarithm", 2),
        (read_performance, "tsr,cp\n6,45\n", "%", 2),
        (read_wind_rose, "wd,ws,f\n0,8,0.3\n90,8,0.3\n", "sum to 0.6", 1),
        (read_wind_rose, "wd,ws,f\n0,8,0.5\n3.14,8,0.5\n", "radians", 1),
        (read_wind_rose, "wd,ws,f\n270,8,0.4\n-90,8,0.6\n", "also on line 2", 3),
        (read_wind_rose, "wd,ws,f,ti\n0,8,1,10\n", "fraction", 2),
        (read_wind_rose, "wd,f\n0,1\n", "speeds are missing", 1),
    ],
)
def test_doubtful_tables(write, refusal, read, text, words, line):
    error = refusal(read, write(text))
    assert words in str(error)
    assert error.line == line


def test_a_plant_of_two_types(samples):
    plant = read_plant(samples / "plant.yaml")
    assert plant.placements[1:] == [Placement("T2", 200, 10, "Large"), Placement("T3", 400, 20, "Small")]
    small, large = plant.types["Small"].curves, plant.types["Large"].curves
    assert np.interp([4, 8, 12, 20], small.speed, small.power) == pytest.approx([0, 100e3 / 8, 100e3, 100e3])
    assert np.interp(15, small.speed, small.ct) == pytest.approx(0.45)
    assert large.power[-1] == pytest.approx(0.45 * 0.5 * 1.225 * np.pi * 400 * 1000)
    assert Format.WINDIO_PLANT.fits(samples / "plant.yaml")
    assert not Format.WINDIO_PLANT.fits(samples / "turbine.yaml")


def test_a_windio_rose_follows_its_dims(samples):
    rose = read_wind_rose(samples / "plant.yaml")
    assert rose.directions.tolist() == [90, 270]
    assert rose.probability[:, None] * rose.speed_probability == pytest.approx(np.array([[1, 1, 2], [1, 2, 3]]) / 10)
    assert rose.turbulence_intensity == pytest.approx([0.08, 0.048])  # windIO's is along the wind


def test_a_plant_with_a_bad_resource_is_refused_only_as_a_rose(edited, refusal):
    path = edited("plant.yaml", "[wind_speed, wind_direction]", "[wind_direction, wind_speed]")
    error, plant = refusal(read_wind_rose, path), read_plant(path)
    assert ("2 by 3" in error.cause, error.line, str(plant.rose_error)) == (True, 7, str(error))
    assert (len(plant.placements), [warning.code for warning in plant.warnings]) == (3, ["site-unread"])


def test_different_types_of_one_name_stay_apart(edited):
    plant = read_plant(edited("plant.yaml", "name: Large", "name: Small"))
    assert [plant.types[turbine.type].diameter for turbine in plant.placements] == [20, 40, 20]


@pytest.mark.parametrize(
    ("name", "old", "new", "words", "line"),
    [
        ("plant.yaml", "[0, 1, 0]", "[0, 2, 0]", "'2' is not defined", 14),
        ("plant.yaml", "[0, 1, 0]", "[0, 1]", "2 values for 3 turbines", 14),
        ("plant_turbine.yaml", "100000", "100", "power in W", 2),
        ("plant_turbine.yaml", "  rated_wind_speed: 12\n", "", "power is not given", 2),
        ("plant_turbine.yaml", "[4, 10, 20]", "[4, 10, 12]", "does not cover", 7),
    ],
)
def test_bad_plants(edited, refusal, name, old, new, words, line):
    path = edited(name, old, new)
    error = refusal(read_plant, path.with_name("plant.yaml"))
    assert words in str(error)
    assert (error.path, error.line) == (path, line)


def test_a_plant_on_uneven_ground_warns_as_a_table_does(edited):
    plant = read_plant(edited("plant.yaml", "[0, 10, 20]", "[0, 10, 20], z: [0, 5, 0]"))
    assert [warning.code for warning in plant.warnings] == ["ground-not-level"]

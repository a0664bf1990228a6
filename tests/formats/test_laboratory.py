"""One set of measurements gives one result however it is written, or a refusal whose suggested keys then give it."""

import random

import numpy as np
import pytest
from lab_tables import DENSITY, DIAMETER, HUB, SPEED, read_performance, read_profile, suggested

import wakecfd
from wakecfd.formats.laboratory.inlet import read_inlet_profile
from wakecfd.results.comparing import DEFICIT, TKE, measured_points, points_of, profile_error
from wakecfd.results.profiles import Profile

ACROSS = np.linspace(-2, 2, 21)  # rotor radii
STATIONS = (1, 3, 5)
CELLS = np.linspace(-2.5, 2.5, 64)
COMPUTED = Profile("y_over_R", CELLS, 0.4 * np.exp(-(CELLS**2)), 0.01 * np.exp(-(CELLS**2)))


def wake(station):
    """The speed (m/s) and k (m²/s²), which are lopsided so that a mirror image would show."""
    shape = np.exp(-((ACROSS - 0.2) ** 2) / (1 + 0.1 * station))
    return SPEED * (1.04 - 0.5 * shape / station**0.3), 0.05 + 1.2 * shape / station**0.5


def lengths(name, metres):
    return [
        {f"{name} [mm]": 1000 * metres},
        {f"{name} (m)": metres},
        {f"{name}_cm": 100 * metres},
        {f"{name.upper()} in mm": 1000 * metres},
        {f"{name}/mm": 1000 * metres},
        {f"{name} [in]": metres / 0.0254},
        {f"{name}/D": metres / DIAMETER},
        {f"{name}_over_R": 2 * metres / DIAMETER},
        {f"{name} / R [-]": 2 * metres / DIAMETER},
        {f"{name} [mm]": 1000 * metres, f"{name}/D": metres / DIAMETER},
        {name: 1000 * metres},
        {name: metres / DIAMETER},
    ]


def speeds(u):
    return [
        {"U [m/s]": u},
        {"U": u},
        {"U": u / SPEED},
        {"U": 1000 * u},
        {"Umean (km/h)": 3.6 * u},
        {"U/(m/s)": u},
        {"U_m_s": u},
        {"U/Uinf": u / SPEED},
        {"U/U∞": u / SPEED},
        {"u / U_ref [%]": 100 * u / SPEED},
        {"1 - U/U_inf": 1 - u / SPEED},
        {"(U∞−U)/U∞": 1 - u / SPEED},
        {"Velocity deficit [%]": 100 - 100 * u / SPEED},
        {"ΔU [m/s]": SPEED - u},
        {"U_hotwire [m/s]": u},
    ]


def turbulence(u, k):
    sigma = np.sqrt(2 * k / 3)
    return [
        {"k [m2/s2]": k},
        {"TKE (m²/s²)": k},
        {"k/U^2": k / SPEED**2},
        {"tke/U∞²": k / SPEED**2},
        {"k": k},
        {"u_rms [m/s]": sigma},
        {"σ_u/U_hub": sigma / SPEED},
        {"u'/Uinf": sigma / SPEED},
        {"u′u′/U∞²": sigma**2 / SPEED**2},
        {"TI": sigma / u},
        {"TI": 100 * sigma / u},
        {"Turbulence intensity [%]": 100 * sigma / u},
        {"u_rms [m/s]": sigma, "k [m2/s2]": k},
        {"u_rms_hw [m/s]": sigma},
        {"<u'u'> [m2/s2]": k, "<v'v'> [m2/s2]": 0.6 * k, "<w'w'> [m2/s2]": 0.4 * k},
        {"u_rms [mm/s]": 1000 * np.sqrt(k), "v_rms [mm/s]": 1000 * np.sqrt(k / 2)},
    ]


def saved(columns, chance):
    delimiter, mark = chance.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
    names = chance.sample(list(columns), len(columns))
    rows = [
        delimiter.join(f"{columns[name][n]:.9g}".replace(".", mark) for name in names)
        for n in range(len(columns[names[0]]))
    ]
    chance.shuffle(rows)
    return "\n".join([*chance.choice([[], ["Wake of M58, 3 May", ""]]), delimiter.join(names), *rows])


def written(seed):
    chance = random.Random(seed)
    stations = chance.choice([STATIONS, STATIONS, (3,)])
    u, k = np.hstack([wake(station) for station in stations])
    x, y = DIAMETER * np.repeat(stations, len(ACROSS)), np.tile(ACROSS * DIAMETER / 2, len(stations))
    parts = [lengths("x", x), lengths("y", y), speeds(u), turbulence(u, k), [{}, {"T [°C]": 20 + 0 * x}]]
    return saved({name: values for ways in parts for name, values in chance.choice(ways).items()}, chance)


def scores(measured):
    return [profile_error(COMPUTED, [measured], quantity) for quantity in (DEFICIT, TKE)]


def read_as_suggested(read, path):
    try:
        return read(path), False
    except wakecfd.InputError as error:
        return read(path, **suggested(error)), True


def test_a_wake_scores_the_same_however_it_is_written(write):
    u, k = wake(3)
    steps = np.linspace(-2, 2, 81)
    deficit = COMPUTED.at("deficit", steps) - np.interp(steps, ACROSS, 1 - u / SPEED)
    tke = np.log10(COMPUTED.at("tke_over_U2", steps[10:-10]) / np.interp(steps[10:-10], ACROSS, k / SPEED**2))
    expected, refused = [np.sqrt(np.mean(deficit**2)), np.sqrt(np.mean(tke**2))], 0
    for seed in range(150):
        measured, was_refused = read_as_suggested(read_profile, write(written(seed)))
        assert scores(measured) == pytest.approx(expected, rel=1e-6), written(seed)[:300]
        refused += was_refused
    assert 20 < refused < 90


def test_loads_are_the_same_however_they_are_written(write):
    tsr = np.linspace(2, 8, 7)
    cp, ct, force = 0.45 - 0.03 * (tsr - 5) ** 2, 0.12 * tsr, 0.5 * DENSITY * np.pi * DIAMETER**2 / 4 * SPEED**2
    omega, power = tsr * SPEED / (DIAMETER / 2), cp * force * SPEED
    parts = [
        [{"TSR": tsr}, {"λ [-]": tsr}, {"RPM": omega * 30 / np.pi}, {"omega [rad/s]": omega}, {"tsr_set": tsr}],
        [{"Cp": cp}, {"C_P [%]": 100 * cp}, {"CP": 100 * cp}, {"Power [kW]": power / 1e3}, {"Torque": power / omega}],
        [{"Ct": ct}, {"thrust coefficient": ct}, {"Thrust (N)": ct * force}, {"thrust": ct * force}],
        [{}, {"U [m/s]": SPEED + 0 * tsr}, {"rho [kg/m³]": DENSITY + 0 * tsr}],
    ]
    for chance in map(random.Random, range(60)):
        text = saved({name: values for ways in parts for name, values in chance.choice(ways).items()}, chance)
        measured, _ = read_as_suggested(read_performance, write(text))
        found = np.array([measured.position, measured.values["cp"], measured.values["ct"]])
        assert found == pytest.approx(np.array([tsr, cp, ct])), text


def test_each_row_may_have_its_own_wind_and_density(write):
    measured = read_performance(write("rpm,Thrust [N],Uinf [m/s],density\n1000,10,8,1.1\n"))
    assert measured.position == pytest.approx([1000 * np.pi / 30 * 0.29 / 8])
    assert measured.values["ct"] == pytest.approx([10 / (0.5 * 1.1 * np.pi * 0.29**2 * 64)])
    line = read_profile(write("y/R,U [m/s],U_ref [m/s]\n0,6,12\n1,10,12.5\n"))
    assert line.values["deficit"] == pytest.approx([0.5, 0.2])


@pytest.mark.parametrize(
    ("columns", "cells", "keys", "name", "bar"),
    [
        ("U [m/s],U_err [m/s]", "8,0.2", {}, "deficit", 0.02),
        ("U [km/h],U uncertainty", "36,3.6", {}, "deficit", 0.1),
        ("U/Uinf,err_U [%]", "0.8,5", {}, "deficit", 0.04),
        ("deficit,deficit_uncertainty", "0.3,0.01", {}, "deficit", 0.01),
        ("deficit [%],deficit ± [%]", "30,2", {}, "deficit", 0.02),
        ("U [m/s]", "8", {"uncertainty": {"U": 0.01}}, "deficit", 0.008),
        ("U [m/s],dU", "8,0.1", {"columns": {"U_uncertainty": "dU"}}, "deficit", 0.01),
        ("u_rms [m/s],u_rms_err [m/s]", "1,0.1", {}, "uu_over_U2", 0.002),
        ("uu/U^2,uu_err,vv/U^2,vv_err", "0.01,0.006,0.01,0.004", {}, "tke_over_U2", 0.005),
    ],
)
def test_uncertainties_go_with_their_quantities(write, columns, cells, keys, name, bar):
    measured = read_profile(write(f"y/R,{columns}\n0,{cells}\n1,{cells}\n"), **keys)
    assert measured_points([measured], name).uncertainty == pytest.approx([bar, bar])
    assert not [warning for warning in measured.warnings if warning.code.startswith("unused")]


def test_the_uncertainty_of_a_column_that_is_not_used_is_named(write):
    (warning,) = read_profile(write("y/R,deficit\n0,0.4\n1,0\n"), uncertainty={"U": 0.02}).warnings
    assert "the uncertainty of U is not used" in warning


def test_the_uncertainty_of_a_coefficient(write):
    measured = read_performance(write("TSR,Cp,Cp_err,Ct,Ct_err [%]\n5,0.4,0.02,0.8,5\n"))
    assert (*measured.uncertainty["cp"], *measured.uncertainty["ct"]) == pytest.approx((0.02, 0.04))


def test_every_column_that_is_not_used_is_named(write):
    path = write("y/R,U/Uinf,V/Uinf,k/U^2,u_rms/Uinf,uv/U^2,probe\n0,0.8,0,0.01,0.1,0,a\n1,1,0,0.01,0.1,0,a\n")
    (warning,) = read_profile(path).warnings
    assert "'u_rms/Uinf', 'V/Uinf', 'uv/U^2', 'probe' are not used" in warning
    assert not read_profile(path, ignore=["V/Uinf", "u_rms/Uinf", "uv/U^2", "probe"]).warnings


def test_the_user_can_name_every_column_and_turn_the_axes(write):
    path = write("a;b;c;d;run\n3740;-290;36;10;1\n3740;145;18;20;1\n3740;145;0;0;2\n2580;0;9;9;1\n")
    keys = {"columns": {"x": "a", "y": "b", "U": "c", "TI": "d"}, "origin": [0, 0.145, 0], "reverse": ["y"]}
    keys |= {"units": {"x": "mm", "y": "mm", "U": "km/h", "TI": "%"}, "where": {"run": 1.0}, "intensity_over": "inflow"}
    measured = read_profile(path, **keys)
    assert (measured.position.tolist(), measured.warnings) == ([0, 1.5], ())
    assert measured.values["deficit"] == pytest.approx([0.5, 0])
    assert measured.values["uu_over_U2"] == pytest.approx([0.04, 0.01])


@pytest.mark.parametrize(
    ("text", "orientation", "keys"),
    [
        ("z [m],U/Uinf\n0.3,1\n0.75,0.6\n1.2,1\n", "vertical", {"origin": {"z": 0}}),
        ("y [m],U/Uinf\n0.3,1\n0.75,0.6\n1.2,1\n", "horizontal", {"origin": {"y": -0.75}}),
        ("x [m],y/R,U/Uinf\n2.58,0,0.5\n3.74,0,0.6\n3.74,1,1\n", "horizontal", {"origin": {"x": 0}}),
        ("z [mm],U/Uinf\n0,0.6\n290,1\n", "horizontal", {"columns": {"y": "z [mm]"}}),
        ("y/R,U_1D [m/s],U_3D [m/s]\n0,5,6\n1,10,10\n", "horizontal", {"columns": {"U": "U_3D [m/s]"}}),
        ("pos [mm],vel [m/s]\n0,6\n290,10\n", "horizontal", {"columns": {"y": "pos [mm]", "U": "vel [m/s]"}}),
        ("y/R,U [m/s]\n0,12\n1,20\n", "horizontal", {"speed": 20}),
    ],
)
def test_what_is_in_doubt_is_refused_with_the_keys_that_settle_it(write, text, orientation, keys):
    path = write(text)
    with pytest.raises(wakecfd.InputError) as refused:
        read_profile(path, orientation)
    assert suggested(refused.value) == {"file": path.name, **keys}
    position, deficit, _ = measured_points([read_profile(path, orientation, **keys)], "deficit")
    assert np.interp(0, position, deficit) == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("x/D,y/R,deficit\n1,0,0.4\n5,0,0.3\n5,1,0\n", {}, "at x = 1, 5 D from the hub, and the profile at 3 D"),
        ("y/R,U [m/s]\n0,6\n1,-999\n", {}, "line 3: U: -999 is too large"),
        ("y/R,k/U^2 x 1000\n0,6\n1,1\n", {}, "unknown unit"),
        ("y/R,deficit\n0,0.4\n", {"columns": {"U": "speed"}}, "there is no column 'speed'"),
        ("y/R,deficit\n0,0.4\n", {"columns": {"velocity": "deficit"}}, "'velocity' is no quantity"),
        ("y/R,deficit\n0,0.4\n", {"units": {"y": "m/s"}}, "'m/s' is no unit of y"),
        ("y/R,deficit,TSR\n0,0.4,5\n", {"where": {"TSR": 6}}, "no row has '6' under 'TSR'"),
        ("y/R,TI\n0,0.1\n1,0.1\n", {}, "intensity_over: inflow"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused(write, text, keys, words):
    with pytest.raises(wakecfd.InputError, match=words):
        read_profile(write(text), **keys)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("x/D,y/R,deficit\n5,0,0.4\n5,1,0\n", "other-station"),
        ("y/R,deficit\n# 1 D\n0,0.5\n1,0.3\n# 3 D\n0,0.3\n1,0.1\n", "unlike-repeats"),
        ("y [m],deficit\n-290,0\n0,0.4\n", "points-outside"),
        ("y/R,deficit,TI\n0,0.4,0.1\n1,0,0.1\n", "intensity-over"),
        ("y/R,uu/U^2,vv/U^2\n0,0.01,0.01\n1,0.01,0.01\n", "two-components"),
    ],
)
def test_what_is_assumed_is_said(write, text, code):
    assert [warning.code.partition(":")[0] for warning in read_profile(write(text)).warnings] == [code]


def test_lines_and_planes_come_from_one_file(write):
    points = [(x, y, z) for x in (1, 3) for y in (-0.5, 0, 0.5) for z in (-0.5, 0, 0.5)]
    path = write("x/D,y/D,z/D,deficit\n" + "\n".join(f"{x},{y},{z},{x / 10 + y / 10 + z / 100}" for x, y, z in points))
    found = {kind: points_of([read_profile(path, kind)], DEFICIT) for kind in ("horizontal", "vertical", "centreline")}
    assert found["horizontal"].value == pytest.approx([0.25, 0.3, 0.35])
    assert found["vertical"].value == pytest.approx([0.295, 0.3, 0.305])
    assert np.array(found["centreline"][:2]) == pytest.approx(np.array([[1, 3], [0.1, 0.3]]))
    position, deficit, _ = points_of([read_profile(path, "cross-plane")], DEFICIT)
    assert (len(position), list(deficit)) == (9, pytest.approx(0.3 + position @ [0.05, 0.005]))


def test_a_plane_may_have_more_rows_than_other_tables(write):
    steps = np.linspace(-400, 400, 225)
    path = write("y[mm] z[mm] U[m/s]\n" + "\n".join(f"{y:.2f} {z:.2f} 8" for y in steps for z in steps))
    assert read_profile(path, "cross-plane").position.shape == (225**2, 2)


def test_in_shear_the_deficit_refers_to_the_inflow_at_each_height(write):
    z = np.array([0.375, 0.745, 1.205])
    inflow = (z / HUB[2]) ** 0.2
    for heading, values in (("U/Uhub", 0.7 * inflow), ("ΔU/Uhub", 0.3 * inflow), ("deficit", 0.3 + 0 * z)):
        path = write(f"z [m],{heading}\n" + "\n".join(f"{a},{b}" for a, b in zip(z, values, strict=True)))
        assert read_profile(path, "vertical", shear=0.2, origin={"z": 0}).values["deficit"] == pytest.approx([0.3] * 3)


def test_an_inlets_fluctuation_is_not_its_speed(write):
    profile = read_inlet_profile(write("z [m],u'/Uinf,U [m/s]\n0.1,0.1,6\n0.5,0.05,8\n"), 8, None)
    assert (*profile.speeds, *profile.k) == pytest.approx((6, 8, 0.96, 0.24))


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("x [mm],y [mm],U [m/s],u_rms [m/s],k [m2/s2]\n580,0,6,1,1.5\n580,40,7,1,1.5\n", "Measured    a wake"),
        ("x,y,U\n1,0,6\n1,0.1,7\n", "Measured    a wake"),
        ("y_over_R,deficit\n0,0.4\n1,0.1\n", "Measured    a wake"),
        ("z [m],U [m/s]\n0.1,6\n0.5,8\n", "Measured    a wake or an inflow"),
        ("TSR,Cp,Cp_err\n5,0.4,0.02\n", "Measured    a rotor's loads"),
        ("x,y,wind speed,TI\n0,0,8,0.1\n500,0,8,0.1\n", "Layout      2 turbines"),
    ],
)
def test_check_knows_a_laboratorys_table(write, text, first):
    assert wakecfd.check(write(text)).lines[0].startswith(first)

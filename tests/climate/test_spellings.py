"""One record, written in many ways, gives one energy; or a refusal, whose suggested lines then give it."""

import csv
import random

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from small_cases import V80, energy, site
from wind_records import read, suggested, warning

import wakecfd
from wakecfd.site.rose import joint_probability

_RANDOM = np.random.default_rng(22)
TIMES = pd.date_range("2021-03-02 00:00", periods=120, freq="4390min")  # a year, at many times of day
SPEED = (8 * _RANDOM.weibull(2.2, 120)).round(1) + 0.03  # off the bins' edges, which a unit's rounding could cross
DIRECTION = _RANDOM.normal(250, 70, 120).round() % 360 + 0.2
CURVE = wakecfd.load_turbine(V80).curve(np.arange(4, 25.1, 0.5))

SPEED_NAMES = (
    "ws",
    "Wind Speed",
    "WSPD",
    "Spd80mN",
    "WS_80m_Avg",
    "Ch1_Anem_80.00m_N_Avg",
    "windspeed_80m",
    "Vind",
    "A1",
)
DIRECTION_NAMES = ("wd", "Wind Direction", "WDIR", "Dir78mS", "WindDir", "Ch7_Vane_78.00m_N_Avg", "Richtung", "B2")
UNITS = {"m/s": 1, "meters/second": 1, "m s-1": 1, "knots": 3600 / 1852, "kt": 3600 / 1852, "km/h": 3.6, "kph": 3.6}
UNITS |= {"mph": 1 / 0.44704, "ft/s": 1 / 0.3048, "0.1 m/s": 10}
STAMPS = (
    "%Y-%m-%d %H:%M",
    "%Y-%m-%dT%H:%M:%SZ",
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%d.%m.%y %H:%M",
    "%Y/%m/%d %H:%M",
)
STAMPS += ("%d-%b-%Y %H:%M:%S", "%b %d, %Y %H:%M", "%Y%m%d%H%M", "%Y-%m-%d_%H:%M:%S", "%Y%m%d:%H%M")
PARTS = {"Year": "%Y", "Month": "%m", "Day": "%d", "Hour": "%H", "Minute": "%M"}
EXTRAS = {"RECORD": np.arange(120), "V": 12.6, "BattV_Min": 12.1, "RH [%]": 80, "Site": "Mast 1", "latitude": 55.5}
EXTRAS |= {"WS_80m_Max": SPEED * 1.4, "Dir78mSStd": 6.0, "Rotor speed": 12.0}
PREAMBLES = (
    [],
    ["Mast 7, the north field"],
    ["Site Number:\t12", "Latitude:\t55.5", "", "Data"],
    ["# exported 2022-03-05"],
)


def weighed_energy(directions, speeds, shares):
    """A farm that loses most in winds from the east, so that a wrong direction shows too."""
    power = np.interp(speeds, CURVE["speed"], CURVE["power"], left=0, right=0)
    return np.sum(shares * power * (1 - 0.2 * np.sin(np.radians(directions))))


def energy_in(rose):
    speeds, joint = joint_probability(rose, directions := np.arange(0, 360, 5))
    return weighed_energy(directions[:, None], speeds, joint)


def time_columns(choose):
    kind = choose(("one", "one", "two", "parts", "count"))
    if kind == "one":
        return {choose(("time", "Timestamp", "Date/Time", "Zeit", "")): TIMES.strftime(choose(STAMPS))}
    if kind == "two":
        dates = TIMES.strftime(choose(("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%Y%m%d")))
        return {"Date": dates, "Time": TIMES.strftime(choose(("%H:%M", "%H:%M:%S", "%H%M")))}
    if kind == "parts":
        return {name: TIMES.strftime(code) for name, code in PARTS.items()}
    zero, unit = choose((("1970-01-01", "1s"), ("1899-12-30", "1D")))
    return {"time": ((TIMES - pd.Timestamp(zero)) / pd.Timedelta(unit)).to_numpy()}


def spelling(seed, folder):
    chance = random.Random(seed)
    choose, unit = chance.choice, chance.choice(list(UNITS))
    speed, angle = SPEED * UNITS[unit], np.radians(DIRECTION)
    if chance.random() < 0.2:
        east, north = choose((("u", "v"), ("u80", "v80"), ("U wind", "V wind")))
        wind = {east: (-speed * np.sin(angle), unit), north: (-speed * np.cos(angle), unit)}
    else:
        wind = {
            choose(SPEED_NAMES): (speed, unit),
            choose(DIRECTION_NAMES): choose(((DIRECTION, "deg"), (angle, "rad"))),
        }
    extras = {name: (EXTRAS[name], "") for name in chance.sample(sorted(EXTRAS), chance.randrange(4))}
    if "Spd80mN" in wind and chance.random() < 0.5:
        extras["Spd80mS"] = wind["Spd80mN"]
    columns = list(({name: (cells, "") for name, cells in time_columns(choose).items()} | wind | extras).items())
    if chance.random() < 0.5:
        chance.shuffle(columns)
    style = choose(("{} [{}]", "{} ({})", None))
    headings = [style.format(name, unit) if style and unit else name for name, (_, unit) in columns]
    frame = pd.DataFrame({n: cells for n, (_, (cells, _)) in enumerate(columns)}).iloc[:: choose((1, 1, -1))]
    top = [headings] if style else [headings, [unit for _, (_, unit) in columns]]
    if chance.random() < 0.1:
        path = folder / "mast.xlsx"
        pd.DataFrame([*top, *frame.to_numpy().tolist()]).to_excel(path, header=False, index=False)
        return path
    separator, mark = choose(((",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")))
    options = {"sep": separator, "header": False, "index": False, "quoting": choose((csv.QUOTE_MINIMAL, csv.QUOTE_ALL))}
    text = "".join(f"{line}\n" for line in choose(PREAMBLES)) + pd.DataFrame(top).to_csv(**options)
    text += frame.to_csv(**options, decimal=mark, float_format="%.6f")
    path = folder / choose(("mast.csv", "mast.txt", "mast.dat"))
    path.write_text(text, encoding=choose(("utf-8", "utf-8-sig", "utf-16")), newline=choose(("\n", "\r\n")))
    return path


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "plain.csv"
    pd.DataFrame({"time": TIMES, "ws": SPEED, "wd": DIRECTION}).to_csv(path, index=False)
    assert energy_in(read(path)) == pytest.approx(weighed_energy(DIRECTION, SPEED, 1 / 120), rel=0.005)
    return path


def keys_for(path):
    try:
        read(path)
    except wakecfd.InputError as error:
        return suggested(error)
    return {}


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_every_spelling_gives_the_same_energy_and_period(first, plain, tmp_path):
    expected, refused = read(plain), 0
    for seed in range(first, first + 50):
        path = spelling(seed, tmp_path)
        rose = read(path, **(keys := keys_for(path)))
        refused += bool(keys)
        assert energy_in(rose) == pytest.approx(energy_in(expected), rel=1e-5), seed
        assert (rose.provenance.period, rose.provenance.rows) == (expected.provenance.period, 120), seed
    assert 0 < refused < 25


def test_the_solver_gives_them_one_energy_too(tmp_path):
    path = tmp_path / "mast.csv"
    few = pd.DataFrame({"time": TIMES, "ws": SPEED, "wd": 270.0 + np.arange(120) % 2})
    other = {"Dato": TIMES.strftime("%d.%m.%Y %H:%M"), "Retning": few.wd, "Vind [kt]": few.ws * 3600 / 1852}
    pd.DataFrame(other).to_csv(path, sep=";", decimal=",", index=False)
    case = site(((0, 0), (400, 0)))
    own, expected = (energy(case, rose, max_error=0.1) for rose in (keys_for(path) | {"file": path}, few))
    assert own.net_MWh.values == pytest.approx(expected.net_MWh.values, rel=1e-6)


def components(speed):
    angle = np.radians(DIRECTION).reshape(-1, *[1] * (speed.ndim - 1))
    return -speed * np.sin(angle), -speed * np.cos(angle)


def netcdf(tmp_path, variables, coords=None, time="time"):
    xr.Dataset(variables, {time: TIMES} | (coords or {})).to_netcdf(tmp_path / "wind.nc")
    return tmp_path / "wind.nc"


def test_a_reanalysis_gives_its_wind_shear_and_density(plain, tmp_path):
    dims, variables = ("valid_time", "latitude", "longitude"), {}
    for height in (10, 100):
        speed = SPEED[:, None, None] * (height / 100) ** 0.15 * np.array([[[1.0], [0.8]]])
        for name, values in zip("uv", components(speed), strict=True):
            variables[f"{name}{height}"] = dims, values, {"units": "m s**-1"}
    variables["t2m"] = dims, np.full((120, 2, 1), 288.15), {"units": "K"}
    variables["sp"] = dims, np.full((120, 2, 1), 101325.0), {"units": "Pa"}
    path = netcdf(tmp_path, variables, {"latitude": [55.25, 55.0], "longitude": [8.0], "number": 0}, "valid_time")
    keys = keys_for(path)
    assert keys["where"] == {"latitude": "55.25"}
    rose = read(path, 90, **keys)
    assert (energy_in(rose), rose.height) == (pytest.approx(energy_in(read(plain))), 100)
    assert rose.shear_exponent == pytest.approx(0.15) and rose.density == pytest.approx(1.225, rel=0.003)
    assert energy_in(read(path, 90, where={"latitude": 55.05})) < 0.7 * energy_in(rose)
    with pytest.raises(wakecfd.InputError, match="'latitude' does not reach 57"):
        read(path, where={"latitude": 57})


def test_cf_attributes_name_the_variables_their_units_and_their_levels(plain, tmp_path):
    speed = SPEED[:, None] * (np.array([50, 100, 200]) / 100) ** 0.2 * 3600 / 1852
    variables = {"ff": (("time", "z"), speed, {"standard_name": "wind_speed", "units": "knot"})}
    variables["dd"] = "time", (DIRECTION + 180) % 360, {"standard_name": "wind_to_direction", "units": "N-degree"}
    path = netcdf(tmp_path, variables, {"z": ("z", [50, 100, 200], {"units": "m"})})
    rose, expected = read(path, 110), read(plain)
    assert (energy_in(rose), rose.height) == (pytest.approx(energy_in(expected)), 100)
    assert (rose.provenance.period, rose.provenance.shear_heights) == (expected.provenance.period, (50, 100, 200))
    assert not warning(rose, "rose-unused")


def test_variables_without_names_that_are_known_can_be_named(plain, tmp_path):
    path = netcdf(tmp_path, {"a": ("time", DIRECTION), "b": ("time", SPEED, {"units": "Bft"})})
    keys = keys_for(path)
    assert keys == {
        "file": "wind.nc",
        "columns": {"direction": "a", "speed": "b"},
        "units": {"speed": "m/s"},
    }
    assert energy_in(read(path, **keys)) == pytest.approx(energy_in(read(plain)))


def test_a_workbooks_sheet_is_found_or_named(plain, tmp_path):
    path, data = (
        tmp_path / "mast.xlsx",
        pd.DataFrame({"Date": TIMES.date, "Time": TIMES.time, "ws": SPEED, "wd": DIRECTION}),
    )
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Site": ["North field"], "Elevation": [12]}).to_excel(book, sheet_name="Info", index=False)
        data.to_excel(book, sheet_name="Data", index=False)
    rose, expected = read(path), read(plain)
    assert (energy_in(rose), rose.provenance.period) == (energy_in(expected), expected.provenance.period)
    with pd.ExcelWriter(path, mode="a") as book:
        data.assign(ws=SPEED / 2).to_excel(book, sheet_name="Mast 2", index=False)
    with pytest.raises(
        wakecfd.InputError, match=r"Name one after the file: 'mast.xlsx\[Data\]', 'mast.xlsx\[Mast 2\]'"
    ):
        wakecfd.check(path)
    assert "from mast.xlsx[Data]" in wakecfd.check(f"{path}[Data]").lines[0]
    assert energy(site(wind_rose=f"{path}[Mast 2]", cells=2), None, max_error=0.1).gross_MWh.item() < 2000

"""Time series, as loggers write them."""

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import gamma
from small_cases import codes, site
from wind_records import hourly, read, suggested, table, warning

import wakecfd
from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.site.rose import conditions_at, joint_probability, mean_speed


def test_ten_years_of_ten_minute_rows(write):
    random, count = np.random.default_rng(0), 3653 * 144
    times = np.datetime64("2010-01-01T00:00") + 10 * np.arange(count)
    speed, direction = 9 * random.weibull(2.2, count), random.uniform(180, 360, count)
    std, flag = np.where(direction < 270, 0.1, 0.05) * speed, np.zeros(count, int)
    speed[1000:3000], direction[5000:5500], std[9000:9900] = -999, 9999, -999
    speed[20_000:20_300], flag[20_000:20_300] = 40 + speed[20_000:20_300], 1
    columns = (times.astype(str), speed.round(2), direction.round(1), std.round(3), flag)
    rows = [f"{t},{u},{d},{s},{f}" for t, u, d, s, f in zip(*(column.tolist() for column in columns), strict=True)]
    del rows[100_000:104_000]
    rose = read_wind_rose(write("Timestamp,WS_80m [m/s],WD_78m,WS_80m_std,flag\n" + "\n".join(rows)))
    speeds, joint = joint_probability(rose, [90, 270])
    assert joint.sum(axis=0) @ speeds**3 == pytest.approx(9**3 * gamma(1 + 3 / 2.2), rel=0.005)
    assert rose.turbulence_intensity[np.isin(rose.directions, [225, 315])] == pytest.approx([0.08, 0.04], rel=0.002)
    assert (rose.height, codes(rose)) == (80, ["series-left-out", "series-calms"])
    assert "the longest gap is of 27.8 days" in rose.notes[1]
    assert "300 flagged, 2,000 without a valid speed, 49" in warning(rose, "series-left-out")


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("flag", 0, 2), ("ws_flag", "", "icing"), ("valid", 1, 0), ("is valid", "TRUE", "FALSE"), ("QC", 100, 30)],
)
def test_flagged_rows_are_left_out(write, heading, good, bad):
    rose = read_wind_rose(write(f"time,ws,wd,{heading}\n1,8,270,{good}\n2,8,271,{good}\n3,20,90,{bad}\n"))
    assert (rose.directions.tolist(), rose.speeds.tolist()) == ([270], [8])
    assert warning(rose, "series-left-out").endswith("1 of 3 rows are left out: 1 flagged")
    assert bool(warning(rose, "series-flag")) == (heading == "QC")


def test_gaps_placeholders_and_repeats(write):
    rows = ["8,25;270", "NaN;270", ";", "99,9;270", "8,25;-99", "0;", "8,25;360"]
    text = "".join(f"1.1.2030 0{hour}:00;{row};1013\n" for hour, row in enumerate(rows))
    rose = read_wind_rose(write(f"Date/Time;Speed;Direction;p\n{text}1.1.2030 06:00;8,25;360;1013\n"))
    assert "3 without a valid speed, 1 without a valid direction, 1 repeated" in warning(rose, "series-left-out")
    assert rose.probability @ rose.speed_probability @ rose.speeds == pytest.approx(5.5)  # the calm counts


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [("ti", 0.1, 0.08), ("TI [%]", 10, 0.08), ("std", 0.8, 0.08), ("turbulence_intensity", 0.1, 0.1), ("ti", 10, None)],
)
def test_a_masts_turbulence_is_along_the_wind(write, heading, cell, expected):
    rose = read_wind_rose(write(f"time,ws,wd,{heading}\n1,8,270,{cell}\n"))
    assert rose.turbulence_intensity == pytest.approx(expected)
    assert bool(warning(rose, "rose-unused")) == (expected is None)


def test_directions_in_steps_of_ten_degrees_fill_the_circle(write):
    rose = read_wind_rose(write("time,ws,wd\n" + "".join(f"{n},8,{10 * n - 170}\n" for n in range(36))))
    assert joint_probability(rose, range(0, 360, 5))[1] == pytest.approx(1 / 72)


def test_a_record_that_lacks_a_season_says_so(write):
    days = np.arange("2020-01-01", "2023-01-01", dtype="datetime64[D]").astype(str)
    rose = read_wind_rose(write("time,ws,wd\n" + "".join(f"{day} 12:00,8,270\n" for day in days if day[5:7] != "02")))
    assert codes(rose) == ["series-seasons", "series-gaps"]
    assert "0 rows in February" in rose.warnings[0] and "of 29 days, after 2020-01-31 12:00" in rose.warnings[1]


def test_two_winters_and_a_summer_give_the_mean_of_even_seasons(write):
    times = hourly(24 * 546, "2020-10-01")[::6]
    is_winter = (times.astype("datetime64[M]").astype(int) + 3) % 12 < 6
    rose = read(write(table(time=times, ws=np.where(is_winter, 10, 6), wd=270)))
    assert mean_speed(rose) == pytest.approx(8.66, abs=0.01)
    assert "its mean would be 8.00 m/s" in warning(rose, "series-seasons")


@pytest.fixture
def year():
    """Hourly winds that persist as real ones do: a first-order process with a correlation of 0.95."""
    steps = np.random.default_rng(1).normal(size=(2, 8760))
    east, north = 5 * np.sqrt(1 - 0.95**2) * lfilter([1], [1, -0.95], steps) + [[3], [1]]
    return hourly(8760), np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360


@pytest.mark.parametrize(("speed_step", "direction_step"), [(0.01, 0.1), (0.1, 1), (0.5144, 10), (1, 45)])
def test_a_coarse_logger_is_not_stuck(write, year, speed_step, direction_step):
    times, speed, direction = year
    logged = (speed / speed_step).round() * speed_step, (direction / direction_step).round() * direction_step
    assert read(write(table(time=times, ws=logged[0].round(3), wd=logged[1].round(1)))).warnings == ()


def test_an_iced_cup_is_left_out_and_a_calm_night_is_not(write, year):
    times, speed, direction = year
    speed[100:108], speed[500:514] = 5.37, 0.0
    rose = read(write(table(time=times, ws=speed.round(2), wd=direction.round(1))))
    assert "'ws' is stuck at 5.37 for 8 h, from 2021-01-05 04:00" in warning(rose, "series-stuck")
    assert rose.provenance.rows == 8752


def test_a_stuck_vane_gives_way_to_another(write, year):
    times, speed, direction = year
    stuck = np.where(np.arange(8760) > 6000, 123.4, direction.round(1))
    rose, sound = (
        read(write(table(time=times, ws_80m=speed.round(2), wd_78m=own, wd_40m=direction.round(1))), 80)
        for own in (stuck, direction.round(1))
    )
    assert rose.probability == pytest.approx(sound.probability)
    assert codes(rose) == ["series-stuck:wd_78m", "series-other-vane"]


def test_an_anemometer_that_mostly_failed_gives_way_to_another(write, year):
    times, speed, direction = year
    failing = np.where(np.arange(8760) > 2000, np.nan, speed)
    rose = read(write(table(time=times, ws_80m=failing, ws_60m=speed * 0.75**0.2, wd=direction)), 80)
    assert (rose.height, rose.provenance.rows, codes(rose)) == (60, 8760, ["series-height"])
    assert rose.shear_exponent == pytest.approx(0.2)


def test_a_time_that_is_repeated_with_another_wind_is_named_and_kept(write):
    rose = read(write(table(time=hourly(6)[[0, 1, 1, 1, 2, 3, 4, 5]], ws=[5, 6, 7, 6, 8, 9, 10, 11], wd=270)))
    assert "in 1 of the rows, first at 2021-01-01 01:00" in warning(rose, "series-repeated-times")
    assert "1 repeated" in warning(rose, "series-left-out") and mean_speed(rose) == pytest.approx(8)


def test_each_sector_has_its_own_shear_and_it_reaches_the_hubs(write, year):
    times, speed, direction = year
    exponent = np.where((direction >= 195) & (direction < 345), 0.1, 0.3)
    path = write(table(time=times, ws_50m=speed, ws_20m=speed * 0.4**exponent, wd=direction))
    rose = read(path, 70)
    assert [conditions_at(rose, each).shear_exponent for each in (90, 270)] == pytest.approx([0.3, 0.1])
    line = next(line for line in check(site(wind_rose=path), write).lines if "mean wind at the hubs" in line)
    assert float(line.split()[-7]) == pytest.approx(np.mean(speed * 1.4**exponent), rel=0.003)


def test_a_shear_that_no_site_has_is_named_and_not_used(write):
    rose = read(write(table(time=hourly(2), ws_80m=8, ws_40m=7 * 3.6, wd=270)), 80)
    assert rose.shear_exponent is None
    assert "give a shear exponent of -1.66" in warning(rose, "rose-unused")


def check(case, write):
    return wakecfd.check(write(case.model_dump_json(exclude_unset=True), "case.yaml"))


@pytest.mark.parametrize(
    ("columns", "density"),
    [
        ({"T": 15, "P": 1013.25}, 1.225),
        ({"temp": 15, "pressure": 1013.25}, 1.225),
        ({"temp": 288.15, "pressure": 101325}, 1.225),
        ({"Temp [°F]": 59, "Baro [inHg]": 29.9213}, 1.225),
        ({"temp": 59, "pressure": 101.325}, None),
        ({"T2m": 15 - 0.013, "P2m [mbar]": 1013.01}, 1.1673),  # the standard atmosphere, from 2 m to 500 m
    ],
)
def test_the_density_is_that_of_the_standard_atmosphere(write, columns, density):
    rose = read(write(table(time=hourly(2), ws=[7, 9], wd=270, **columns)), 500)
    assert rose.density == pytest.approx(density, abs=1e-4)
    assert bool(warning(rose, "rose-unused")) == (density is None)


def test_a_thermometer_that_failed_is_named_and_a_frost_may_be_in_brackets(write):
    rose = read(write(table(time=hourly(3), ws=8, wd=270, temp_C=["(10)", "10-", "error"], pressure_hPa=1000)))
    assert rose.density == pytest.approx(1e5 / (287.05 * 263.15), rel=1e-5)
    assert "only 67% of the rows" in warning(rose, "series-few:density")


def test_a_table_that_is_not_known_can_be_checked_by_naming_its_columns(write, refusal):
    path = write("a,b\n7,270\n9,270\n")
    assert "the headings 'a', 'b' are those of no table" in refusal(wakecfd.check, path).cause
    assert "mean of 8.00 m/s" in wakecfd.check(path, {"columns.speed": "a", "columns.direction": "b"}).lines[3]


def test_the_user_can_name_every_column_its_unit_and_its_height(write):
    rows = "".join(f"{day} 1 2021 {2 * speed} {speed} 27\n" for day, speed in ((1, 40), (2, 50)))
    columns = {"time": ["3", "2", "1"], "speed": {80: "4", 20: "5"}, "direction": "6"}
    rose = read(write(rows), 70, columns=columns, units={"speed": "0.1 m/s", "direction": "10 deg"})
    assert (mean_speed(rose), rose.directions.tolist(), rose.height, *rose.shear_exponent) == (9, [270], 80, 0.5)
    assert rose.provenance.period == ("2021-01-01 00:00", "2021-01-02 00:00")


def test_a_named_anemometer_is_used_and_those_on_its_boom_give_the_shear(write):
    speeds = {"Spd80mN": 8, "Spd80mS": 7, "Spd40mN": 7, "Spd40mS": 7 * 0.5**0.2, "Spd80mNStd": 1.6, "Spd80mSStd": 0.7}
    rose = read(write(table(time=hourly(2), **speeds, Dir78mS=270)), 40, columns={"speed": "Spd80mS"})
    assert (mean_speed(rose), rose.height, *rose.shear_exponent, *rose.turbulence_intensity) == (7, 80, 0.2, 0.08)


@pytest.mark.parametrize("other", ["ws_100m", "sigma_w", "wind speed w", "Z-wind (m/s)", "rotor speed", "ws_bft"])
def test_a_column_that_only_resembles_the_wind_is_named_and_not_used(write, other):
    rose = read(write(table(time=hourly(2), ws=8, wd=270, **{other: 1})))
    assert (mean_speed(rose), rose.turbulence_intensity) == (8, None)
    assert repr(other) in warning(rose, "unused-column")


def test_components_give_a_height_that_no_column_of_speeds_has(write):
    rose = read(write(table(time=hourly(2), ws10=4, wd10=265, u100=8, v100=0)), 90)
    assert (mean_speed(rose), rose.directions.tolist(), rose.provenance.shear_heights) == (8, [270], (10, 100))


@pytest.mark.parametrize("heading", ["% of time", "Time [%]", "Anteil"])
def test_a_rose_whose_shares_have_another_heading_is_no_record(write, refusal, heading):
    assert repr(heading) in refusal(read, write(f"wd,ws,{heading}\n90,8,30\n270,8,70\n")).remedy


def test_a_height_that_the_user_gives_holds_and_a_contradiction_is_named(write):
    assert read(write("time,ws,wd\n1,8,270\n"), height=60).height == 60
    for text in ("time,ws_80m,std_80m,wd\n1,8,1,270\n", "wd,ws_80m,f,ti\n270,8,1,0.1\n"):
        rose = read(write(text), height=60)
        assert (rose.height, *rose.turbulence_intensity) == (60, 0.1)
        assert "though the file says 80 m" in warning(rose, "rose-height")


def test_dates_that_allow_two_orders_name_the_key_that_settles_them(write, refusal):
    path = write("time,ws,wd\n" + "".join(f"0{day}/02/2021 00:00,8,270\n" for day in (1, 2, 3)))
    assert "day_first: true" in warning(read(path), "series-date-order")
    periods = [read(path, day_first=first).provenance.period[1] for first in (True, False, None)]
    assert periods == ["2021-02-03 00:00", "2021-03-02 00:00", "2021-02-03 00:00"]
    assert not warning(read(path, day_first=True), "series-date-order")
    path = write("time,ws,wd\n13/02/2021 00:00,8,270\n")
    assert "'13/02/2021' is no date in this order" in refusal(lambda: read(path, day_first=False)).cause


def test_times_that_are_not_understood_are_named_until_their_format_is_given(write):
    path = write("time,ws,wd\n2021x032x06,8,270\n2021x033x06,9,270\n")
    assert "time_format" in warning(read(path), "series-times")
    assert read(path, time_format="%Yx%jx%H").provenance.period == ("2021-02-01 06:00", "2021-02-02 06:00")


@pytest.mark.parametrize(
    ("text", "keys", "mean"),
    [
        ("time,ws [Bft],wd\n1,8,270\n", {"units": {"speed": "m/s"}}, 8),
        ("time,ws,wd\nUTC,furlongs,deg\n1,8,270\n", {"units": {"speed": "m/s"}}, 8),
        ("Speeds in knots\ntime,ws,wd\n1,36,270\n", {"units": {"speed": "knots"}}, 18.52),
        ("time,ws,wd\n1,8,4.71\n2,8,1.57\n", {"units": {"direction": "rad"}}, 8),
        ("time,ws,wd,status\n1,8,270,running\n", {"ignore": ["status"]}, 8),
        (
            "# STN,YYYYMMDD,HH,DD,FH\n\n1,20210101,1,270,9\n1,20210101,2,260,7\n",
            {"columns": {"direction": "DD", "speed": "FH"}, "units": {"speed": "m/s"}},
            8,
        ),
        ("time,height,ws,wd\n1,40,6,270\n1,80,8,270\n", {"where": {"height": "80"}}, 8),
        (
            "time,V,ff,wd\n1,12,9,270\n2,13,7,270\n",
            {"columns": {"time": "time", "speed": "ff"}, "units": {"speed": "m/s"}},
            8,
        ),
    ],
)
def test_a_doubt_is_refused_with_the_keys_that_settle_it(write, refusal, text, keys, mean):
    assert suggested(refusal(read, path := write(text))) == {"file": "file.csv"} | keys
    assert mean_speed(read(path, **keys)) == pytest.approx(mean)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": {"speed": "wss"}}, r"file.csv: columns.speed: there is no column 'wss'. Did you mean 'ws'"),
        ({"columns": {"sped": "ws"}}, r"columns.sped: unknown key. Did you mean 'speed'"),
        ({"columns": {"speed": "ws", "std": "ws"}}, r"'ws' is named twice"),
        ({"units": {"speed": "furlongs"}}, r"units.speed: unknown unit 'furlongs'. Use one of: m/s, km/h"),
        ({"units": {"pressure": "hPa"}}, r"units.pressure: no column is taken for this"),
        ({"where": {"ws": 3}}, r"no row has '3' in 'ws'"),
    ],
)
def test_a_key_that_does_not_fit_the_file_is_refused(write, keys, message):
    with pytest.raises(wakecfd.InputError, match=message):
        wakecfd.check(write("time,ws,wd\n1,8,270\n"), keys)


@pytest.mark.parametrize(
    "text",
    [
        "#YY MM DD hh mm WDIR WSPD GST\n#yr mo dy hr mn degT m/s m/s\n"
        "2021 01 01 00 00 270 7 9\n2021 01 01 01 00 270 9 99.0\n",
        "time ws wd\n2021-01-01 00:00 7 270\n2021-01-01 01:00 9 270\n",
        "date,time,ws,wd\n12/31/2020,24:00,7,W\n01/01/2021,01:00,9,W\nMean,,8,W\n",
        'time,ws,wd,remark\n2021-01-01 00:00,7,270,"iced\ntime,ws,wd,remark\n# visit\n2021-01-01 01:00,9,270,"dry\n',
        "time,ws,wd\n2021-01-01T01:00+01:00,7 m/s,270°\n2021-01-01T03:00+02:00,9 m/s,270°\nSource: a, b, c, d\n",
        "YEAR,DOY,HR,WS50M,WD50M\n2021,1,0,7,270\n2021,1,1,9,270\n",
        "time,U,V,wd\n2021-01-01 00:00,7,12.6,270\n2021-01-01 01:00,9,12.5,270\n",
    ],
)
def test_what_stations_and_people_write(write, text):
    rose = read(write(text))
    assert (mean_speed(rose), rose.directions.tolist()) == (8, [270])
    assert rose.provenance.period == ("2021-01-01 00:00", "2021-01-01 01:00")
    assert not warning(rose, "series-left-out")


def test_a_row_of_heights_under_the_units(write):
    top = "Site 1\nTemperature,Pressure,Speed,Direction,Speed,Direction\nC,atm,m/s,Degrees,m/s,Degrees\n"
    rose = read(write(f"{top}50,50,50,50,100,100\n15,1,7,270,8,275\n"), 100)
    assert (mean_speed(rose), rose.directions.tolist(), rose.height, rose.provenance.rows) == (8, [275], 100, 1)


def test_a_first_wind_of_10_from_10_degrees_is_no_row_of_heights(write):
    rose = read(write("Year,Month,Day,Hour,ws,wd\n2021,1,1,1,10,10\n2021,1,1,2,6,270\n"))
    assert (mean_speed(rose), rose.height) == (8, None)


def test_a_row_with_too_many_cells_is_refused_at_its_line(write, refusal):
    rows = "".join("1,8,25,270\n" if row == 2000 else "1,8,270\n" for row in range(2, 3000))
    assert refusal(read, write(f"time,ws,wd\n{rows}")).line == 2000


def test_a_rose_table_takes_the_keys_too(write, refusal):
    path = write("Sektor,Anteil,Skala,Form\n90,40,36,2\n270,60,36,2\n")
    columns = {"direction": "Sektor", "probability": "Anteil", "weibull_a": "Skala", "weibull_k": "Form"}
    assert read(path, columns=columns, units={"speed": "km/h"}).weibull_a == pytest.approx(10)
    assert refusal(lambda: read(path, columns=columns, day_first=True)).key == "day_first"


@pytest.mark.parametrize(
    "text",
    [
        "Speed (m/s);N;E;S;W;Total\n0-4;0;0;0;10;10\n4-8;20;0;10;20;50\n8-12;0;0;0;40;40\nTotal;20;0;10;70;100\n",
        "Sector,<4,4 to 8,8-12\n315-45,,0.2,\n45-135,,,\n135-225,,0.1,\n225-315,0.1,0.2,0.4\n",
    ],
)
def test_a_table_of_frequencies_either_way_round(write, text):
    rose = read(write(text))
    assert (mean_speed(rose), *rose.probability) == pytest.approx((7.2, 0.2, 0, 0.1, 0.7))
    assert rose.warnings == ()


@pytest.mark.parametrize(
    "text",
    [
        "Sector,f [%],A,k\nAll,100,8.5,2\nN,10,8,2\nE,20,8,2\nS,30,8,2\nW,40,9,2\n",
        "Sector,Angle [°],f [%],A,k,Mean\n1,0,10,8,2,7.1\n2,90,20,8,2,7.1\n3,180,30,8,2,7.1\n4,270,40,9,2,8\n",
        "Site 1\nSector;0;90;180;270;Total\nA [m/s];8;8;8;9,0;8,4\nk;2;2;2;2;2\nf [%];10;20;30;40;100\n",
    ],
)
def test_weibull_sectors_as_reports_print_them(write, text):
    rose = read(write(text))
    assert (*rose.probability, *rose.weibull_a) == pytest.approx((0.1, 0.2, 0.3, 0.4, 8, 8, 8, 9))
    assert rose.directions.tolist() == [0, 90, 180, 270]


def test_a_rows_speed_may_be_a_bin(write):
    assert read(write("wd;ws [km/h];f\n270;0-36;0,5\n270;36 to 72;0,5\n")).speeds.tolist() == pytest.approx([5, 15])


def test_check_fits_weibull_to_each_sector(write):
    random = np.random.default_rng(2)
    speed = np.append(6 * random.weibull(1.8, 10_000), 10 * random.weibull(2.6, 30_000)).round(2)
    lines = wakecfd.check(write(table(ws=speed, wd=np.repeat([90, 270], [10_000, 30_000])))).lines
    east, west = ([float(cell) for cell in line.split()[1:5]] for line in lines[-2:])
    assert east == pytest.approx([25, 6 * gamma(1 + 1 / 1.8), 6, 1.8], rel=0.02)
    assert west == pytest.approx([75, 10 * gamma(1 + 1 / 2.6), 10, 2.6], rel=0.02)

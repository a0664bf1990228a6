"""Ordinary files that are easy to misread. The energies are hand sums of the turbine's curve over each file's rows."""

import json
import shutil
from pathlib import Path

import pytest
import yaml
from small_cases import codes, command, energy
from wind_records import read, suggested, warning

import wakecfd
from wakecfd.site.rose import mean_speed

FAULTS = Path(__file__).parent / "faults"


def aep(folder, rose=None, **options):
    return energy(FAULTS / folder / "case.yaml", rose and FAULTS / folder / rose, max_error=0.1, **options)


def gross(megawatt_hours):
    return pytest.approx(megawatt_hours, rel=0.002)  # the bins of 0.5 m/s cost up to 0.1 %


def checked(name):
    lines, warnings = wakecfd.check(FAULTS / name)
    return "\n".join([*lines, *warnings])


@pytest.mark.parametrize(
    ("name", "mean", "words"),
    [
        ("heading-refused-as-itself/pressure.csv", 7.85, "8 rows"),
        ("heading-refused-as-itself/quality.csv", 7.85, "8 rows"),
        ("logger-headings/campbell.dat", 7.85, "at 90 m"),
        ("logger-headings/nrg.txt", 7.85, "at 90 m"),
        ("logger-headings/knots.csv", 7.85, "(knots)"),
        ("rose-as-printed/all_row.csv", 7.53, "12 sectors of 30°"),
        ("rose-as-printed/ranges.csv", 7.53, "12 sectors of 30°"),
        ("rose-as-printed/matrix.csv", 8, "as upper edges they would give 6.00 m/s"),
        ("series-checked-as-layout/wind.csv", 7.85, "at 100 m"),
        ("series-short-not-warned/s.nc", 8, "spans only 3 days, but stands for a whole year"),
        ("series-short-not-warned/two_columns.csv", 8, "spans only 3 days, but stands for a whole year"),
        ("series-short-not-warned/dims.yaml", 8, "spans only 3 days, but stands for a whole year"),
        ("series-u-taken-as-speed/s.csv", 8, "speed 'wspd'"),
        ("series-u-taken-as-speed/volts.csv", 8, "speed 'Spd_80m'"),
        ("series-units-row-ignored/s.csv", 8, "(knots)"),
        ("series-untimed-bracket-column/s.csv", 8, "12 rows"),
        ("series-untimed-bracket-column/buoy.csv", 8, "12 rows"),
        ("series-wind-components/wind.csv", 7.26, "at 100 m"),
        ("series-dates-not-iso/wind.csv", 8.54, "spans only 90 days"),
        ("series-dates-not-iso/split.csv", 8.54, "spans only 90 days"),
        ("series-dates-not-iso/iso.csv", 8.54, "spans only 90 days"),
        ("tab-speed-factor-unsaid/site.tab", 8, "brightwind writes its bins' width"),
    ],
)
def test_check_gives_the_mean(name, mean, words):
    text = checked(name)
    assert f"with a mean of {mean:.2f} m/s" in text and words in text


@pytest.mark.parametrize(
    ("name", "mean", "height"), [("check-series-boom-suffix/s.csv", 8, 80), ("logger-headings/booms.txt", 7.85, 90)]
)
def test_two_booms_are_refused_with_the_lines_that_choose_one(name, mean, height):
    with pytest.raises(wakecfd.InputError, match="are each a speed at one height") as refusal:
        checked(name)
    rose = read(FAULTS / name, **suggested(refusal.value))
    assert (mean_speed(rose), rose.height) == (pytest.approx(mean, abs=0.005), height)


def test_the_lines_can_be_pasted_into_the_case(tmp_path):
    shutil.copy(FAULTS / "logger-headings/booms.txt", tmp_path)
    keys = yaml.safe_load((FAULTS / "mast-below-hub/case.yaml").read_text())
    start = yaml.safe_dump({key: keys[key] for key in keys if key != "wind_rose"}).replace("..", str(FAULTS))
    (case := tmp_path / "case.yaml").write_text(f"{start}wind_rose: booms.txt\n")
    refused = command("check", case)
    assert refused.returncode == 2
    case.write_text(start + refused.stderr[refused.stderr.index("wind_rose:\n") :])
    assert "  the mean wind at the hubs, at 90 m, is 7.85 m/s, in air of 1.225 kg/m³" in wakecfd.check(case).lines


@pytest.mark.parametrize(
    ("folder", "rose", "expected", "warned"),
    [
        ("density-from-pressure", None, 8082, []),
        ("mast-below-hub", None, 9021, ["rose-extrapolation"]),
        ("rose-of-sector-means", None, 4608, ["rose-single-speeds"]),
        ("rose-of-sector-means", "with_k.csv", 6720, []),
        ("series-takes-highest-height", None, 9021, []),
        ("series-wind-components", None, 9020, []),
        ("series-one-odd-sector", None, 9015, ["rose-out-of-range"]),
        ("series-one-odd-sector", "stable.csv", 9015, ["rose-out-of-range"]),
        ("standard-density-overridden", None, 9482, ["rose-density"]),
    ],
)
def test_the_gross_energy(folder, rose, expected, warned):
    result = aep(folder, rose)
    assert result.gross_MWh.item() == gross(expected)
    assert [code for code in codes(result) if code.startswith(("rose", "series"))] == warned


def test_the_height_nearest_to_the_inflows_is_taken():
    assert aep("series-takes-highest-height", overrides={"inflow.height": 90}).gross_MWh.item() == gross(9021)
    lines = wakecfd.check(FAULTS / "series-takes-highest-height/case.yaml", {"inflow.height": 45}).lines
    assert "Wind rose   1 sector of 5°, at 40 m, from wind.csv" in lines


def test_a_sector_out_of_range_shows_in_check_and_names_the_record():
    assert "wind.csv: the state of 1 sector, with 0.14 % of the time" in checked("series-one-odd-sector/case.yaml")


def test_a_long_extrapolation_leads_the_terminal_the_report_and_the_summary(tmp_path):
    folder = FAULTS / "mast-below-hub"
    options = ("--rose", folder / "ten.csv", "--max-error", 0.1, "--sigma", 0, "--jobs", 1)
    done = command("aep", folder / "case.yaml", "-o", tmp_path, *options)
    summary, report = json.loads((tmp_path / "summary.json").read_text()), (tmp_path / "report.html").read_text()
    wind = summary["wind"]
    assert summary["energy"][0]["gross_MWh"] == gross(4462)
    assert (wind["file"], wind["height"], wind["columns"]["speed"]) == ("ten.csv", 10, "ws_10m")
    assert wind["period"] == ["2021-01-01 00:00", "2021-12-31 12:00"]
    assert wind["hub_mean_speed"] == pytest.approx(wind["mean_speed"] * 9 ** wind["shear_exponent"])
    at_hubs = f"mean wind at the hubs, at 90 m, is {wind['hub_mean_speed']:.2f} m/s"
    assert done.stdout.startswith("Wind rose") and done.stdout.index(at_hubs) < done.stdout.index("[1]")
    assert report.index(at_hubs) < report.index("MWh a year")
    assert f"exponent of {wind['shear_exponent']:.2f} that is not measured" in done.stderr
    assert wakecfd.load_sweep(tmp_path).wind == json.dumps(wind)


def test_a_stuck_sensor_is_named_and_left_out():
    result = aep("series-frozen-sensor")
    assert result.gross_MWh.item() == gross(8533)
    assert "stuck at 0 for 40 days, from 2021-01-11 00:00 to 2021-02-19 12:00" in warning(result, "series-stuck:ws")


def test_a_mean_that_no_site_has_asks_for_the_unit():
    assert "mean of 19.6 m/s" in warning(aep("series-kmh-without-unit"), "rose-mean")
    result = aep("series-kmh-without-unit", overrides={"wind_rose.units.speed": "km/h"})
    assert (result.gross_MWh.item(), warning(result, "rose-mean")) == (gross(5167), "")


def test_stabilities_that_cancel_are_named():
    mixed, stable = (read(FAULTS / "stability-cancels-in-series" / name) for name in ("wind.csv", "stable.csv"))
    assert "stable 50% of the time and unstable 50%" in warning(mixed, "series-stability")
    assert not warning(stable, "series-stability")


def test_sectors_that_may_be_uneven_name_the_arcs_without_wind():
    uneven, even = (read(FAULTS / "rose-uneven-sectors" / name) for name in ("uneven.csv", "even.csv"))
    assert "24 sectors of 10°, with no wind from 35° to 55°, 65° to 85°" in warning(uneven, "rose-widths")
    assert even.warnings == ()


def test_a_sweep_of_given_winds_agrees_with_a_run():
    case = FAULTS / "run-and-sweep-differ/case.yaml"
    powers = (
        wakecfd.sweep(case, directions=270, speeds=8).power.item(),
        wakecfd.solve(wakecfd.load_case(case)).turbine().power,
    )
    assert powers == pytest.approx([1110e3] * 2, rel=0.002)


def test_a_speed_factor_stays_in_other_files_and_gives_both_means(tmp_path):
    (path := tmp_path / "site.tab").write_text((FAULTS / "tab-speed-factor-unsaid/site.tab").read_text()[30:])
    rose = read(path)
    assert mean_speed(rose) == pytest.approx(4)
    assert "a mean of 4.00 m/s" in warning(rose, "rose-speed-factor") and "8.00 m/s" in warning(rose, "rose-speed")


def test_a_layout_in_degrees_is_projected():
    assert (
        wakecfd.check(FAULTS / "layout-in-degrees/layout.csv").lines[0]
        == "Layout      2 turbines, over 497.18 m by 0 m"
    )


@pytest.mark.parametrize("layout", ["feet.yaml", "mercator.yaml"])
def test_a_plants_crs_gives_its_true_distances(layout):
    case = FAULTS / "windio-crs-not-metres/case.yaml"
    own, expected = (wakecfd.solve(wakecfd.load_case(case, {"layout": name})) for name in (layout, "proj.yaml"))
    assert own.turbine("T2").power == pytest.approx(expected.turbine("T2").power, rel=0.005)


def test_netcdf_in_the_64_bit_format_is_known_for_what_it_is(tmp_path):
    (tmp_path / "wind.nc").write_bytes(b"CDF\x05" + bytes(8 + 3 * 12))
    with pytest.raises(wakecfd.InputError, match="Save it as NetCDF 4"):
        wakecfd.check(tmp_path / "wind.nc")


def test_a_series_that_is_too_long_meets_its_own_limit(tmp_path):
    (tmp_path / "s.csv").write_text("time,ws,wd\n" + "0,8,270\n" * 4_000_100)
    with pytest.raises(wakecfd.InputError, match="has more lines than the limit of 4000000"):
        wakecfd.check(tmp_path / "s.csv")


def test_a_fast_farm_input_is_refused_by_name(tmp_path):
    (tmp_path / "farm.fstf").write_text(
        "------- FAST.Farm INPUT FILE -------\nTwo\n--- WIND TURBINES ---\n2 NumTurbines\n"
    )
    with pytest.raises(wakecfd.InputError, match=r"this is a FAST\.Farm input"):
        wakecfd.check(tmp_path / "farm.fstf")

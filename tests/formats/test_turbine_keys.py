"""Keys of other programs' turbines that change the answer. Each is used, or named in a warning."""

import math
import shutil
from pathlib import Path

import pytest

import wakecfd
from wakecfd.formats.layouts.reader import read_farm
from wakecfd.formats.turbines.reader import read_turbine

INPUTS = Path(__file__).parent / "inputs"
HEADER = "------- INPUT FILE -------"


@pytest.fixture
def changed(tmp_path):
    """A copy of one folder of inputs, in which some text of one file is replaced. Returns the folder."""

    def changed(name, old, new):
        path = tmp_path / name
        if not path.exists():
            shutil.copytree(INPUTS / path.parent.name, path.parent)
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))
        return path.parent

    return changed


@pytest.fixture
def deck(changed):
    """The OpenFAST model with these `value Key` settings in one file. A key alone is removed."""

    def deck(name, settings):
        path = changed(f"rosco-deck/{name}", "", "") / name
        lines = {line.split()[-1]: line for line in path.read_text().splitlines()}
        for *value, key in map(str.split, settings.split("; ")):
            lines[key] = (" ! " if name == "DISCON.IN" else " ").join([*value, key]) if value else ""
        path.write_text("\n".join(lines.values()))
        return path.with_name("t.fst")

    return deck


def loads(path, speed):
    return {name: column.item() for name, column in wakecfd.load_turbine(path).curve(speed).items()}


@pytest.mark.parametrize("name", ["t.fst", "ad.dat"])
def test_a_mirrored_rotor_turns_the_other_way(deck, name):
    assert read_turbine(deck("t.fst", "F MirrorRotor").with_name(name)).rotation == "clockwise"
    assert read_turbine(deck("t.fst", "True MirrorRotor").with_name(name)).rotation == "counter-clockwise"


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("ad.dat", f"{HEADER}\nSmall MHK rotor for a river"),
        ("ad.dat", f"{HEADER}\nNo TipLoss, for comparison"),
        ("ad.dat", "Default InCol_Cl and the rest\nv3.5 AirDens study"),
        ("t.fst", f"{HEADER}\nFloating MHK - RM1"),
        ("ed.dat", f"{HEADER}\n63 TipRad was too long"),
        ("ed.dat", f"{HEADER}\n{HEADER}\n1,5 MW turbine\nHigher GBRatio"),
        ("sd.dat", f"{HEADER}\nBetter GenEff"),
        ("blade.dat", f"{HEADER}\nFewer NumBlNds"),
        ("ed.dat", HEADER),
    ],
)
def test_a_title_is_no_setting(changed, name, heading):
    turbine = read_turbine(changed(f"rosco-deck/{name}", "", f"{heading}\n") / "t.fst")
    assert (turbine.diameter, turbine.warnings) == (80, ())
    assert turbine.digest == read_turbine(INPUTS / "rosco-deck/t.fst").digest


def test_a_file_without_a_title_keeps_its_first_lines(changed, deck):
    changed("rosco-deck/blade.dat", "BlSwpAC BlCrvAng BlTwist", "BlTwist BlCrvAng BlSwpAC")
    turbine = read_turbine(deck("ed.dat", "GenDOF; 2 BlPitch(1); 2 BlPitch(2)"))
    assert (turbine.pitch, turbine.rotor.twist.max()) == (2, 0)


@pytest.mark.parametrize(
    ("settings", "torque"),
    [
        ("0 VS_ConstPower; 9375 VS_RtTq", 9375),
        ("1 VS_ConstPower; 9375 VS_RtTq", 12500),
        ("1 VS_ConstPower; 10000 VS_MaxTq", 10000),
        ("1 VS_ConstPower; 80 VS_GenEff", 12500 / 0.8),
        ("1 VS_ConstPower; 0.8 VS_GenEff", 12500 / 0.8),
        ("VS_ConstPower; 2 VS_ControlMode; 9375 VS_RtTq", 9375),
        ("VS_ConstPower; 3 VS_ControlMode; 9375 VS_RtTq", 12500),
    ],
)
def test_roscos_rating_is_its_torque_times_its_speed(deck, settings, torque):
    path = deck("DISCON.IN", settings)
    assert loads(path, 20)["power"] == pytest.approx(torque * 160)
    assert any("VS_RtPwr" in warning for warning in read_turbine(path).warnings) == (torque != 12500)


@pytest.mark.parametrize("mode", [1, 3, 4])
def test_roscos_modes_that_settle_on_the_torque_gain(deck, mode):
    found = loads(deck("DISCON.IN", f"{mode} VS_ControlMode; 0.85 VS_Rgn2K"), 7)
    assert found["torque"] / 80 == pytest.approx(0.85 * (80 * found["rpm"] * math.pi / 30) ** 2, rel=0.005)
    assert (found["tsr"], found["power"], found["thrust"]) == pytest.approx((5.98, 498e3, 112.2e3), rel=0.002)


def test_before_rosco_2_9_mode_3_follows_the_tip_speed_ratio(deck):
    assert loads(deck("DISCON.IN", "VS_ConstPower; 3 VS_ControlMode; 0.85 VS_Rgn2K"), 7)["tsr"] == pytest.approx(7)


BLADED = "DLL_InFile; 2e6 GenPwr_Dem; 1500 GenSpd_Dem"


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("DISCON.IN", "150 VS_RefSpd", "VS_RefSpd"),
        ("DISCON.IN", "63 WE_BladeRadius; 97 WE_GearboxRatio", "WE_BladeRadius (TipRad is used), WE_GearboxRatio"),
        ("DISCON.IN", "0 VS_ControlMode", "VS_ControlMode 0"),
        ("DISCON.IN", "1 IPC_ControlMode; 1 SD_Mode; 1 ZMQ_Mode; 9 VS_MinTq", "Mode, SD_Mode, ZMQ_Mode, VS_MinTq"),
        ("sd.dat", "30 TPitManS(1); 9999.9 TYawManS; 40 TimGenOf; 0 THSSBrDp", "TPitManS(1) at 30 s, TimGenOf at 40"),
        ("sd.dat", "1 VSContrl; 1500 VS_RtGnSp; 12000 VS_RtTq; 0.005 VS_Rgn2K; 10 VS_SlPc", "VS_SlPc"),
        ("sd.dat", f"{BLADED}; 9000 GenTrq_Dem; 1400 GenSpd_MaxOM", "GenTrq_Dem, GenSpd_MaxOM"),
        ("ed.dat", "True TwFADOF1; 2 PtfmHeave", "the tower's bending, PtfmHeave of 2 m"),
        ("t.fst", "0 CompAero", "CompAero"),
        ("ad.dat", "3 Wake_Mod", "OLAF"),
    ],
)
def test_what_a_deck_holds_besides_is_named(deck, name, settings, words):
    (warning,) = read_turbine(deck(name, settings)).warnings
    assert words in warning and warning.code == f"not-modelled:{name}"


def test_the_bladed_interface_limits_the_pitch(deck):
    turbine = read_turbine(deck("sd.dat", f"{BLADED}; 12732 GenTrq_Dem; 2 Ptch_Min; 30 Ptch_Max"))
    assert (turbine.pitch, turbine.regulation.max_pitch, turbine.warnings) == (2, 30, ())


def test_a_free_wake_reads_no_switch_of_bem(deck):
    assert not read_turbine(deck("ad.dat", "False TipLoss")).rotor.tip_loss
    assert read_turbine(deck("ad.dat", "3 Wake_Mod")).rotor.tip_loss


def test_of_tables_by_flap_angle_the_neutral_one_is_used(deck, changed):
    flap = "2 NumTabs\n3 InterpOrd\n3 Re\n-10 UserProp\n2 NumAlf\n-5 -1 0.01\n5 0.1 0.01\n3 Re\n0 UserProp"
    changed("rosco-deck/foil.dat", "1 NumTabs\n3 Re", flap)
    turbine = read_turbine(deck("ad.dat", "3 AFTabMod"))
    assert turbine.digest == read_turbine(INPUTS / "rosco-deck/t.fst").digest
    assert "AFTabMod 3" in turbine.warnings[0] and "InterpOrd 3" in turbine.warnings[0]


def test_a_tidal_deck_names_its_water_until_that_is_given(deck):
    path = deck("t.fst", "1 MHK; 1.225 AirDens; 1025 WtrDens; 1.06e-6 KinVisc")
    turbine, case = wakecfd.load_turbine(path), path.with_name("c.yaml")
    assert "WtrDens and KinVisc" in turbine.warnings[0]
    for viscosity, expected in ((1.5e-5, True), (1.06e-6, False)):
        by_bem = turbine.curve(2, 7, density=1025, viscosity=viscosity).warnings
        in_case = wakecfd.check(case, {"fluid.density": 1025, "fluid.kinematic_viscosity": viscosity}).warnings
        assert [any("KinVisc" in warning for warning in found) for found in (by_bem, in_case)] == [expected] * 2


def test_an_energy_without_a_cut_out_asks_for_one():
    def asking(warnings):
        return [warning for warning in warnings if "cut_in" in warning and "cut_out" in warning]

    folder = INPUTS / "rosco-deck"
    turbine = wakecfd.load_turbine(folder / "t.fst")
    assert asking(wakecfd.check(folder / "c.yaml").warnings)
    assert "3 to 25 m/s" in asking(turbine.annual_yield(12).warnings)[0]
    assert not asking(turbine.annual_yield(12, cut_out=25).warnings)
    assert not asking(wakecfd.check(folder / "c.yaml", {"turbines.0.type": {"rotor": "t.fst", "cut_out": 25}}).warnings)


def test_a_yield_runs_between_the_ends_of_a_schedule():
    schedule = {"wind_m_s": [5, 20], "rpm": [8, 19], "pitch_deg": [0, 18]}
    result = wakecfd.load_turbine({"rotor": INPUTS / "rosco-deck/t.fst", "schedule": schedule}).annual_yield(8)
    assert result.curve["speed"][[0, -1]].tolist() == [5, 20]


@pytest.mark.parametrize("part", ["  nacelle:", "  drivetrain:"])
def test_windios_generator_efficiency_wherever_tools_keep_it(changed, part):
    path = changed("windio-generator-efficiency/t.yaml", "  nacelle:", part) / "t.yaml"
    assert loads(path, 7)["power"] == pytest.approx(0.9 * 512.1e3, rel=1e-3)
    assert not read_turbine(path).warnings


def test_an_efficiency_in_an_unknown_place_is_named(changed):
    turbine = read_turbine(changed("windio-generator-efficiency/t.yaml", "    generator:", "    converter:") / "t.yaml")
    assert turbine.efficiency == 1 and "components.nacelle.converter.generator_rpm" in turbine.warnings[0]


@pytest.mark.parametrize(("ratio", "gain", "codes"), [(80, 36, []), (1, 2880, []), (80, 36 / 80**2, ["torque-gain"])])
def test_windios_torque_gain_behind_a_gearbox(changed, ratio, gain, codes):
    changed("windio-region2-k-geared/t.yaml", "gear_ratio: 80", f"gear_ratio: {ratio}")
    path = changed("windio-region2-k-geared/t.yaml", "region2_k: 36", f"region2_k: {gain}") / "t.yaml"
    found = loads(path, 7)
    assert found["torque"] == pytest.approx(2880 * found["rpm"] ** 2, rel=0.005)
    assert (found["tsr"], found["power"]) == pytest.approx((7.13, 511e3), rel=0.002)
    assert [warning.code.partition(":")[0] for warning in read_turbine(path).warnings] == codes


def test_a_gain_that_fits_no_tip_speed_ratio_is_refused(changed):
    with pytest.raises(wakecfd.InputError, match="stalls or frees"):
        loads(changed("windio-region2-k-geared/t.yaml", "region2_k: 36", "region2_k: 36000") / "t.yaml", 7)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rotor_diameter: 80", "rotor_diameter: 40", "check that this is a diameter"),
        ("control:", "environment: {air_density: 1.1, air_dyn_viscosity: 1.87e-5}\ncontrol:", "1.1 kg/m³ and 1.7e-05"),
        ("assembly: {", "assembly: {marine_hydro: true, ", "998.2 kg/m³"),
    ],
)
def test_windios_size_and_fluid(changed, old, new, words):
    assert words in read_turbine(changed("windio-generator-efficiency/t.yaml", old, new) / "t.yaml").warnings[0]


def test_a_floris_farms_library_holds_its_tables():
    (turbine,) = read_farm(INPUTS / "floris-multidim-table-folder/farm.yaml").types.values()
    assert turbine.curves.at(8, 1.225, 100)[0] == 1100e3


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("25,0,0", "25,0,0"),
        ("25,0,0", "25,0,0\n30,0,0"),
        ("25,2500,0.045\n25,0,0", "25,0,0.01\n25,2500,0.045"),
        ("3,20,0.82", "0,0,0\n3,0,0\n3,20,0.82"),
    ],
)
def test_a_step_in_a_table_is_cut_in_or_cut_out(changed, tmp_path, old, new):
    folder = changed("curve-step-at-cut-out/curves.csv", old, new)
    stepped = read_turbine(folder / "turbine.yaml")
    (folder / "curves.csv").write_text((INPUTS / folder.name / "curves.csv").read_text().replace("25,0,0", ""))
    assert stepped.digest == read_turbine(folder / "turbine.yaml").digest
    assert stepped.curves.speed[[0, -1]].tolist() == [3, 25]


SPEED, CT = "[4, 4, 8, 20, 20]", "[0, 0.8, 0.8, 0.1, 0]"
WATTS, SIZE = "[0, 4500, 44000, 1e5, 0]", "hub_height: 30\nrotor_diameter: 20"
POINTS = "".join(
    f'<DataPoint WindSpeed="{speed}" PowerOutput="{power}" ThrustCoEfficient="{ct}"/>'
    for speed, power, ct in zip(*(each.strip("[]").split(", ") for each in (SPEED, WATTS, CT)), strict=True)
)
STEPPED = {
    "own.yaml": f"diameter: 20\ncurves: {{wind_speed: {SPEED}, power: {WATTS}, ct: {CT}}}",
    "floris.yaml": f"{SIZE}\npower_thrust_table:\n  wind_speed: {SPEED}\n  power: [0, 4.5, 44, 100, 0]\n"
    f"  thrust_coefficient: {CT}",
    "windio.yaml": f"{SIZE}\nperformance:\n  power_curve: {{power_wind_speeds: {SPEED}, power_values: {WATTS}}}\n"
    f"  Ct_curve: {{Ct_wind_speeds: {SPEED}, Ct_values: {CT}}}",
    "wasp.wtg": f'<WindTurbineGenerator RotorDiameter="20"><PerformanceTable>{POINTS}</PerformanceTable>'
    "</WindTurbineGenerator>",
}


@pytest.mark.parametrize("name", STEPPED)
def test_so_it_is_in_every_format(write, name):
    curve = wakecfd.load_turbine(write(STEPPED[name], name)).curve([3.9, 4, 20, 20.2])
    assert curve["power"].tolist() == [0, 4500, 1e5, 0]


def test_two_rows_that_both_run_are_still_refused(changed, refusal):
    folder = changed("curve-step-at-cut-out/curves.csv", "25,0,0", "25,2000,0.04")
    assert "also on line 15" in refusal(read_turbine, folder / "turbine.yaml").cause

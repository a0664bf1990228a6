"""What other programs' files say of how a turbine is run, and what is named as not modelled."""

import math

import pytest

from wakecfd import load_turbine
from wakecfd.formats.turbines.reader import read_turbine

RPM = 30 / math.pi


@pytest.fixture
def deck(edited):
    """The sample OpenFAST turbine, with a ServoDyn file of these lines."""

    def deck(servo):
        path = edited("openfast/servodyn.dat", "Sample", "Other")
        path.write_text(servo.replace("; ", "\n"))
        return path.with_name("main.fst")

    return deck


@pytest.mark.parametrize("name", ["main.fst", "aerodyn.dat"])
def test_rosco(samples, name):
    turbine = read_turbine(samples / "openfast" / name)
    limits = turbine.regulation
    assert (turbine.rated_power, turbine.tip_speed_ratio, turbine.rpm) == (1e5, 7, None)
    assert (turbine.efficiency, turbine.pitch) == pytest.approx((0.95 * 0.9, math.degrees(0.01)))
    assert (limits.min_rpm, limits.max_rpm) == pytest.approx((2 * RPM, 7 * RPM))
    assert limits.min_pitch[1] == pytest.approx((12, math.degrees(0.1)))


def test_the_simple_variable_speed_law(deck):
    turbine = read_turbine(deck("0 PCMode; 1 VSContrl; 90 GenEff; 1200 VS_RtGnSp; 800 VS_RtTq; 5e-4 VS_Rgn2K"))
    assert (turbine.rated_power, turbine.regulation.max_rpm) == pytest.approx((0.9 * 800 * 1200 / RPM, 60))
    assert turbine.regulation.torque_gain * (50 / RPM) ** 2 == pytest.approx(5e-4 * 1000**2 * 20 / 0.95)
    assert "PCMode 0" in turbine.warnings[-1]


@pytest.mark.parametrize(
    ("lines", "rpm"), [("1 GenModel; 1500 SIG_SySp; 2 SIG_SlPc", 76.5), ("2 GenModel; 60 TEC_Freq; 4 TEC_NPol", 90)]
)
def test_an_induction_generator_fixes_the_speed(deck, lines, rpm):
    turbine = read_turbine(deck(f"0 PCMode; 0 VSContrl; {lines}"))
    assert (turbine.rpm, turbine.pitch) == pytest.approx((rpm, 1.5))


def test_a_compiled_controller_leaves_speed_and_pitch_unknown(deck):
    turbine = read_turbine(deck('5 PCMode; 5 VSContrl; "DISCON.IN" DLL_InFile'))
    assert (turbine.rpm, turbine.regulation, turbine.pitch) == (None, None, 0)
    assert {warning.code for warning in turbine.warnings} == {"initial-pitch", "not-modelled:servodyn.dat"}


def test_two_decks_that_differ_are_ambiguous(deck, refusal):
    path = deck("0 VSContrl")
    path.with_name("second.fst").write_text(path.read_text().replace('"elastodyn', '"../elastodyn'))
    assert "main.fst, second.fst" in refusal(read_turbine, path.with_name("aerodyn.dat")).cause


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("elastodyn.dat", "-3  PreCone(1)  -", "-0.3D1, precone1-"),
        ("elastodyn.dat", "10  TipRad ", "TipRad  10 "),
        ("aerodyn15.dat", "ADBlFile(1)", "ADBlFile1:"),
        ("aerodyn15.dat", '"aerodyn15_blade.dat"   ADBlFile(1)', "ADBlFile(1) 'aerodyn15_blade.dat '"),
        ("aerodyn15.dat", "AFNames ", "AFNames(1)"),
        ("aerodyn15.dat", "False   HubLoss", "@more.dat\n!"),
        ("aerodyn15_blade.dat", "BlSpn", "Span"),
    ],
)
def test_keys_as_the_fortran_reads_them(edited, name, old, new):
    folder = edited(name, old, new).parent
    (folder / "more.dat").write_text(".F. HubLoss")
    rotor = read_turbine(folder / "aerodyn15.dat").rotor
    assert (rotor.cone, rotor.tip_radius, rotor.hub_loss, rotor.chord.tolist()) == (3, 10, False, [0.6, 1.2, 0.4])


def test_windio_1_has_radians_a_second(edited):
    edited("windio_v1.yaml", "hub_height: 30", "hub_height: 30, rated_power: 1e5")
    edited("windio_v1.yaml", "uptilt:", "gearbox_efficiency: 0.95, uptilt:")
    edited("windio_v1.yaml", "Vout: 20", "Vout: 20, maxTS: 70, derating: 0.5")
    turbine = read_turbine(edited("windio_v1.yaml", "tsr: 7", "tsr: 7, VS_minspd: 2, VS_maxspd: 8, VS_zeta: 1"))
    assert (turbine.rated_power, turbine.efficiency) == (1e5, 0.95)
    assert (turbine.regulation.min_rpm, turbine.regulation.max_rpm) == pytest.approx((2 * RPM, 7 * RPM))
    assert turbine.warnings == ("windio_v1.yaml: not modelled: control.supervisory.derating",)


def test_each_windio_distribution_keeps_its_own_grid(edited):
    rotor = read_turbine(edited("windio_v2.yaml", "[0, 1], values: [20, 0]", "[0, 0.5, 1], values: [20, 2, 0]")).rotor
    assert (rotor.radius.tolist(), rotor.twist.tolist()) == ([1, 3.25, 5.5, 10], [20, 11, 2, 0])


def test_a_wasp_turbine_takes_the_table_of_the_nearest_density(samples):
    turbine = load_turbine(samples / "wasp.wtg")
    assert [turbine.curve(8, density=density)["power"].item() for density in (1.0, 1.225)] == [35e3, 44e3]


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("floris.yaml", "hub_height", "operation_model: awc\nhub_height", "operation_model awc"),
        ("floris.yaml", "  power:", "  cosine_loss_exponent_yaw: 2\n  power:", "cosine_loss_exponent_yaw 2"),
        ("qblade.bld", "-1  0  0", "-1  0.5  0", "OFFSET_X of 0.5 m"),
        ("aerodyn15.dat", "True    TipLoss", "F TanInd\nTrue TipLoss", "TanInd off"),
        ("aerodyn15.dat", "True    TipLoss", "1025 AirDens\nTrue TipLoss", "1025 kg/m³ and 1.5e-05 m²/s, by AirDens"),
        ("plant_turbine.yaml", "hub_height", "tilt: 5\nhub_height", "not modelled: tilt"),
        ("plant_turbine.yaml", "20\n  Ct", "20\n  air_density: 1\n  Ct", "not modelled: air_density"),
    ],
)
def test_what_is_not_modelled_is_named_once(samples, edited, name, old, new, words):
    assert not read_turbine(samples / name).warnings
    (warning,) = read_turbine(edited(name, old, new)).warnings
    assert words in warning


def test_an_unused_column_of_the_curves_is_named(write):
    write("wind,power_kW,ct,cp,air density\n4,4.5,0.8,0.4,1.1\n8,44,0.8,0.4,1.1\n")
    (warning,) = read_turbine(write("{diameter: 20, curves: file.csv}", "turbine.yaml")).warnings
    assert "air density" in warning and "'cp'" not in warning


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.txt", "begin simulation;\n  time_stop 100;\nend simulation;\n", "not a turbine"),
        ("a.prj", "<?xml version='1.0'?>\n<BladedProject version='4.8'>\n", "not a turbine"),
        ("a.wtg", b"\x00\x01\x02\x03binary", "not text"),
        ("a.trb", "--- QBlade Turbine Definition File ---\na.bld BLADEFILE\n3 NUMBLADES\n", "not a turbine"),
        ("a.yaml", "farm: {layout_x: [0], turbine_type: [a]}\n", "a FLORIS 3 or 4 input, not a turbine"),
        ("a.dat", "19 NumBlNds\n", "a part of an OpenFAST model, not a turbine"),
    ],
)
def test_other_formats_are_refused_with_those_that_are_read(write, refusal, name, content, words):
    error = refusal(read_turbine, write(content, name))
    assert words in error.cause and "an OpenFAST .fst file" in error.remedy

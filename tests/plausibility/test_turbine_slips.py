"""A slip in a blade, a polar, a curve or a fluid is named, and a sound turbine raises no alarm."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import wakecfd
from wakecfd._folders import CASES
from wakecfd.case.resolve import resolve
from wakecfd.cli.rotor import app
from wakecfd.formats.turbines.reader import read_turbine
from wakecfd.plausibility.fluid import fluid_warnings
from wakecfd.plausibility.turbine import judged
from wakecfd.rotor.loads import Fluid

INPUTS = Path(__file__).parent / "inputs"
BLADE = INPUTS / "inviscid-polar/blade.csv"
POLAR = INPUTS / "twist-sign-reversed/polar.csv"
R, CHORD, TWIST = np.loadtxt(BLADE, delimiter=",", skiprows=1).T
ALPHA, CL, CD = np.loadtxt(POLAR, delimiter=",", skiprows=1).T
LIFTING = (ALPHA >= 0) & (ALPHA <= 20)


def codes(warnings):
    return [warning.code.partition(":")[0] for warning in warnings]


def turbine(r=R, chord=CHORD, twist=TWIST, alpha=ALPHA, cl=CL, cd=CD, **keys):
    """A sound 10 m rotor, but for what is given."""
    blade, polar = {"r_m": r, "chord_m": chord, "twist_deg": twist}, {"alpha_deg": alpha, "cl": cl, "cd": cd}
    rotor = {"hub_radius": 0.5, "blade": blade, "airfoils": {"foil": polar}}
    return wakecfd.load_turbine({"diameter": 10, "tip_speed_ratio": 6, "rotor": rotor, **keys})


@pytest.mark.parametrize(
    ("slip", "code", "remedy"),
    [
        ({"twist": -TWIST}, "twist-sign", "reverse its sign"),
        ({"twist": 90 - TWIST}, "twist-origin", "90° minus"),
        ({"twist": TWIST - 90}, "twist-origin", "add 90°"),
        ({"twist": TWIST + 90}, "twist-origin", "subtract 90°"),
        ({"twist": TWIST[::-1]}, "twist-order", "root to tip"),
        ({"twist": np.radians(TWIST)}, "twist-unit", "in degrees"),
        ({"r": R - 0.5}, "radius-origin", "add the hub radius"),
        ({"r": R * 0.87}, "blade-short", "check the diameter"),
        ({"chord": CHORD / 5}, "chord-narrow", "c/R"),
        ({"chord": CHORD / 5, "tip_speed_ratio": None}, "chord-narrow", "c/R"),
        ({"chord": CHORD / 0.3048}, "chord-wide", "its unit"),
        ({"chord": CHORD * 5, "tip_speed_ratio": None}, "chord-wide", "under the heading c/R"),
        ({"cl": 0 * CL}, "blade-without-lift", "have lift"),
        ({"cd": 0 * CD}, "polar-no-drag", "viscous"),
        ({"cd": np.minimum(100 * CD, 9)}, "polar-drag-unit", "percent"),
        ({"alpha": ALPHA[LIFTING], "cl": CD[LIFTING], "cd": CL[LIFTING]}, "polar-columns", "order of the columns"),
        ({"cl": -CL}, "polar-lift-sign", "reverse the sign"),
        ({"alpha": -ALPHA, "cl": -CL}, "polar-upside-down", "reverse the signs"),
        ({"cl": CL / 10}, "polar-lift-slope", "the column cl"),
        ({"alpha": np.radians(ALPHA)}, "polar-angle-unit", "in degrees"),
        ({"tip_speed_ratio": None, "rpm": 1500}, "tip-speed", "not the generator's"),
        ({"rotor": None, "thrust_coefficient": 0.8, "diameter": 894}, "diameter-unit", "in m"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_is_named_alone_with_its_remedy(slip, code, remedy):
    warnings = turbine(**slip).warnings
    assert codes(warnings) == [code]
    assert remedy in warnings[0]


@pytest.mark.parametrize(
    "sound",
    [
        {},
        {"twist": 0 * TWIST + 5},
        {"twist": TWIST - 90, "pitch": 90},
        {"pitch": 90},
        {"r": 0.5 + 0.45 * (np.arange(10) + 0.5)},
        {"r": np.linspace(0, 5, 10)},
        *({"tip_speed_ratio": ratio} for ratio in (0, 1, 3, 10, 12)),
    ],
)
def test_an_unusual_rotor_may_be_sound(sound):
    assert not turbine(**sound).warnings


def test_airfoils_from_tip_to_root():
    ntnu = read_turbine(CASES / "turbines/ntnu_t2_paper.yaml")
    rotor = replace(ntnu.rotor, airfoils=ntnu.rotor.airfoils[::-1])
    assert codes(judged(replace(ntnu, rotor=rotor), "T2").warnings) == ["blade-without-lift"]


@pytest.mark.parametrize(
    ("diameter", "speed", "ct", "code"),
    [(160, 1, 1, "curve-power"), (65, 1, 1, "curve-power"), (80, 3.6, 1, "curve-power"), (80, 1, 0.5, "curve-thrust")],
)
def test_curves_that_do_not_fit_their_rotor(diameter, speed, ct, code):
    v80 = read_turbine(CASES / "turbines/v80.yaml").curves
    curves = {"wind_speed": speed * v80.speed, "power": v80.power, "ct": ct * v80.ct}
    assert codes(wakecfd.load_turbine({"diameter": diameter, "curves": curves}).warnings) == [code]


@pytest.mark.parametrize(
    ("density", "viscosity", "words"),
    [
        (1025, 1.5e-5, "liquid's density with air's viscosity"),
        (1.225, 1e-6, "air's density with water's viscosity"),
        (998, 1e-3, "water's dynamic"),
        (1.225, 1.81e-5, "air's dynamic"),
        (1025, 1.06, "mm²/s"),
        (1.225, 15, "mm²/s"),
        (0.0765, 1.5e-5, "the density's unit"),
    ],
)
def test_a_slip_in_the_fluid(density, viscosity, words):
    (warning,) = fluid_warnings(Fluid(density, viscosity))
    assert words in warning


def test_real_fluids_raise_no_alarm():
    for temperature in np.arange(-40, 51, 10) + 273.15:
        dynamic = 1.458e-6 * temperature**1.5 / (temperature + 110.4)  # Sutherland's law
        for pressure in (0.6e5, 0.8e5, 1.013e5, 200e5):
            density = pressure / (287.05 * temperature)
            assert not fluid_warnings(Fluid(density, dynamic / density))
    for density, viscosity in ((1028, 1.83e-6), (992, 0.66e-6), (1260, 1.1e-3), (1.225, 0.1)):  # the third is glycerol
        assert not fluid_warnings(Fluid(density, viscosity))


@pytest.mark.parametrize(
    ("folder", "code", "speed", "density", "cp"),
    [
        ("twist-sign-reversed", "twist-sign", 8, 1.225, 0.1525),
        ("inviscid-polar", "polar-no-drag", 8, 1.225, 0.518),
        ("water-with-air-viscosity", "fluid-properties", 1.8, 1025, 0.320),
    ],
)
def test_the_commands_and_a_case_say_it_once(folder, code, speed, density, cp):
    path = INPUTS / folder / "turbine.yaml"
    changes = {"turbines.0.type": str(path), "fluid.density": density}
    model = resolve(wakecfd.load_case(INPUTS / "water-with-air-viscosity/case.yaml", changes))
    (warning,) = (warning for warning in model.warnings if warning.code.startswith(code))
    for command in (f"curve --speed {speed}", "span", "table --pitch 0", "yield --rated 4 --cut-out 5"):
        result = CliRunner().invoke(app, [*command.split(), "--tsr=6", f"--density={density}", str(path)])
        assert (result.exit_code, result.stderr.count(warning)) == (0, 1)
    assert wakecfd.load_turbine(path).curve(speed, 6, density=density)["cp"] == pytest.approx(cp, abs=0.001)


def test_a_polar_and_a_design_are_judged_too():
    inviscid = INPUTS / "inviscid-polar/polar.txt"
    assert codes(wakecfd.load_polars(inviscid).warnings) == ["polar-no-drag"]
    design = wakecfd.design_rotor(inviscid, 10, 6, method="schmitz", alpha=5, fluid="water", viscosity=1e-3)
    assert codes(design.warnings)[:2] == ["polar-no-drag", "fluid-properties"]


def test_another_programs_turbine_is_judged_too(tmp_path):
    samples = Path(__file__).parents[1] / "formats/samples"
    blade = (samples / "qblade.bld").read_text().replace("  15 ", " -15 ").replace("  12 ", " -12 ")
    (tmp_path / "qblade.plr").write_text((samples / "qblade.plr").read_text())
    (tmp_path / "a.bld").write_text(blade)
    assert codes(wakecfd.check(tmp_path / "a.bld").warnings) == ["twist-sign"]


@pytest.mark.parametrize("path", sorted((CASES / "turbines").glob("*.yaml")), ids=lambda path: path.stem)
def test_no_bundled_turbine_raises_an_alarm(path):
    assert not read_turbine(path).warnings


@pytest.mark.parametrize(("tsr", "blades"), [(1, 18), (3, 3), (7, 3), (14, 1)])
@pytest.mark.parametrize("method", ["schmitz", "glauert", "lifting-line"])
def test_no_design_raises_an_alarm(method, tsr, blades):
    design = wakecfd.design_rotor(POLAR, 10, tsr, method=method, blades=blades, stations=6)
    assert not wakecfd.load_turbine(design.turbine).warnings


@pytest.mark.parametrize(
    "name",
    [
        "aerodyn15/NREL5MW/onshore/AeroDyn.dat",
        "aerodyn15/PhaseVI/Test10_AD15.ipt",
        "windio/turbine/IEA-15-240-RWT.yaml",
        "power_curves/nrel_5MW.yaml",
    ],
)
def test_no_public_turbine_raises_an_alarm(external, name):
    assert set(codes(read_turbine(external / "formats" / name).warnings)) <= {
        "not-modelled",
        "stated-fluid",
        "misalignment",
    }

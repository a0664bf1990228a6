"""Stratified, sheared and rotating inflows in the solver."""

import numpy as np
import pytest
from small_cases import V80, bundled

import wakecfd
from wakecfd.case.resolve import resolve
from wakecfd.flow.forcing import balance_of
from wakecfd.flow.grid import Grid
from wakecfd.flow.problem import ATMOSPHERIC, Problem
from wakecfd.inflow.surface_layer import surface_layer

INFLOWS = {
    "neutral": {},
    "stable": {"obukhov_length": 200},
    "unstable": {"obukhov_length": -200},
    "rotating": {"latitude": 55},
    "sheared": {"shear_exponent": 0.2},
    "sheared and stable": {"shear_exponent": 0.05, "obukhov_length": 200},
}


def solve(positions, inflow, kind=V80, initial=None, model=None, **domain):
    case = wakecfd.Case(
        domain={"kind": "atmosphere", **domain},
        inflow={"speed": 8} | ({} if "roughness_length" in inflow else {"turbulence_intensity": 0.06}) | inflow,
        grid={"cells_per_diameter": 2},
        turbulence={"model": model},
        turbines=[{"type": kind, "position": position} for position in positions],
    )
    return wakecfd.solve(case, initial=initial)


def waked_share(model=None, **inflow):
    first, second = solve([[0, 0], [560, 0]], inflow, model=model).turbines
    return second.power / first.power


@pytest.mark.parametrize("inflow", INFLOWS.values(), ids=INFLOWS)
def test_an_empty_domain_keeps_its_inflow_for_100_diameters(inflow):
    faint = {"diameter": 80, "hub_height": 70, "thrust_coefficient": 1e-4}
    solution = solve([[0, 0]], inflow, faint, downstream=60, side=4)
    points = np.array([[-3200, 0, 70], [4800, 0, 70]])
    (first, last), k = solution.sample("U", points), solution.sample("k", points)
    assert last == pytest.approx(first, abs=0.004)  # 0.05 % and 0.03°
    assert k[1] == pytest.approx(k[0], rel=0.005)
    assert np.sqrt(2 * k[1] / 3) / 8 == pytest.approx(0.06, rel=0.01)
    assert np.abs(solution.deficit).max() < 1e-3


@pytest.mark.parametrize(
    ("length", "s_k", "c_3"), [(-50, 0.242, 2.072), (-300, -0.054, 2.607), (80, 0.001, -2.300), (400, 0.003, -3.777)]
)
def test_the_balancing_sources_are_those_of_similarity_theory(length, s_k, c_3):
    """S_k/ε and C₃ at 80 m, from the closed forms of van der Laan, Kelly & Sørensen (2017)."""
    closure = ATMOSPHERIC._replace(sigma_epsilon=0.4**2 / (0.03**0.5 * (1.92 - 1.21)))
    inflow = surface_layer(8, 80, closure, None, 1e-4, length)
    grid = Grid(np.arange(3.0), np.arange(3.0), np.arange(0, 400.1, 80 / 200.5))
    forcing = inflow.forcing(grid.nodes(2)[1:])
    balance = balance_of(Problem(grid, 0.0, inflow, closure, 80), forcing)
    epsilon = inflow.profiles(np.array(80.0))[2]
    # That paper's S_k goes with a buoyancy that is Φ_m times the constant one in unstable air.
    buoyancy = forcing.buoyancy * min((1 - 16 * min(80 / length, 0)) ** -0.25, 1)
    assert (buoyancy - balance.k_source[200]) / epsilon == pytest.approx(s_k, abs=0.002)
    assert balance.epsilon_source[200] / forcing.buoyancy == pytest.approx(c_3, rel=0.005)


@pytest.mark.parametrize(
    ("model", "turbulence"),
    [("k-epsilon-fp", {}), ("k-epsilon-fp", {"roughness_length": 0.002}), (None, {"roughness_length": 0.002})],
    ids=["equal TI", "equal roughness", "equal roughness, by default"],
)
def test_stable_air_gives_the_deepest_wake(model, turbulence):
    stable, neutral, unstable = (waked_share(model, **turbulence, obukhov_length=L) for L in (200, None, -200))
    assert stable + 0.02 < neutral < unstable - 0.02


def test_at_equal_turbulence_only_stable_air_changes_a_wake_much():
    stable, neutral, unstable = (waked_share(obukhov_length=length) for length in (200, None, -200))
    assert stable + 0.05 < neutral < unstable < neutral + 0.05


@pytest.mark.parametrize(("length", "warned"), [(50, True), (200, False), (-50, False)])
def test_air_too_stable_for_the_model_is_named_in_a_warning(length, warned):
    warnings = resolve(bundled("v80_single", 2, inflow__obukhov_length=length)).warnings
    assert ("very-stable" in [warning.code for warning in warnings]) == warned


def test_a_long_obukhov_length_is_neutral():
    assert waked_share(obukhov_length=1e7) == pytest.approx(waked_share(), abs=0.002)


@pytest.mark.parametrize("name", ["stable", "rotating", "sheared"])
def test_a_lone_turbine_gives_its_curve_from_a_cold_or_a_warm_start(name):
    cold = solve([[0, 0]], INFLOWS[name])
    warm = solve([[0, 0]], INFLOWS[name], initial=solve([[0, 0]], {"speed": 11}))
    assert [cold.turbine().power, warm.turbine().power] == pytest.approx([696e3] * 2, rel=0.002)


def test_a_given_shear_changes_the_speed_and_not_the_turbulence():
    z = np.array([30.0, 70, 110])
    plain, sheared = (resolve(bundled("v80_single", 2, inflow__shear_exponent=a)).problem.inflow for a in (None, 0.2))
    assert sheared.profiles(z)[0] == pytest.approx(8 * (z / 70) ** 0.2)
    assert np.array_equal(sheared.profiles(z)[1:], plain.profiles(z)[1:])
    assert "TI 5.7%" in sheared.describe()
    assert "shear exponent 0.200" in sheared.describe()


def test_the_hemispheres_mirror_each_other():
    disc = {"diameter": 80, "hub_height": 70, "thrust_coefficient": 0.8}
    north, south = (
        solve([[0, 0]], {"latitude": latitude}, disc | {"rotation": rotation})
        for latitude, rotation in ((55, "clockwise"), (-55, "counter-clockwise"))
    )
    assert north.U[0, 0, -1, 1] < -0.5  # aloft the wind has veered to the right
    assert np.abs(north.U - south.U[:, ::-1] * [1, -1, 1]).max() < 0.01


@pytest.mark.parametrize(
    ("inflow", "words"),
    [
        ({"latitude": 55, "obukhov_length": 200}, "latitude is given too"),
        ({"latitude": 55, "shear_exponent": 0.1}, "latitude is given too"),
        ({"latitude": 55, "roughness_length": 0.1, "boundary_layer_depth": 500}, "already set the depth"),
        ({"latitude": 55, "roughness_length": 2e-4, "turbulence_intensity": 0.1}, r"from 0\.0\d+ to 0\.05\d+, but"),
        ({"latitude": 55, "boundary_layer_depth": 9000}, r"a depth from \d+.* m, but not 9000 m"),
        ({"latitude": 1}, "equator"),
        ({"boundary_layer_depth": 500}, "Give latitude too"),
        ({"obukhov_length": 0}, "beyond similarity"),
        ({"obukhov_length": 20, "turbulence_intensity": 0.1}, r"can reach only 0\.03"),
    ],
)
def test_an_inflow_that_cannot_be_is_refused(inflow, words):
    given = {"speed": 8, "turbulence_intensity": 0.06} | inflow
    with pytest.raises(wakecfd.InputError, match=words):
        resolve(bundled("v80_single", 2, inflow=given))


def test_a_tunnel_refuses_the_keys_of_an_atmosphere():
    with pytest.raises(wakecfd.InputError, match="has no meaning"):
        bundled("reference_disc", inflow__obukhov_length=100)


def test_with_a_latitude_an_override_keeps_both_roughness_and_intensity():
    inflow = bundled("v80_single", 2, inflow__roughness_length=0.01, inflow__latitude=55).inflow
    assert (inflow.roughness_length, inflow.turbulence_intensity) == (0.01, 0.057)

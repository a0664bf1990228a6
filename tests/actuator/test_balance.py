"""The loads that a balance measures, against the sources in the cells and against symmetry."""

import numpy as np
import pytest
from small_cases import cell_volumes, solved

BARE = {"turbines__0__tower": False, "turbines__0__nacelle": False, "profiles": []}
SHEAR = {"speed": 10, "shear_exponent": 0.2, "turbulence_intensity": 0.05, "length_scale": 0.02}
BOX = {"kind": "tunnel", "size": [8, 2.7, 1.8], "walls": "slip"}


def rotor(**overrides):
    return solved("ntnu_bt1", 10, **BARE, domain=BOX, turbines__0__hub_height=0.9, **overrides)


@pytest.fixture(scope="module")
def yawed():
    return rotor(inflow=SHEAR, turbines__0__yaw=25, turbines__0__tilt=6)


@pytest.fixture(scope="module")
def sheared():
    return rotor(inflow=SHEAR)


def test_forces_and_moments_equal_those_of_the_cell_sources(yawed):
    turbine = yawed.turbine()
    on_rotor = (-yawed.force * cell_volumes(yawed)[..., None]).reshape(-1, 3)
    arms = np.stack(np.meshgrid(*yawed.centres, indexing="ij"), axis=-1).reshape(-1, 3) - turbine.hub
    force, moment = on_rotor.sum(axis=0), np.cross(arms, on_rotor).sum(axis=0)
    left = [-np.sin(np.radians(25)), np.cos(np.radians(25)), 0]
    assert [turbine.streamwise_force, turbine.side_force, turbine.vertical_force] == pytest.approx(force, rel=1e-3)
    assert [turbine.yaw_moment, turbine.tilt_moment] == pytest.approx([moment[2], moment @ left], rel=1e-3)
    assert min(abs(turbine.yaw_moment), abs(turbine.tilt_moment)) > 1e-3 * turbine.thrust * turbine.diameter
    assert turbine.side_force == pytest.approx(turbine.thrust * np.sin(np.radians(25)), rel=0.1)


def test_aligned_in_a_uniform_wind_they_vanish():
    turbine = rotor().turbine()
    assert abs(turbine.side_force) < 1e-5 * turbine.thrust
    assert max(abs(turbine.yaw_moment), abs(turbine.tilt_moment)) < 1e-5 * turbine.thrust * turbine.diameter
    assert turbine.streamwise_force == pytest.approx(turbine.thrust)


def test_shear_loads_the_top_blade_and_lifts_the_nose(sheared):
    turbine = sheared.turbine()
    blade = {name: np.array(column) for name, column in turbine.blade_by_azimuth.items()}
    assert blade["azimuth_deg"] == pytest.approx(np.arange(5, 360, 10))
    assert np.cos(np.radians(blade["azimuth_deg"][blade["root_out_of_plane_N_m"].argmax()])) > 0.9
    assert 3 * blade["thrust_N"].mean() == pytest.approx(turbine.thrust)
    assert 3 * blade["torque_N_m"].mean() == pytest.approx(turbine.torque)
    # Coleman's transform of the blades' moments about the hub.
    about_hub = blade["root_out_of_plane_N_m"] + 0.045 * blade["thrust_N"]
    assert turbine.tilt_moment == pytest.approx(3 * np.mean(about_hub * np.cos(np.radians(blade["azimuth_deg"]))), 0.01)
    assert turbine.tilt_moment > 0


@pytest.mark.parametrize(("rotation", "left"), [("clockwise", 270), ("counter-clockwise", 90)])
def test_azimuth_grows_as_the_rotor_turns(rotation, left):
    """Seen from upstream, a clockwise blade reaches the left at 270°. More thrust there yaws the rotor clockwise."""
    turbine = rotor(turbines__0__yaw=25, turbines__0__rotation=rotation).turbine()
    blade = {name: np.array(column) for name, column in turbine.blade_by_azimuth.items()}
    about_hub = blade["root_out_of_plane_N_m"] + 0.045 * blade["thrust_N"]
    to_the_left = np.cos(np.radians(blade["azimuth_deg"] - left))
    assert turbine.yaw_moment == pytest.approx(-3 * np.mean(about_hub * to_the_left), rel=0.01)


def test_the_root_moment_is_the_integral_along_the_blade(sheared):
    turbine = sheared.turbine()
    radius, force = np.array(turbine.blade["r_over_R"]) * turbine.diameter / 2, turbine.blade["normal_force_N_m"]
    assert turbine.root_moment == pytest.approx(np.trapezoid(force * (radius - 0.045), radius), rel=0.01)


def test_a_yawed_disc_has_a_side_force_and_no_root():
    turbine = solved("reference_disc", grid={"cells_per_diameter": 6}, turbines__0__yaw=20).turbine()
    assert turbine.side_force == pytest.approx(turbine.thrust * np.sin(np.radians(20)))
    assert (turbine.root_moment, turbine.blade_by_azimuth) == (None, {})

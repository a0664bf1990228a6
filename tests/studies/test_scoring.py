import numpy as np
import pytest
from lab_tables import read_profile

from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.results.comparing import DEFICIT, TKE, measured_points, profile_error
from wakecfd.results.profiles import CrossPlane, Profile
from wakecfd.results.wake_plots import profile_plot

Y = np.linspace(-3, 3, 121)


def measured(position, **values):
    return [Measurement("y_over_R", np.array(position, float), {k: np.array(v, float) for k, v in values.items()})]


def test_the_deficit_error_is_taken_within_two_radii():
    error = profile_error(Profile("y_over_R", Y, Y, 0 * Y), measured([-3, 3], deficit=[0, 0]), DEFICIT)
    assert error == pytest.approx(0.05 * np.sqrt(40 * 41 / 3))  # the RMS of the whole numbers from −40 to 40


def test_only_the_measured_range_counts():
    profile = Profile("y_over_R", Y, np.where(Y < -0.01, 9, 0.3), 0 * Y)
    assert profile_error(profile, measured([0, 1], deficit=[0.2, 0.2]), DEFICIT) == pytest.approx(0.1)
    assert profile_error(profile, measured([2.5, 3], deficit=[0, 0]), DEFICIT) is None
    assert profile_error(profile, measured([0, 1], deficit=[0, 0]), TKE) is None


@pytest.mark.parametrize(("ours", "theirs", "error"), [(0.02, 0.01, np.log10(2)), (0, 1e-5, 0), (1e-6, 1e-3, 1)])
def test_the_tke_error_is_logarithmic_above_a_floor(ours, theirs, error):
    profile = Profile("y_over_R", Y, 0 * Y, np.where(np.abs(Y) < 1.52, ours, 1))
    assert profile_error(profile, measured([-3, 3], tke_over_U2=[theirs] * 2), TKE) == pytest.approx(error)


def test_repeats_are_averaged_and_blanks_are_skipped():
    files = measured([0, 1, 2], deficit=[0.1, np.nan, 0.3]) + measured([0], deficit=[0.3])
    assert np.array(measured_points(files, "deficit")[:2]) == pytest.approx(np.array([[0, 2], [0.2, 0.3]]))


def test_a_normal_stress_alone_stands_for_isotropic_turbulence_and_says_so():
    profile, stress = Profile("y_over_R", Y, 0 * Y, 0.03 + 0 * Y), measured([-1, 1], uu_over_U2=[0.01, 0.01])
    points = profile_plot("x1D", TKE, {"ours": profile}, stress).series[-1]
    assert (points.label, list(points.y)) == ("measured 1.5 u′u′", pytest.approx([0.015, 0.015]))
    assert profile_error(profile, stress, TKE) == pytest.approx(np.log10(2))
    assert profile_error(profile, stress + measured([-1, 1], tke_over_U2=[0.03, 0.03]), TKE) == pytest.approx(0)


def test_a_centreline_is_scored_at_its_measured_points_within_the_domain():
    x = np.linspace(-2, 10, 25)
    line = Measurement("x_over_D", np.array([1.0, 8, 30]), {"deficit": np.array([0.1 + 0.03, 0.8 - 0.04, 9])})
    assert profile_error(Profile("x_over_D", x, x / 10, 0 * x), [line], DEFICIT) == pytest.approx(0.05 / np.sqrt(2))


def test_a_cross_plane_is_scored_at_its_measured_points_within_two_radii():
    cells = np.stack(np.meshgrid(Y, Y[::2], indexing="ij"), axis=-1)
    plane = CrossPlane("y_over_R, z_over_R", cells, cells @ [0.1, 0.01], 0 * cells[..., 0])
    points = np.array([[-1, 0.33], [0.52, -1], [1.5, 1.5]])
    given = Measurement(plane.coordinate, points, {"deficit": points @ [0.1, 0.01] + [0.03, -0.04, 9]})
    assert profile_error(plane, [given], DEFICIT) == pytest.approx(0.05 / np.sqrt(2))


@pytest.mark.parametrize(("station", "least"), [("x1D", 0.031), ("x3D", 0.042), ("x5D", 0.046)])
def test_the_symmetric_part_of_a_measured_wake_has_its_known_error(external, station, least):
    wake = read_profile(external / "ntnu" / "bt1" / f"tsr6_{station}_deficit.csv")
    deficit = np.interp(Y, wake.position, wake.values["deficit"])
    symmetric = Profile("y_over_R", Y, (deficit + deficit[::-1]) / 2, 0 * Y)
    assert profile_error(symmetric, [wake], DEFICIT) == pytest.approx(least, abs=0.001)

"""The grid convergence index: against the paper's own examples, made-up values and the laminar duct."""

import csv

import numpy as np
import pytest
from small_cases import PAIR, bundled, command, site
from svg_figures import words

import wakecfd
from wakecfd.results.sampling import interpolate
from wakecfd.studies.grids.richardson import convergence_of, profile_convergence

WIDTH, HEIGHT = 1.0, 0.5
DUCT = {
    "fluid": {"density": 1, "kinematic_viscosity": 0.02},
    "domain": {"kind": "tunnel", "size": [8, WIDTH, HEIGHT]},
    "inflow": {"speed": 1},
    "turbulence": {"model": "laminar"},
}


def duct_speed(y, z):
    """Developed flow over its mean, as a double sine series."""
    m, n = np.arange(1, 400, 2)[:, None], np.arange(1, 400, 2)
    amplitude = 1 / (m * n * ((m / WIDTH) ** 2 + (n / HEIGHT) ** 2))
    shape = np.sin(np.pi * m * (np.atleast_1d(y) / WIDTH + 0.5)).T @ amplitude @ np.sin(np.pi * n * z / HEIGHT)
    return shape / (amplitude * 4 / (np.pi**2 * m * n)).sum()


@pytest.mark.parametrize(
    ("values", "ratios", "order", "extrapolated", "gci"),
    [
        ((5.863, 5.972, 6.063), (4 / 3, 1.5), 1.53, 6.1685, 0.022),
        ((10.605, 10.725, 10.788), (2.143, 2), 0.75, 10.8801, 0.011),
    ],
)
def test_the_examples_of_celik_et_al(values, ratios, order, extrapolated, gci):
    """Table 1 of Celik et al. (2008), to its digits."""
    found = convergence_of(*values, ratios)
    assert found.order == pytest.approx(order, abs=0.005)
    assert (found.extrapolated, found.gci) == pytest.approx((extrapolated, gci), abs=5e-4)


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ((6.0909, 5.9624, 6.0042), "oscillating"),
        ((1.0, 1.0, 1.1), "oscillating"),
        ((1.0, 1.1, 1.3), "diverging"),
        ((1.0, 1.000002, 1.000003), "settled"),
        ((0.0, 0.0, 0.0), "settled"),
    ],
)
def test_there_is_no_index_unless_the_changes_have_one_sign_and_shrink(values, behaviour):
    found = convergence_of(*values, (1.5, 1.5), noise=1e-4 * values[-1])
    assert (found.behaviour, found.order, found.extrapolated, found.gci) == (behaviour, None, None, None)
    assert found.remark


def test_a_profile_has_a_band_only_where_it_is_monotonic():
    x = np.linspace(0.1, 1, 10)
    values = np.sin(x) + np.outer([2.25**2, 1.5**2, 1], 0.01 * x)
    values[1, 3] = 0
    found = profile_convergence(values, (1.5, 1.5))
    assert (found.order, found.share) == pytest.approx((2, 0.9))
    assert found.band == pytest.approx(np.where(np.arange(10) == 3, np.nan, 0.0125 * x), nan_ok=True)
    oscillating = profile_convergence(values[[0, 2, 1]], (1.5, 1.5))
    assert oscillating.behaviour == "oscillating" and np.isnan(oscillating.band).all()


def test_cubic_interpolation_is_exact_for_a_cubic():
    centres = np.array([0, 0.3, 1, 1.2, 2, 3.5]), np.linspace(-1, 1, 5)
    points = np.random.default_rng(0).uniform([0, -1], [3.5, 1], (50, 2))
    found = interpolate(centres, np.outer(centres[0] ** 3, centres[1] ** 2), points, cubic=True)
    assert found == pytest.approx(points[:, 0] ** 3 * points[:, 1] ** 2)


@pytest.mark.parametrize("cells", [[32, 40, 24], [27, 45, 27]])
def test_in_the_laminar_duct_the_order_is_two_and_the_band_holds_the_exact_answer(cells):
    probe = {"type": {"diameter": 0.4, "thrust_coefficient": 0}, "position": [4, 0], "hub_height": HEIGHT / 2}
    masts = [{"name": "M", "position": [6, 0.2], "height": 0.15}]
    keys = {"grid": {"cells": cells}, "turbines": [probe], "profiles": [{"name": "far", "distance": 6}], "masts": masts}
    study = wakecfd.grid_study(wakecfd.Case(**DUCT, **keys))
    mast = study.quantities["M.wind_speed"]
    assert mast.order == pytest.approx(2, abs=0.3)
    assert abs(mast.fine - duct_speed(0.2, 0.15).item()) < mast.gci * mast.fine < 0.01
    line, deficit = study.profiles["far"].profiles[-1], study.profiles["far"].quantities["deficit"]
    error = np.abs(line.deficit - (1 - duct_speed(0.2 * line.position, HEIGHT / 2)))
    assert deficit.order == pytest.approx(2, abs=0.3)
    assert deficit.share > 0.95 and not (error > deficit.band).any()
    assert study.quantities["T1.thrust"].behaviour == "settled"


def test_an_empty_duct_is_judged_by_its_outlet():
    (outlet,) = wakecfd.grid_study(wakecfd.Case(**DUCT, grid={"cells": [32, 40, 24]})).quantities.values()
    assert abs(outlet.fine - duct_speed(0, HEIGHT / 2).item()) < outlet.gci * outlet.fine < 0.01


def test_a_farm_has_its_total_without_its_neighbours(tmp_path):
    case = site([*PAIR, (0, 300)], cells=5, first={"neighbour": True})
    study = wakecfd.grid_study(case, tmp_path)
    assert study.quantities["total.power"].fine == sum(t.power for t in wakecfd.solve(case).turbines[1:])
    assert "T1.power" not in study.quantities and study.ratios == pytest.approx((1.5, 1.5), rel=0.05)
    assert not study.warnings  # only the two coarser grids are too coarse


def test_the_command_writes_the_table_and_the_report(tmp_path):
    case, folder = wakecfd.copy_example("ntnu_bt1", tmp_path), tmp_path / "study"
    arguments = ("grid-study", case, "-o", folder, "--set", "grid.cells_per_diameter=12")
    assert command(*arguments).returncode == 0
    with (folder / "convergence.csv").open() as file:
        rows = {row["quantity"]: row for row in csv.DictReader(file)}
    assert list(rows["T2.cp"]) == ["quantity", "coarse", "medium", "fine", "order", "extrapolated", "gci"]
    assert float(rows["T2.cp"]["fine"]) == pytest.approx(wakecfd.solve(bundled("ntnu_bt1", 12)).turbine().cp)
    for row in rows.values():
        coarse, medium, fine = (float(row[grid]) for grid in ("coarse", "medium", "fine"))
        if (medium - coarse) * (fine - medium) < 0:
            assert row["order"] == row["extrapolated"] == row["gci"] == ""
        elif row["gci"]:
            assert float(row["gci"]) == pytest.approx(1.25 * abs(float(row["extrapolated"]) / fine - 1))
    assert {bool(row["gci"]) for row in rows.values()} == {True, False}
    html = (folder / "report.html").read_text(encoding="utf-8")
    assert {"x3D: deficit", "coarse", "medium"} <= set(words(html)) and "doi:10.1115/1.2960953" in html
    assert "deficit_band" in (folder / "profiles" / "x3D.csv").read_text()
    assert "already holds" in command(*arguments).stderr


def test_a_grid_that_cannot_be_made_coarser_is_refused():
    with pytest.raises(wakecfd.InputError, match="too few cells"):
        wakecfd.grid_study(wakecfd.Case(**DUCT, grid={"cells": [3, 2, 2]}))


def test_a_grid_that_does_not_converge_is_named():
    with pytest.raises(wakecfd.ConvergenceError, match="On the coarse grid"):
        wakecfd.grid_study(wakecfd.Case(**DUCT, grid={"cells": [16, 9, 9]}, solver={"max_iterations": 2}))

"""The farm studies, with made-up powers in place of solutions."""

from types import SimpleNamespace

import numpy as np
import pytest

from wakecfd._folders import CASES
from wakecfd.formats.tables.table import read_table
from wakecfd.site.directions import Frame
from wakecfd.studies.catalogue import CATALOGUE
from wakecfd.studies.farms import power
from wakecfd.studies.farms.horns_rev import lines_along
from wakecfd.studies.farms.lillgrund import ROWS
from wakecfd.studies.farms.power import FarmPower, directions_about
from wakecfd.studies.plan import Inputs

COARSE = {"grid.cells_per_diameter": 2}


def in_the_wind(farm, direction):
    """Positions (m) along and across it."""
    layout = read_table(CASES / "layouts" / f"{farm}.csv", ("x_m", "y_m"))
    return Frame(direction=direction).to_flow(np.transpose([layout["x_m"], layout["y_m"], 0 * layout["x_m"]]))[:, :2]


def scores(name, powers, data=None, sigma=None):
    """`powers` gives each turbine's for a wind direction."""
    plan = CATALOGUE[name].plan(Inputs(data, COARSE, sigma))

    def turbines(label):
        return [SimpleNamespace(power=value) for value in powers(plan.cases[label].inflow.direction)]

    plan.assess(SimpleNamespace(turbines=turbines))
    assert plan.findings.plots
    assert bool(plan.findings.missing) == (data is None)
    return {score.name: score for score in plan.findings.scores}


@pytest.fixture
def no_rivals(monkeypatch):
    monkeypatch.setattr(power, "rival_power", lambda *_: {})


@pytest.mark.parametrize(
    ("direction", "shape", "spacing"), [(270, (6, 10), 7), (222, (9, 5), 9.4), (312, (9, 5), 10.4)]
)
def test_the_lines_of_horns_rev_follow_the_wind(direction, shape, spacing):
    lines = lines_along(direction)
    steps = np.diff(in_the_wind("horns_rev", direction)[lines], axis=1) / 80
    assert lines.shape == shape and len(np.unique(lines)) == lines.size
    assert steps == pytest.approx(np.broadcast_to([spacing, 0], steps.shape), abs=0.2)


def test_the_rows_of_lillgrund_follow_the_wind():
    for (direction, _), row in ROWS.items():
        places = [place for place, index in enumerate(row) if index is not None]
        positions = in_the_wind("lillgrund", direction)[[row[place] for place in places]] / 92.6
        expected = np.outer(places, [{222: 4.3, 120: 3.27}[direction], 0])
        assert positions - positions[0] == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize(("half_width", "sigma"), [(3, 3.3), (5, 0), (5, 3.3), (15, 3.3), (15, 6)])
def test_few_directions_give_the_exact_average_of_a_gaussian_wake(half_width, sigma):
    directions, variance = directions_about(270, half_width, sigma), 3.5**2 + sigma**2
    farm = FarmPower(directions, 1 - 0.55 * np.exp(-0.5 * ((directions[:, None] - 271) / 3.5) ** 2))
    offsets = np.arange(-half_width, half_width + 1) - 1
    exact = 1 - 0.55 * 3.5 / np.sqrt(variance) * np.exp(-0.5 * offsets**2 / variance).mean()
    assert farm.in_sector(270, half_width, sigma) == pytest.approx([exact], abs=0.003)


def test_the_efficiency_shares_every_direction_of_the_sectors():
    sectors, whole = (CATALOGUE[f"horns_rev_{name}"].plan(Inputs(None, COARSE)) for name in ("sectors", "efficiency"))
    assert all(whole.cases[label].model_dump() == case.model_dump() for label, case in sectors.cases.items())


def test_without_data_our_own_figures_are_given(no_rivals):
    inner = np.where(np.arange(80) < 8, 1, np.where(np.isin(np.arange(80) % 8, (0, 7)), 0.9, 0.6))
    assert scores("horns_rev", lambda _: inner)["Mean P / P₁, turbines 2 to 10"].value == pytest.approx(0.6)
    half = np.full(80, 696e3 / 2)  # of a V80's power at 8 m/s
    assert scores("horns_rev_efficiency", lambda _: half)["Mean efficiency"].value == pytest.approx(0.5)
    rows = np.repeat([2] + [1] * 15, 10)
    assert scores("lanzilao_meyers", lambda _: rows)["Wake efficiency"].value == pytest.approx(17 / 32)
    assert scores("horns_rev_sectors", lambda _: inner) == scores("lillgrund", lambda _: np.ones(48)) == {}


def test_an_efficiency_over_the_unwaked_turbines_counts_no_loss_that_they_share(no_rivals):
    found = scores("horns_rev_efficiency", lambda _: np.full(80, 0.9 * 696e3))
    assert found["Mean efficiency"].value == pytest.approx(0.9)
    assert found["Mean efficiency, over the unwaked turbines"].value == pytest.approx(1)


def test_the_steered_rows_get_the_gains_of_the_les(external):
    plan = CATALOGUE["steered_rows"].plan(Inputs(external, COARSE))

    def turbines(label):
        return [SimpleNamespace(power=1 + abs(entry.yaw) / 100) for entry in plan.cases[label].turbines]

    plan.assess(SimpleNamespace(turbines=turbines))
    found = {score.name: (score.value, score.reference) for score in plan.findings.scores}
    assert found["Row of five, 3 yawed: gain (%)"] == pytest.approx((15, 22.4), abs=0.05)
    assert found["Pair in line at 7 D, low turbulence: gain (%)"] == pytest.approx((10, 3.9), abs=0.05)


@pytest.mark.parametrize(
    ("name", "count", "score", "rival", "known"),
    [
        ("horns_rev", 80, "Mean miss in P / P₁, turbines 2 to 10", "EllipSys3D", 0.069),
        ("horns_rev_sectors", 80, "Sector error", "LES", 0.017),
        ("horns_rev_efficiency", 80, "Least efficiency", "LES", 0.598),
        ("lillgrund", 48, "Row error", "EllipSys3D", 0.044),
        ("lanzilao_meyers", 160, "Inversion of 5 K: wake efficiency", "LES", 0.5937),
    ],
)
def test_published_simulations_get_their_known_scores(external, no_rivals, name, count, score, rival, known):
    found = scores(name, lambda _: np.ones(count), external)
    assert found[score].rivals.get(rival, found[score].reference) == pytest.approx(
        known, abs=0.0015
    )  # known to three decimals, and interpolated


@pytest.mark.parametrize(
    ("name", "count", "sigma", "score", "known"),
    [("horns_rev_sectors", 80, 0, "Sector error", (0.030, 0.036)), ("lillgrund", 48, 3.3, "Row error", (0.060, 0.067))],
)
def test_pywake_gets_its_known_scores(external, name, count, sigma, score, known):
    pytest.importorskip("py_wake", reason="PyWake is not installed")
    rivals = scores(name, lambda _: np.ones(count), external, sigma)[score].rivals
    assert (rivals["Niayifar"], rivals["Zong"]) == pytest.approx(known, abs=0.0015)

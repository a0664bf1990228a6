"""The default closure of atmospheres: its sources at rotors, and wakes that do not depend on the grid."""

import numpy as np
import pytest
from small_cases import V80, codes, site

import wakecfd
from wakecfd._folders import CASES
from wakecfd.actuator.disc import Disc
from wakecfd.actuator.rotor_turbulence import RotorTurbulence
from wakecfd.case.resolve import resolve
from wakecfd.flow.problem import FOR_WAKES
from wakecfd.flow.state import State

JUMP, SPEED = 20.0, 6.0  # m²/s² and m/s, at a disc
BLADES = str(CASES / "turbines" / "nrel_phase_vi.yaml")
POROUS = {"diameter": 80, "hub_height": 70, "local_thrust_coefficient": 1.6}
LARGE = {"diameter": 236, "hub_height": 150, "thrust_coefficient": 0.8}


def sources(cells, yaw=0, added_k=0.0):
    """The edge's source of k and the damping, over the volume (m⁵/s³), for a uniform disc of 80 m."""
    model = resolve(site(cells=cells, first={"yaw": yaw}))
    grid, state = model.problem.grid, State(model.problem, np.float64)
    state.k[5:] += added_k
    disc = Disc(grid, model.turbines[0], np.array([0, 40.0]), 1)
    turbulence = RotorTurbulence(grid, FOR_WAKES, [disc])
    turbulence.load([JUMP * disc.areas])
    edge, _, damping = turbulence.terms(state, np.ones(1), np.array([SPEED]))
    return [term.rate @ grid.volumes(term.nodes) for term in (edge, damping)]


@pytest.mark.parametrize("cells", [8, 24])
def test_the_edge_gives_its_share_of_the_energy_that_the_cells_blur(cells):
    """Across a straight edge, a hat filter leaves ∫ f (1 − f) = 7Δ/30 of variance."""
    variance = JUMP**2 * np.pi * 80 * 7 / 30 * 80 / cells
    assert sources(cells)[0] == pytest.approx(
        FOR_WAKES.c_edge * np.sqrt(JUMP) / SPEED * variance / (2 * SPEED), rel=0.03
    )


def test_a_yawed_disc_has_the_edge_of_its_outline():
    """That is an ellipse. Its sides are blurred more, by the disc's layers at ±1/4 and ±3/4 of a cell."""
    turn = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    across, up = np.cos(turn), np.sin(turn) / 2  # the normal, times the length of the rim
    blur = np.sqrt(across**2 + up**2 + 6 * 5 / 16 * (np.sin(np.pi / 3) * across) ** 2).mean()
    assert sources(16, yaw=60)[0] == pytest.approx(blur * sources(16)[0], rel=0.03)


def test_a_disc_damps_only_the_turbulence_that_the_inflow_lacks():
    assert sources(4)[1] == 0
    thrust = JUMP * np.pi * 40**2
    assert sources(4, added_k=2.0)[1] == pytest.approx(-FOR_WAKES.c_damping * thrust / SPEED * 2.0)


def waked(cells, kind, step, count=2, **keys):
    places = [(step * n, 0) for n in range(count)]
    case = site(places, kind, cells, inflow={"streamwise_turbulence_intensity": 0.077}, **keys)
    power = np.array([turbine.power for turbine in wakecfd.solve(case).turbines])
    return power[1:] / power[0]


@pytest.mark.parametrize(
    ("kind", "step", "first", "coarse"),
    [
        (V80, 560, {}, 3),
        (V80, 320, {}, 4),
        (V80, 560, {"yaw": 25}, 3),
        (POROUS, 560, {}, 3),
        (BLADES, 70, {}, 3),
    ],
    ids=["7 D", "4 D", "yawed", "porous", "blades"],
)
def test_a_waked_turbines_power_does_not_depend_on_the_cells(kind, step, first, coarse):
    assert waked(coarse, kind, step, first=first) == pytest.approx(waked(8, kind, step, first=first), abs=0.02)


def test_without_its_corrections_a_coarse_grid_overstates_the_loss():
    assert waked(4, V80, 560, turbulence={"constants": {"c_edge": 0}}) < waked(4, V80, 560) - 0.1


def test_a_row_levels_off_as_in_les():
    """Wu & Porté-Agel (2015) have 0.53 at the second turbine of Horns Rev and 0.55 at the eighth."""
    second, *_, eighth = waked(8, V80, 560, count=8)
    assert second == pytest.approx(0.53, abs=0.04)
    assert eighth >= 0.48


def test_a_small_neighbour_changes_neither_the_cells_nor_the_answer():
    own = [{"type": LARGE, "position": [x, 0]} for x in (0, 1652)]
    neighbour = {"type": V80, "position": [-310, 3000], "neighbour": True}
    keys = site(cells=3).model_dump(exclude={"turbines", "turbine_type"})
    alone, beside = (wakecfd.solve(wakecfd.Case(**keys, turbines=turbines)) for turbines in (own, [*own, neighbour]))
    assert [t.power for t in beside.turbines[:2]] == pytest.approx([t.power for t in alone.turbines], rel=0.003)
    assert np.array_equal(beside.faces[2], alone.faces[2]) and beside.cells < 2 * alone.cells
    assert "inflow-height" not in codes(beside)
    assert beside.turbines[2].wind_speed == pytest.approx(np.interp(70, beside.centres[2], beside.inflow), rel=0.02)

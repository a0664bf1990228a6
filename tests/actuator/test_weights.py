"""The kernels that link turbines to cells, against plain numpy and against one turbine at a time."""

import numpy as np
import pytest
from small_cases import V80

import wakecfd
from wakecfd.actuator.actuator import Actuator, sources_of
from wakecfd.actuator.projection import Clouds
from wakecfd.actuator.thrust_disc import Calibration
from wakecfd.case.resolve import resolve
from wakecfd.flow.grid import AXES, Grid
from wakecfd.flow.state import State


@pytest.mark.parametrize("stagger", [*AXES, None])
def test_clouds_sample_and_spread_by_trilinear_weights(stagger):
    random = np.random.default_rng(2)
    grid, counts = Grid(*np.cumsum(random.uniform(0.5, 2, (3, 7)), axis=1)), np.array([5, 1, 30])
    points, shares, cloud = random.uniform(-1, 11, (36, 3)), random.normal(size=36), np.repeat(range(3), counts)
    field, totals = random.normal(size=grid.padded_shape), random.normal(size=3)
    index, corners = grid.trilinear(points, stagger)
    weights = Clouds(grid, points, counts).weights(shares, stagger)
    assert weights.sample(field) == pytest.approx(np.bincount(cloud, shares * (field.take(index) * corners).sum(1)))
    spread = np.zeros(field.size)
    spread[weights.index] = weights.spread(totals) * grid.volumes(weights.index, stagger)
    expected = np.bincount(index.ravel(), ((shares * totals[cloud])[:, None] * corners).ravel(), field.size)
    assert spread == pytest.approx(expected)


def test_discs_taken_together_act_as_they_do_alone():
    plain = {"diameter": 60, "hub_height": 90, "thrust_coefficient": 0.7, "nacelle": {"diameter": 4, "length": 9}}
    turbines = [
        {"type": V80, "position": [0, 0], "yaw": 20},
        {"type": V80, "position": [20, 85], "tilt": 5},
        {"type": plain, "position": [300, 20], "nacelle": True},
    ]
    inflow = {"speed": 8, "turbulence_intensity": 0.06}
    case = wakecfd.Case(domain={"kind": "atmosphere"}, inflow=inflow, grid={"cells_per_diameter": 3}, turbines=turbines)
    model, calibration = resolve(case), Calibration(np.array([0.0, 1.0]), np.array([1.0, 0.6]))
    grid, closure, state = model.problem.grid, model.problem.closure, State(model.problem, np.float64)
    state.k[5:] *= 3
    for component in state.velocity:
        component += np.random.default_rng(3).normal(size=component.shape)

    def forces_and_powers(combine):
        actuators = [Actuator(grid, each, model.fluid, None, calibration, closure) for each in model.turbines]
        force = np.zeros((5, state.u.size))
        for source in combine(actuators):
            for axis, nodes, rate in source.terms(state):
                force[axis, nodes] += rate
        return force, [actuator.result(state).power for actuator in actuators]

    (force, powers), (expected, expected_powers) = map(
        forces_and_powers, (lambda all_: sources_of(grid, all_, closure), list)
    )
    assert all(np.abs(force - expected).max(axis=1) < 1e-11 * np.abs(expected).max(axis=1))
    assert powers == pytest.approx(expected_powers, rel=1e-12)

"""Stable air, strong shear and inversions: nothing may give more than the inflow supplies."""

from dataclasses import replace

import numpy as np
import pytest
from small_cases import PAIR, V80, codes, energy, site

import wakecfd
from wakecfd.case.resolve import resolve
from wakecfd.solver import supply

SEA = {"roughness_length": 2e-4}
LONE = 696e3  # W: a V80 at 8 m/s


def powers(solution):
    return np.array([turbine.power for turbine in solution.turbines]) / LONE


@pytest.mark.parametrize("model", ["k-epsilon-wake", "k-epsilon-fp"])
@pytest.mark.parametrize(("length", "distance"), [(50, 30e3), (100, 15e3), (500, 15e3)])
def test_a_distant_wake_in_stable_air_gives_no_more_than_the_free_wind(model, length, distance):
    case = site([(0, 0), (distance, 0)], inflow=SEA | {"obukhov_length": length}, turbulence={"model": model})
    first, second = powers(wakecfd.solve(case))
    assert first == pytest.approx(1, abs=0.005)
    assert 0.85 < second < 1.02


def test_very_stable_air_keeps_its_inflow_ahead_of_a_row():
    solution = wakecfd.solve(site([(0, 0), (400, 0), (800, 0)], cells=3, inflow=SEA | {"obukhov_length": 20}))
    assert powers(solution)[0] == pytest.approx(690e3 / LONE, abs=0.015)
    assert "very-stable" in codes(solution)


def test_a_stability_that_cannot_be_held_is_refused():
    with pytest.raises(wakecfd.InputError, match=r"obukhov_length: .* cannot be held .* at least 18 m"):
        resolve(site(inflow=SEA | {"obukhov_length": 15}))


def test_a_strong_shear_in_calm_air_settles():
    solution = wakecfd.solve(site(PAIR, cells=3, inflow=SEA | {"shear_exponent": 0.4}))
    assert solution.iterations < 40
    assert powers(solution)[0] == pytest.approx(1, abs=0.015)


def test_a_wind_that_the_inflow_cannot_supply_is_found_and_placed():
    solution = wakecfd.solve(site(PAIR))
    assert abs(supply.excess_speed(solution)[0]) < 0.005 and not supply.supply_warnings(solution)
    faster = solution.U.copy()
    faster[-3, 1] *= 1.1
    excess, x, y = supply.excess_speed(replace(solution, U=faster))
    assert (excess, x, y) == pytest.approx((0.1, solution.centres[0][-3], solution.centres[1][1]), abs=0.002)
    assert "10 % stronger" in supply.supply_warnings(replace(solution, U=faster))[0]


def test_a_run_and_an_energy_both_carry_that_warning(monkeypatch):
    """Only the coarse solves of the energy fail the check."""
    monkeypatch.setattr(
        supply, "excess_speed", lambda solution: (0.2 * (solution.case.grid.cells_per_diameter < 4), 0, 0)
    )
    assert "above-inflow" in codes(wakecfd.solve(site()))
    assert "above-inflow" in codes(energy(site(cells=4), max_error=0.1))


def test_an_inversion_is_a_lid_that_speeds_the_wind_through_a_wide_farm():
    places = [(400 * i, 400 * j) for i in range(6) for j in range(6)]
    free, capped = (wakecfd.solve(site(places, inflow=SEA | keys)) for keys in ({}, {"inversion_height": 250}))
    assert capped.faces[2][-1] == pytest.approx(250)
    assert powers(capped)[-6:].mean() > 1.05 * powers(free)[-6:].mean()
    assert "above-inflow" not in codes(capped)
    assert "inversion at 250 m" in capped.methods["Boundaries"]


@pytest.mark.parametrize(
    ("height", "domain", "words"), [(140, {}, "Give at least 150 m"), (500, {"height": 10}, "both set a lid")]
)
def test_an_inversion_that_cannot_be_is_refused(height, domain, words):
    inflow, turbines = SEA | {"speed": 8, "inversion_height": height}, [{"type": V80, "position": [0, 0]}]
    with pytest.raises(ValueError, match=f"inversion_height: .*{words}"):
        resolve(wakecfd.Case(domain={"kind": "atmosphere", **domain}, inflow=inflow, turbines=turbines))

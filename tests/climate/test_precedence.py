"""Whose word holds: an override's, the case's, the rose's or the default."""

import numpy as np
import pytest
from small_cases import ONE_WIND, PAIR, codes, energy, site

import wakecfd
from wakecfd.case.climate.files import rose_of
from wakecfd.case.climate.precedence import Climate
from wakecfd.case.load import override
from wakecfd.formats.files.text import reading_once

V80_AT_8 = 696e3  # W, from its table


def under(case, **columns):
    """The case in the rose's wind from the west, and the codes of the warnings."""
    with reading_once():
        climate = Climate(case, rose_of(case, ONE_WIND | columns))
    return climate.applied(climate.case, 270), codes(climate)


@pytest.mark.parametrize("density", [1.225, 1.226])
def test_a_stated_density_stands_though_it_is_the_default(density):
    case, found = under(site(fluid={"density": density}), density=1.1)
    assert (case.fluid.density, found) == (density, ["rose-density"])


def test_a_roses_density_replaces_only_the_default():
    unstated = override(site(), {"inflow.speed": 9})  # an override must not turn defaults into statements
    case, found = under(unstated, density=1.1)
    assert (case.fluid.density, found) == (1.1, [])
    stated = energy(site(fluid={"density": 1.225}), ONE_WIND | {"density": 1.1})
    assert stated.gross_MWh.item() == pytest.approx(8760e-6 * V80_AT_8)
    assert "rose-density" in codes(stated)


def test_a_roses_turbulence_beats_the_cases_and_an_override_beats_both():
    case, found = under(site(), turbulence_intensity=0.15)
    assert (case.inflow.turbulence_intensity, found) == (0.15, ["rose-turbulence-intensity"])
    case, found = under(override(site(), {"inflow.turbulence_intensity": 0.06}), turbulence_intensity=0.15)
    assert (case.inflow.turbulence_intensity, found) == (0.06, ["rose-turbulence-intensity"])


@pytest.mark.parametrize("layer", [{}, {"latitude": 55, "boundary_layer_depth": 500}])
def test_a_roughness_that_the_roses_turbulence_replaces_is_named(layer):
    case, found = under(site(inflow={"roughness_length": 2e-4} | layer), turbulence_intensity=0.08)
    assert (case.inflow.turbulence_intensity, case.inflow.roughness_length) == (0.08, None)
    assert "rose-roughness-length" in found


def test_a_state_that_cannot_be_solved_is_blamed_on_the_rose():
    with pytest.raises(wakecfd.InputError, match=r"wind_rose.*shear_exponent"):
        under(site(), shear_exponent=0.9)


def test_given_winds_are_solved_as_a_run_solves_them():
    case = site(wind_rose=ONE_WIND | {"height_m": 10})
    swept = wakecfd.sweep(case, directions=[270], speeds=[8])
    assert swept.power.item() == pytest.approx(wakecfd.solve(case).turbine().power) == pytest.approx(V80_AT_8, rel=2e-3)
    assert "rose-height" in codes(swept)
    assert wakecfd.sweep(case).power.item() > 1.4 * V80_AT_8  # the rose's own winds hold at its height


def test_overrides_that_would_undo_each_other_are_refused():
    vary = {"inflow.turbulence_intensity": [0.05, 0.15], "inflow.roughness_length": [2e-4, 0.1]}
    with pytest.raises(wakecfd.InputError, match="is given too"):
        wakecfd.sweep(site(PAIR), vary=vary)
    with pytest.raises(wakecfd.InputError, match="is given too"):
        override(site(), {key: values[0] for key, values in vary.items()})


def test_a_record_of_many_states_needs_few_calibrations():
    random = np.random.default_rng(0)
    record = {"time": np.arange(5000).astype("datetime64[h]"), "wd": random.uniform(0, 360, 5000), "ws": 8}
    record["ti"] = random.uniform(0.05, 0.15, 5000)
    with reading_once():
        climate = Climate(site(), rose_of(site(), record))
    states = np.array([climate.overrides(at)["inflow.turbulence_intensity"] for at in climate.rose.directions])
    assert len(set(climate.rose.turbulence_intensity)) == 72 and len(set(states)) <= 4
    assert states == pytest.approx(climate.rose.turbulence_intensity, rel=0.052)


def test_sectors_that_contradict_each_other_are_named():
    sectors = [{"from": 260, "to": 280, "yaw": 10}, {"from": 265, "to": 300, "yaw": -10}]
    solution = wakecfd.solve(site(first={"sectors": sectors}))
    assert solution.turbine().yaw == -10 and "sectors-overlap" in codes(solution)

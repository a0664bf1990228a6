"""Several rotors in a tunnel, and what a sweep says of them."""

import numpy as np
import pytest
from small_cases import PAIR, bundled, codes, site
from svg_figures import words

import wakecfd
from wakecfd._folders import CASES

TSR = "turbines.1.tip_speed_ratio"


def test_a_tandems_efficiency_is_below_one_and_ranks_as_its_power(tmp_path):
    data = wakecfd.sweep(bundled("ntnu_bt2", 10), vary={TSR: [2, 4, 5.5], "turbines.0.pitch": [0, 3]}, output=tmp_path)
    ratio = (data.efficiency / data.power.sum("turbine")).values
    assert ratio == pytest.approx(np.full_like(ratio, ratio.mean()), rel=1e-9)
    alone = wakecfd.sweep(bundled("ntnu_bt1", 10), vary={"turbines.0.tip_speed_ratio": [5, 6, 7]})  # the second rotor
    assert data.available_power.sel(turbine="T2").mean().item() == pytest.approx(alone.power.max().item(), rel=0.02)
    assert data.efficiency.max() < 0.7
    shown = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert {"Total power by TSR of T2", "T1; pitch of T1 = 3°"} < set(shown)
    assert not [text for text in shown if "turbines." in text]


def test_discs_far_apart_across_a_tunnel_lose_nothing():
    disc = {"type": {"diameter": 1, "thrust_coefficient": 0.7}, "hub_height": 3}
    turbines = [disc | {"position": [5, y]} for y in (-4, 4)]
    domain = {"kind": "tunnel", "size": [12, 16, 6], "walls": "slip"}
    case = wakecfd.Case(domain=domain, inflow={"speed": 8}, grid={"cells_per_diameter": 5}, turbines=turbines)
    assert wakecfd.sweep(case, speeds=8).efficiency.item() == pytest.approx(1, abs=0.02)


def test_an_efficiency_that_ranks_otherwise_than_the_power_says_so():
    case = site([(0, 0), (4, 0)], str(CASES / "turbines" / "ntnu_t2.yaml"), first={"tip_speed_ratio": 6}, cells=3)
    assert "efficiency-ranking" in codes(wakecfd.sweep(case, vary={TSR: [2, 3]}))


def test_a_sweep_has_each_turbines_place_and_marks_the_neighbours(tmp_path):
    case = site(PAIR, first={"neighbour": True})
    data = wakecfd.sweep(case, vary={"turbines.1.position": [[400, 0], [560, 0]]}, output=tmp_path)
    assert (data.neighbour.values.tolist(), data.y.values.tolist()) == ([True, False], [0, 0])
    assert data.x.sel(turbine="T2").values.ravel().tolist() == [400, 560]
    assert wakecfd.load_sweep(tmp_path).neighbour.values.tolist() == [True, False]
    assert "efficiency-ranking" not in codes(data)

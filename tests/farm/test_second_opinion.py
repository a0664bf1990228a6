"""PyWake's wake loss beside ours."""

import json

import numpy as np
import pytest
from small_cases import ONE_WIND, PAIR, codes, energy, site

import wakecfd
from wakecfd.farm.aep import second_opinion

TURBULENT = {"streamwise_turbulence_intensity": 0.08}
HOURS = 8760 / 1e6  # MWh a year for each watt


def test_without_pywake_the_request_is_refused_before_any_solve(monkeypatch, tmp_path):
    monkeypatch.setattr(second_opinion, "pywake_version", lambda: None)
    with pytest.raises(wakecfd.InputError, match=r"second_opinion.*pip install py_wake"):
        energy(site(PAIR), second_opinion=True, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_each_wind_is_weighed_and_reported_as_ours_is(monkeypatch, tmp_path):
    """With a wake model that takes a fifth of each running turbine's power, and a rule that stops one from the east."""

    def a_fifth_less(_name, model, directions, speeds, _lone):
        return [np.array([[0.8 * 696e3 * turbine.running for turbine in model.turbines]])] * len(directions)

    monkeypatch.setattr(second_opinion, "pywake_version", lambda: "9.9")
    monkeypatch.setattr(second_opinion, "pywake_power", a_fifth_less)
    case = site(PAIR, first={"sectors": [{"from": 80, "to": 100, "running": False}]})
    rose = ONE_WIND | {"direction_deg": [90, 270], "probability": [0.25, 0.75]}
    result = energy(case, rose, second_opinion=True, output=tmp_path)
    assert result.pywake_net_MWh.values == pytest.approx(0.8 * HOURS * 696e3 * np.array([0.75, 1]))
    assert json.loads((tmp_path / "summary.json").read_text())["energy"][0]["pywake_wake_loss"] == pytest.approx(0.2)
    assert wakecfd.load_sweep(tmp_path).pywake_wake_loss.item() == pytest.approx(0.2)
    assert "PyWake 9.9" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_loss_is_that_of_pywake_on_its_own():
    pytest.importorskip("py_wake", reason="PyWake is not installed")
    from py_wake.examples.data.hornsrev1 import V80
    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
    from py_wake.site import UniformSite

    theirs = Niayifar_PorteAgel_2016(UniformSite(ti=0.08), V80())([0, 400], [0, 0], wd=[269.75, 270.25], ws=8)
    waked = theirs.Power.values[1].mean()
    result = energy(site(PAIR, inflow=TURBULENT), second_opinion=True)
    assert result.pywake_wake_loss.item() == pytest.approx((1 - waked / 696e3) / 2, abs=1e-4)
    beside = energy(site(PAIR, inflow=TURBULENT, first={"neighbour": True, "yaw": 20}), second_opinion=True)
    assert beside.pywake_wake_loss.item() == pytest.approx(1 - waked / 696e3, abs=1e-4)
    assert "second-opinion-yaw" in codes(beside)

"""Gross, net, curtailment, blockage and efficiency, against sums by hand and against direct solves."""

import multiprocessing
import sys

import numpy as np
import pytest
import xarray as xr
from farm.sweeping import contents
from small_cases import ONE_WIND, PAIR, codes, energy, site

import wakecfd
from wakecfd._warnings import CodedWarning
from wakecfd.farm.energy import Power, energy_of
from wakecfd.report import sweep as report
from wakecfd.report.charts import line_chart

HOURS = 8760 / 1e6  # MWh a year for each watt
WEIBULL = {"direction_deg": 270, "width_deg": 0, "probability": 1, "weibull_a": 9, "weibull_k": 2}


def powers(case):
    return np.array([turbine.power for turbine in wakecfd.solve(case).turbines])


def test_the_wake_loss_is_a_share_of_what_curtailment_leaves():
    gross, available, net = np.array([[[4e6], [8e6]], [[4e6], [0]], [[3e6], [0]]])
    total = energy_of(np.array([[0.75, 0.25]]), [Power(gross, available, net)]).total()
    assert tuple(total) == pytest.approx((8760 * 5, 8760 * 3, 8760 * 2.25))
    assert (total.curtailment_loss, total.wake_loss) == pytest.approx((0.4, 0.25))


def test_a_sweep_and_an_estimate_define_curtailment_alike():
    case = site(PAIR, first={"power_limit": 400e3})
    for result in (wakecfd.sweep(case, rose=ONE_WIND), energy(case)):
        assert result.curtailed_MWh.values == pytest.approx([HOURS * 296e3, 0], abs=1e-6)
        assert result.wake_loss.item() == pytest.approx(1 - powers(case).sum() / (400e3 + 696e3), abs=1e-3)


def test_a_neighbour_counts_in_no_efficiency():
    case = site(PAIR, first={"neighbour": True})
    expected = pytest.approx(powers(case)[1] / 696e3, abs=1e-3)
    assert wakecfd.sweep(case, directions=[270]).efficiency.item() == expected
    assert energy(case).efficiency.max().item() == expected


def test_blockage_is_what_the_front_turbine_loses():
    case = site([(0, 0), (160, 0)], cells=3)
    result, (front, _) = energy(case), powers(case)
    assert front < 0.99 * 696e3
    assert result.blockage_MWh.values == pytest.approx([HOURS * (696e3 - front), 0], rel=0.02)
    assert result.blockage_loss.item() == pytest.approx((696e3 - front) / (2 * 696e3), rel=0.02)


def test_the_grid_correction_brings_the_coarse_solves_to_the_cases_own_grid():
    coarse, fine = (1 - powers(site(PAIR, cells=cells)).sum() / (2 * 696e3) for cells in (2, 5))
    result = energy(site(PAIR, cells=5), max_error=0.1)
    assert abs(coarse - fine) > 0.02
    assert result.wake_loss.item() == pytest.approx(fine, abs=0.002)


def test_a_deficit_follows_the_thrust_to_speeds_that_are_not_solved():
    speeds = np.arange(5.5, 20)  # at 5 m/s the waked turbine is on the edge of cutting in
    case, rose = site(PAIR), ONE_WIND | {"speed_m_s": speeds, "probability": 1 / len(speeds)}
    result, solved = energy(case, rose, max_error=0.1), wakecfd.sweep(case, speeds=speeds).efficiency.values.ravel()
    assert result.solves <= 4
    assert result.efficiency.max("direction").values == pytest.approx(solved, abs=0.005)


def test_a_rule_may_hold_only_between_two_speeds():
    layout = {"x_m": 0, "y_m": 0, "sector_from_deg": 250, "sector_to_deg": 290, "sector_running": False}
    case = wakecfd.Case(
        **site().model_dump(exclude={"turbines", "layout"}), layout=layout | {"ws_min": 16, "ws_max": 25}
    )
    by_hand = HOURS * 2e6 * (np.exp(-((16 / 9) ** 2)) - np.exp(-((25 / 9) ** 2)))  # at its rating all the while
    assert energy(case, WEIBULL).curtailed_MWh.item() == pytest.approx(by_hand, rel=0.01)
    swept = wakecfd.sweep(case, rose=WEIBULL, speeds=[8, 18])
    assert swept.curtailed_MWh.item() == pytest.approx(by_hand, rel=0.01)
    assert (swept.power.values.ravel() > 0).tolist() == [True, False]


def test_a_farm_that_is_stopped_in_every_wind_is_all_curtailment(tmp_path):
    result = energy(site(first={"sectors": [{"from": 240, "to": 300, "running": False}]}), output=tmp_path)
    assert result.gross_MWh.item() == pytest.approx(HOURS * 696e3)
    assert (result.curtailment_loss.item(), result.net_MWh.item(), result.wake_loss.item()) == (1, 0, 0)
    assert "stopped in every wind" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_speed_that_the_case_cannot_have_is_refused_before_any_solve(tmp_path):
    case = site(inflow={"latitude": 55, "roughness_length": 2e-4, "turbulence_intensity": 0.054})
    with pytest.raises(wakecfd.InputError, match="boundary layer"):
        energy(case, WEIBULL, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_marking_a_neighbour_in_a_layout_makes_it_other_work(tmp_path):
    layout, out = tmp_path / "layout.csv", tmp_path / "out"
    case = wakecfd.Case(**site().model_dump(exclude={"turbines", "layout"}), layout=layout)
    layout.write_text("x_m,y_m,neighbour\n0,0,false\n400,0,false\n")
    energy(case, output=out)
    before = contents(out)
    layout.write_text("x_m,y_m,neighbour\n0,0,true\n400,0,false\n")
    with pytest.raises(wakecfd.InputError, match="other work"):
        energy(case, output=out)
    assert contents(out) == before


@pytest.mark.parametrize("make", [energy, lambda case: wakecfd.sweep(case, rose=ONE_WIND)])
def test_a_result_with_warnings_can_be_written_by_xarray(make, tmp_path):
    result = make(site(inflow={"turbulence_intensity": 0.06, "obukhov_length": 60}))
    assert {"coarse-grid", "very-stable"} <= set(codes(result))
    result.warnings.append(CodedWarning("other", "σ is 3°"))
    result.to_netcdf(tmp_path / "own.nc")
    saved = xr.load_dataset(tmp_path / "own.nc")
    assert saved.gross_MWh.item() == pytest.approx(HOURS * 696e3)
    assert list(saved.warnings) == result.warnings


@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux are processes started unasked")
def test_a_worker_of_the_users_own_pool_solves_by_itself(monkeypatch):
    monkeypatch.setenv("WAKECFD_THREADS", "2")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply(wakecfd.annual_energy, (site(cells=4), ONE_WIND | {"width_deg": 10}))
    assert result.gross_MWh.item() == pytest.approx(HOURS * 696e3, rel=1e-4)


def test_where_the_flow_changes_its_shape_with_speed_further_solves_correct_the_scaling():
    case = site(PAIR, inflow={"latitude": 55, "roughness_length": 2e-4, "boundary_layer_depth": 300})
    result = energy(case, ONE_WIND | {"speed_m_s": [5, 10], "probability": 0.5}, max_error=0.1)
    solved = wakecfd.sweep(case, speeds=[5, 10]).efficiency.values.ravel()
    assert result.efficiency.max("direction").values == pytest.approx(solved, abs=0.001)


def test_a_reports_averaged_efficiency_is_one_beside_a_stopped_sector(monkeypatch, tmp_path):
    plots = []
    monkeypatch.setattr(report, "line_chart", lambda plot, *size: plots.append(plot) or line_chart(plot, *size))
    case = site([(0, 0), (0, 800)], first={"sectors": [{"from": 268, "to": 280, "running": False}]})
    wakecfd.sweep(case, directions=[260, 265, 270, 275], output=tmp_path)
    (averaged,) = [series.y for series in plots[0].series if series.style == "dashed"]
    assert averaged == pytest.approx(1, abs=0.01)

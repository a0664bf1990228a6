import json
import sys

import numpy as np
import pytest

import wakecfd
from wakecfd._folders import CASES
from wakecfd.api import validation
from wakecfd.cli import main
from wakecfd.formats.tables.table import write_table
from wakecfd.report.validation import findings_report
from wakecfd.results.plots import Plot, Series
from wakecfd.studies.findings import Findings, Score

CASE = """\
domain: {kind: tunnel, size: [8, 3, 3], walls: slip}
inflow: {speed: 10, turbulence_intensity: 0.1}
grid: {cells_per_diameter: 5}
turbines: [{name: T, type: {diameter: 1, thrust_coefficient: 0.5}, position: [2, 0], hub_height: 1.5}]
profiles: [{name: x2D, distance: 2}]
"""
STUDY = """\
title: My <disc>
case: case.yaml
runs:
  - name: light
    set: {inflow.speed: 10}
    turbines: {T: {ct: {reference: 0.5, tolerance: 0.01}}}
    profiles:
      x2D: {measured: wake.csv, deficit_error: {limit: 0.05}}
mean: {deficit_error: {limit: 0.2}}
"""


@pytest.fixture
def validate(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with a study, and gives its status and all that it printed."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.yaml").write_text(CASE)
    (tmp_path / "mine.yaml").write_text(STUDY)
    (tmp_path / "wake.csv").write_text("y_over_R,deficit\n-1,0.1\n1,0.1\n")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["wakecfd", "validate", *arguments])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code, "".join(capsys.readouterr())

    return run


def studies(folder):
    record = json.loads((folder / "out" / "scores.json").read_text())
    assert record["format"] == 1
    return record["studies"]


def test_a_users_study_is_scored_and_a_miss_is_no_error(validate, tmp_path):
    profile = wakecfd.solve(wakecfd.load_case("case.yaml")).profile("x2D")
    write_table("wake.csv", {"y_over_R": profile.position, "deficit": profile.deficit + 0.1})
    status, printed = validate("mine.yaml", "-o", "out")
    assert status == 0
    assert printed.count("MISSED") == 1
    assert [(s["name"], s["value"], s["met"]) for s in studies(tmp_path)["mine"]["scores"]] == [
        ("light, T: CT", pytest.approx(0.5), True),
        ("light, x2D: deficit error", pytest.approx(0.1), False),
        ("Mean deficit error", pytest.approx(0.1), True),
    ]
    assert {curve["label"] for curve in studies(tmp_path)["mine"]["curves"]} == {"wakecfd"}
    assert "<h1>My &lt;disc&gt;</h1>" in (tmp_path / "out" / "report.html").read_text()


def test_the_edge_leaves_out_the_core_and_a_mean_takes_only_its_profiles(validate, tmp_path):
    (tmp_path / "case.yaml").write_text(CASE.replace("distance: 2}", "distance: 2}, {name: x3D, distance: 3}"))
    (tmp_path / "k.csv").write_text("y_over_R,tke_over_U2\n-1.6,0.9\n-1,0.02\n0,0.5\n0.8,0.03\n")
    second = (
        "      x3D: {measured: [wake.csv, k.csv], edge_tke: {}}\nmeans: {far: {profiles: [x3D], deficit_error: {}}}"
    )
    (tmp_path / "mine.yaml").write_text(STUDY.replace("mean:", f"{second}\nmean:"))
    scores = {score.name: score for score in validation.validate(tmp_path / "mine.yaml")["mine"].scores}
    profile = wakecfd.solve(wakecfd.load_case("case.yaml")).profile("x3D")
    outside = np.interp(
        [-0.7, 0.7, *profile.position[abs(profile.position) > 0.7]], profile.position, profile.tke_over_U2
    )
    edge = scores["light, x3D: peak TKE at the wake's edge"]
    assert (edge.value, edge.reference) == (pytest.approx(outside.max(), rel=1e-3), 0.03)
    assert scores["Mean deficit error, far"].value == scores["light, x3D: deficit error"].value
    assert scores["Mean deficit error"].value != scores["Mean deficit error, far"].value


def test_python_is_warned_of_an_unconverged_run(validate, tmp_path):
    with pytest.warns(RuntimeWarning, match="not every run converged in mine"):
        findings = validation.validate(["mine.yaml"], "out", overrides={"solver.max_iterations": 2})
    assert findings["mine"].failures == studies(tmp_path)["mine"]["failures"] != []


def test_the_report_has_plots_before_scores_and_none_of_our_own_targets():
    score = Score("CP", 0.41, 0.45, limit=0.1, source="measured", uncertainty=0.018, rivals={"LES": 0.52}, fitted=True)
    study = Findings("A", "", [score], [Plot("P", "x", "y", [Series("ours", [0, 1], [0, 1])])], credits=["A paper"])
    html = findings_report("V", {"a": study}).partition("<main>")[2]
    order = ["<figure", "<table", ">measured<", ">LES<", ">0.41<", ">0.45<", ">0.018<", ">0.52<", ">fitted<", "A paper"]
    assert [html.index(text) for text in order] == sorted(html.index(text) for text in order)
    assert "target" not in html and "MISSED" not in html


def test_results_are_replaced_only_by_force(validate, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "scores.json").write_text("earlier")
    status, printed = validate("ccblade", "-o", "out")
    assert (status, (tmp_path / "out" / "scores.json").read_text()) == (2, "earlier")
    assert "--force" in printed
    assert validate("ccblade", "-o", "out", "--force")[0] == 0
    assert "AeroDyn.dat" in studies(tmp_path)["ccblade"]["missing"][0]


def test_an_unconverged_run_is_loud_and_costs_no_other_study(validate, tmp_path):
    (tmp_path / "short.yaml").write_text(STUDY.replace("inflow.speed: 10", "solver.max_iterations: 2"))
    status, printed = validate("short.yaml", "mine.yaml", "-o", "out")
    assert status == 3
    assert "not every run converged in short," in printed
    assert {name: study["converged"] for name, study in studies(tmp_path).items()} == {"short": False, "mine": True}
    assert "short: not every run converged" in (tmp_path / "out" / "report.html").read_text()


def test_a_mean_is_withheld_until_every_station_has_its_data(validate, tmp_path):
    second = "  - {name: fast, set: {inflow.speed: 12}, profiles: {x2D: {data: fast.csv, deficit_error: {}}}}\nmean:"
    (tmp_path / "mine.yaml").write_text(STUDY.replace("mean:", second))
    _, printed = validate("mine.yaml", "-o", "out")
    assert "fast.csv: a CSV of y_over_R and deficit" in printed
    assert "Mean" not in printed
    assert "--data" in printed and "fast.csv" in (tmp_path / "out" / "report.html").read_text()
    (tmp_path / "fast.csv").write_text("y_over_R,deficit\n-1,0.2\n1,0.2\n")
    validate("mine.yaml", "-o", "out", "--data", ".", "--force")
    _, first, other, mean = (score["value"] for score in studies(tmp_path)["mine"]["scores"])
    assert mean == pytest.approx((first + other) / 2, abs=1e-6)


def test_measured_curves_give_the_reference_within_their_range(validate, tmp_path):
    (tmp_path / "curve.csv").write_text("tsr,cp\n4,0.2\n8,0.6\n")
    runs = [
        {"name": f"{tsr}", "set": {"turbines.0.tip_speed_ratio": tsr}, "turbines": {"T2": {"cp": {"tolerance": 1}}}}
        for tsr in (5, 9)
    ]
    study = {"title": "CP", "case": str(CASES / "ntnu_bt1.yaml"), "performance": {"measured": "curve.csv"}}
    study["performance"]["uncertainty"] = {"cp": 0.1}
    (tmp_path / "mine.yaml").write_text(json.dumps(study | {"runs": runs}))
    validate("mine.yaml", "-o", "out", "--set", "grid.refine=0.2", "--set", "solver.max_iterations=3")
    inside, beyond = studies(tmp_path)["mine"]["scores"]
    assert (inside["reference"], inside["met"]) == (pytest.approx(0.3), True)
    assert (beyond["reference"], beyond["met"]) == (None, None)
    assert (inside["source"], inside["uncertainty"]) == ("measured", pytest.approx(0.03))
    assert "not the standard cases" in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("title", "titel", "bad.yaml, line 1: titel: unknown key. Did you mean 'title'?"),
        ("case.yaml", "cas.yaml", "bad.yaml, line 2: case: there is no file"),
        ("speed: 10", "speed: -1", "bad.yaml, line 5: runs.0.set.inflow.speed: -1 is out of range"),
        ("inflow.speed", "inflw.speed", "line 5: runs.0.set.inflw.speed: unknown key. Did you mean 'inflow'?"),
        ("{T:", "{T9:", "line 6: runs.0.turbines.T9: the case has no 'T9'"),
        ("reference: 0.5, ", "", "line 6: runs.0.turbines.T.ct.tolerance: a tolerance needs a reference"),
        ("x2D", "x2d", "line 8: runs.0.profiles.x2d: the case has no 'x2d'. Did you mean 'x2D'?"),
        ("wake.csv", "wak.csv", "line 8: runs.0.profiles.x2D.measured: there is no file"),
        ("wake.csv", "up.csv", "up.csv: a horizontal profile runs along y_over_R"),
        ("wake.csv", "far.csv", "line 8: runs.0.profiles.x2D.deficit_error: no deficit was measured within 2 R"),
        ("deficit_error: {limit: 0.05}", "tke_error: {limit: 1}", "x2D.tke_error: no TKE was measured within 1.5 R"),
        ("mean:", "  - name: light\nmean:", "line 9: runs.1.name: 'light' is the name of an earlier run"),
        ("mean:", "performance: {measured: cp.csv}\nmean:", "line 9: performance: no turbine has blades"),
        ("mean:", "means: {far: {profiles: [x9D]}}\nmean:", "line 9: means.far.profiles: no run has 'x9D'"),
        (STUDY, CASE, "bad.yaml: this is not a study"),
    ],
    ids=range(15),
)
def test_bad_input_is_refused_before_any_solve(validate, tmp_path, old, new, message):
    (tmp_path / "bad.yaml").write_text(STUDY.replace(old, new))
    (tmp_path / "up.csv").write_text("z_over_R,deficit\n0,0\n1,0\n")
    (tmp_path / "far.csv").write_text("y_over_R,deficit\n50,0\n100,0\n")
    (tmp_path / "cp.csv").write_text("tsr,cp\n4,0.2\n8,0.6\n")
    status, printed = validate("mine.yaml", "bad.yaml", "-o", "out")
    assert status == 2
    assert printed.startswith("error: ")
    assert message in printed
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--list"], 0, "power along the rows (slow)"),
        (["v80"], 2, "Add -o DIR"),
        (["ntnu_bt", "-o", "out"], 2, "Did you mean 'ntnu_bt"),
        (["lillgrund", "-o", "out", "--sigma", "-1"], 2, "--sigma: -1 is out of range"),
        (["v80", "-o", "out", "--data", "nowhere"], 2, "nowhere: this is not a folder"),
    ],
)
def test_arguments(validate, arguments, status, message):
    result = validate(*arguments)
    assert result[0] == status
    assert message in result[1]

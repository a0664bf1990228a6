"""The bundled studies after one iteration on the coarsest grids: these tests are of the bookkeeping."""

import math

import pytest

import wakecfd
from wakecfd.formats.files.text import reading_once
from wakecfd.solver import steady as solver
from wakecfd.studies.catalogue import CATALOGUE, plan_studies
from wakecfd.studies.plan import Inputs
from wakecfd.studies.runs import run_studies

COARSE = {"grid.refine": 0.15, "solver.max_iterations": 1}
SCORES = {  # without the measurements, and with them; the farms are in test_farms.py
    "ntnu_bt1": (15, 27),
    "ntnu_performance": (18, 18),
    "ntnu_bt2": (4, 15),
    "ntnu_bt3": (3, 13),
    "mycek_flume": (0, 2),
    "ntnu_grid": (5, 8),
    "ntnu_yaw": (6, 6),
    "paper": (5, 5),
    "morina_tunnel": (2, 2),
    "v80": (2, 5),
    "single_wakes": (0, 13),
    "yawed_disc": (0, 2),
    "wake_steering": (5, 5),
    "yawed_wake": (6, 10),
}


@pytest.fixture(scope="module")
def solve():
    """Each file is read and each model is solved once for all of these tests, and no disc is calibrated."""
    solutions = {}

    def once(_label, case, model):
        if model.hash not in solutions:
            try:
                solutions[model.hash] = solver.solve_model(model, case)
            except wakecfd.ConvergenceError as error:
                solutions[model.hash] = error.solution
        return solutions[model.hash]

    with reading_once(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "calibrate", lambda model, *_: [None] * len(model.turbines))
        yield once


def check(data, names, solve):
    findings = run_studies(plan_studies(names, Inputs(data, COARSE)), solve)
    for name, study in findings.items():
        assert len(study.scores) == SCORES[name][bool(data)], name
        assert all(math.isfinite(score.value) for score in study.scores), name
        assert study.plots, name
        assert bool(study.missing) == bool(study.remedies), name
        assert "target" not in dict(study.table()), name
    return {name for name, study in findings.items() if study.missing}


NEED_DATA = [name for name in SCORES if name not in ("ntnu_performance", "ntnu_yaw", "morina_tunnel")]


def test_without_data_each_study_says_what_it_lacks(solve):
    assert check(None, list(SCORES), solve) == set(NEED_DATA)


def test_with_data_everything_is_scored(external, solve):
    assert check(external, NEED_DATA, solve) == set()


def test_a_shared_case_is_solved_once_and_a_divergence_ends_only_its_study(solve):
    solved = []

    def diverging(label, case, model):
        solved.append(label)
        if "TSR 10" in label:
            raise wakecfd.ConvergenceError("The flow diverged.")
        return solve(label, case, model)

    findings = run_studies(plan_studies(["ntnu_bt1", "ntnu_grid"], Inputs(None, COARSE)), diverging)
    assert solved[-2:] == ["ntnu_bt1: TSR 10", "ntnu_grid: finer grid"]
    assert findings["ntnu_bt1"].failures[-1].startswith("TSR 10: The flow diverged.")
    assert findings["ntnu_bt1"].scores[-1].name.startswith("TSR 3, x3D")
    assert findings["ntnu_grid"].scores[0].name == "Change in CP (%)"


def test_runs_that_only_give_loads_are_shared_too(solve):
    solved = []
    plans = {name: CATALOGUE["wake_steering"].plan(Inputs(None, COARSE)) for name in ("first", "second")}
    findings = run_studies(plans, lambda label, *run: solved.append(label) or solve(label, *run))
    assert [label.partition(":")[0] for label in solved] == ["first"] * 5
    assert findings["first"].scores == findings["second"].scores


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_study_is_in_the_manual(name, pytestconfig):
    assert f"`{name}`" in (pytestconfig.rootpath / "docs" / "studies.md").read_text(encoding="utf-8")

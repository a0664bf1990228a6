"""Files of every released format must keep opening. Never regenerate the samples."""

import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import pyvista
from released.command_line import read_json, read_rows, wakecfd_command

import wakecfd

FORMAT_1 = Path(__file__).parent / "format_1"
SAMPLES = Path(__file__).parent / "samples"
SECOND = Path(__file__).parent / "samples_0_2"
RUN = SAMPLES / "tunnel_run"
CHECKPOINTS = {
    "disc": (FORMAT_1 / "case.yaml", FORMAT_1 / "checkpoint.npz"),
    "blades": (SAMPLES / "inputs" / "tunnel.yaml", SAMPLES / "tunnel.npz"),
    "default domain": (SAMPLES / "inputs" / "default_domain.yaml", SAMPLES / "default_domain.npz"),
    "second release": (SECOND / "inputs" / "farm.yaml", SECOND / "farm.npz"),
}


def stored_deficit(run):
    return [float(row["deficit"]) for row in read_rows(run / "profiles" / "x1D.csv")]


def first_iterate(path, keys=None, **start):
    with pytest.raises(wakecfd.ConvergenceError) as stopped:
        wakecfd.solve(wakecfd.load_case(path, {"solver.max_iterations": 1} | (keys or {})), **start)
    return stopped.value.solution


def test_a_run_of_a_disc_opens_whole():
    run = wakecfd.load_solution(FORMAT_1)
    assert (run.cells, run.iterations, run.converged) == (96, 5, False)
    assert run.turbine("T1").thrust == pytest.approx(0.5 * 1.225 * 5**2 * np.pi / 4 * 0.7)
    assert run.profile("x1D").deficit == pytest.approx(stored_deficit(FORMAT_1))


def test_a_run_of_blades_opens_whole():
    run, summary = wakecfd.load_solution(RUN), read_json(RUN / "summary.json")
    assert (run.cells, run.iterations, run.converged) == (summary["cells"], summary["iterations"], True)
    assert run.warnings == summary["warnings"]
    for name, stored in summary["turbines"][0].items():
        assert json.loads(json.dumps(getattr(run.turbine("T2"), name), default=dataclasses.asdict)) == stored, name
    assert run.profile("x1D").deficit == pytest.approx(stored_deficit(RUN))
    stored, opened = pyvista.read(RUN / "fields.vtr"), run.to_pyvista()
    assert np.array_equal(opened.points, stored.points)
    for name in ("U", "p", "k", "epsilon", "nu_t", "deficit", "vorticity", "force"):
        assert np.allclose(opened[name], stored[name], rtol=1e-5, atol=1e-5), name


def test_a_run_takes_a_new_profile_without_its_inputs_and_loses_nothing(tmp_path):
    folder = shutil.copytree(RUN, tmp_path / "run")
    wakecfd_command("report", folder, "--distance", 2)
    before, after = read_json(RUN / "summary.json"), read_json(folder / "summary.json")
    assert len(list((folder / "profiles").iterdir())) == 2 and (folder / "report.html").exists()
    assert after["measured"] == before["measured"]
    assert after["turbines"][0].items() >= before["turbines"][0].items()


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_resumes_to_the_answer_of_a_fresh_solve(name, tmp_path):
    path, checkpoint = CHECKPOINTS[name]
    case = wakecfd.load_case(path)
    resumed, fresh = wakecfd.solve(case, checkpoint=shutil.copy(checkpoint, tmp_path), resume=True), wakecfd.solve(case)
    # The stored flow was used, if only as a starting state: the wake does not have to form again.
    # It was made with the closure that was then the default of atmospheres.
    then = {"turbulence.model": "k-epsilon-fp"} if case.domain.kind == "atmosphere" else {}
    warm = first_iterate(path, then, checkpoint=shutil.copy(checkpoint, tmp_path), resume=True)
    cold, steady = first_iterate(path, then), wakecfd.solve(wakecfd.load_case(path, then))
    assert np.abs(warm.deficit - steady.deficit).max() < 0.5 * np.abs(cold.deficit - steady.deficit).max()
    # Each is within the solver's tolerance, 5e-4, of the steady state, and power goes as the cube of speed.
    assert np.abs(resumed.deficit - fresh.deficit).max() < 1e-3
    assert [t.power for t in resumed.turbines] == pytest.approx([t.power for t in fresh.turbines], rel=3e-3)


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_is_refused_for_another_case(name, tmp_path):
    path, checkpoint = CHECKPOINTS[name]
    case = wakecfd.load_case(path, {"inflow.speed": 9})
    with pytest.raises(wakecfd.InputError, match="changed"):
        wakecfd.solve(case, checkpoint=shutil.copy(checkpoint, tmp_path), resume=True)

"""Whatever a command does to a stored sample, it still opens afterwards."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import pyvista
import xarray as xr
from released.command_line import read_json, read_rows, wakecfd_command

import wakecfd

HERE = Path(__file__).parent
FIRST, SECOND = HERE / "samples", HERE / "samples_0_2"
TUNNEL, FARM = FIRST / "inputs" / "tunnel.yaml", SECOND / "inputs" / "farm.yaml"
RUNS = [HERE / "format_1", FIRST / "tunnel_run", SECOND / "tunnel_run"]
WINDS = ("--directions", "265:275:5", "--speeds", "7,10", "--set", "turbines.0.yaw=0,20")
# Each folder, and the command that wrote it.
SWEEPS = {
    FIRST / "farm_sweep": ("sweep", FIRST / "inputs" / "farm.yaml", *WINDS),
    FIRST / "tunnel_sweep": ("sweep", TUNNEL, "--set", "solver.max_iterations=2,500"),
    SECOND / "farm_sweep": ("sweep", FARM, "--directions", "267.5,272.5", "--speeds", 8),
    SECOND / "farm_aep": ("aep", FARM, "--sigma", 0, "--max-error", 0.1),
}
WRITERS = [("run", TUNNEL), ("sweep", TUNNEL, "--speeds", 9), ("aep", FARM)]


def label(path):
    return str(path.relative_to(HERE))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("sample", RUNS, ids=label)
def test_a_run_opens_whole_after_every_report(sample, tmp_path):
    folder, stored = shutil.copytree(sample, tmp_path / "run"), wakecfd.load_solution(sample)
    for options in (("--distance", 0.5), ("--distance", 0.5), ("--measured", f"x1D={FIRST / 'inputs' / 'wake.csv'}")):
        wakecfd_command("report", folder, *options)
        run = wakecfd.load_solution(folder)
        assert np.array_equal(run.U, stored.U) and np.array_equal(run.k_coherent, stored.k_coherent)
        assert (run.turbines, run.warnings) == (stored.turbines, stored.warnings)
        assert set(read_json(folder / "summary.json")["fields"]) <= set(pyvista.read(folder / "fields.vtr").array_names)


def test_a_first_run_whose_summary_was_spoilt_by_a_report_opens_again(tmp_path):
    """The report of 0.2.0 listed a field that the run does not have."""
    folder = shutil.copytree(FIRST / "tunnel_run", tmp_path / "run")
    summary = read_json(folder / "summary.json") | {"fields": read_json(SECOND / "tunnel_run/summary.json")["fields"]}
    (folder / "summary.json").write_text(json.dumps(summary))
    assert np.array_equal(wakecfd.load_solution(folder).k, wakecfd.load_solution(FIRST / "tunnel_run").k)


def test_a_second_run_has_its_tip_vortices():
    (row, *_), profile = (
        read_rows(SECOND / "tunnel_run/profiles/x1D.csv"),
        wakecfd.load_solution(RUNS[2]).profile("x1D"),
    )
    assert {name: column[0] for name, column in profile.columns().items()} == pytest.approx(
        {name: float(value) for name, value in row.items()}
    )
    assert profile.k_coherent_over_U2.max() > 0


@pytest.mark.parametrize(("name", "file"), [("farm_sweep", "sweep.nc"), ("farm_aep", "energy.nc")])
def test_a_second_sweep_or_energy_opens_whole(name, file):
    data, stored = wakecfd.load_sweep(SECOND / name), xr.load_dataset(SECOND / name / file, engine="h5netcdf")
    xr.testing.assert_equal(data, stored)
    assert data.warnings == read_json(SECOND / name / "summary.json")["warnings"]


@pytest.mark.parametrize("sample", [*RUNS, *SWEEPS], ids=label)
def test_no_command_replaces_a_sample_without_force(sample, tmp_path):
    before = contents(folder := shutil.copytree(sample, tmp_path / "stored"))
    for command in (*WRITERS, SWEEPS.get(sample, WRITERS[0])):
        wakecfd_command(*command, "-o", folder, status=2)
    if sample in SWEEPS:
        wakecfd_command("report", folder, status=2)
    assert contents(folder) == before


@pytest.mark.parametrize("sample", SWEEPS, ids=label)
def test_a_sweep_or_an_energy_can_be_solved_again_in_its_folder(sample, tmp_path):
    folder, stored = shutil.copytree(sample, tmp_path / "stored"), wakecfd.load_sweep(sample)
    closure = ("--set", "turbulence.model=k-epsilon-fp") if SECOND in sample.parents else ()  # that version's default
    wakecfd_command(*SWEEPS[sample], *closure, "-o", folder, "--force", "--resume", status=3 if stored.failed else 0)
    data = wakecfd.load_sweep(folder)
    assert all(data[name].shape == stored[name].shape for name in stored)
    if SECOND in sample.parents:
        assert data.net_MWh.values == pytest.approx(stored.net_MWh.values, rel=1e-3, nan_ok=True)

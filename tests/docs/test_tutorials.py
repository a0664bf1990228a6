"""The tutorials' commands and code run as they stand, on coarse grids."""

import json
import re
import shutil

import numpy as np
import pytest
from matplotlib.image import imread
from studies.mirror import mirror
from tutorials import DOCS, follow, steps

import wakecfd

TUTORIALS = DOCS / "tutorials"
COARSE = "grid.cells_per_diameter=8"


def coarse_tunnel(step):
    text = step.text.replace("cells_per_diameter: 30", "cells_per_diameter: 8")
    return re.sub(r"^wakecfd (run ntnu_bt1|validate ntnu_bt1).*", rf"\g<0> --set {COARSE}", text, flags=re.M)


@pytest.fixture(scope="module")
def tunnel(tmp_path_factory):
    """Up to the step that needs the published measurements."""
    folder = tmp_path_factory.mktemp("tunnel")
    follow(TUTORIALS / "tunnel.md", folder, lambda step: "" if "--download" in step.text else coarse_tunnel(step))
    return folder


def test_the_tunnel_tutorial_compares_loads(tunnel):
    (study,) = json.loads((tunnel / "study" / "scores.json").read_text())["studies"].values()
    cp = next(score for score in study["scores"] if score["name"].startswith("TSR 6") and "CP" in score["name"])
    assert cp["reference"] == pytest.approx(0.446, abs=0.002)
    assert cp["value"] == pytest.approx(cp["reference"], rel=0.1)
    for file in ("wake.png", "grids/convergence.csv", "run/figures/Horizontal_profiles_deficit.pdf"):
        assert (tunnel / file).exists(), file


def test_the_tunnel_tutorial_compares_the_wake(external, tunnel, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKECFD_CACHE", str(tmp_path))
    with mirror(external / "upstream"):
        follow(
            TUTORIALS / "tunnel.md",
            tunnel,
            lambda step: coarse_tunnel(step) if "--download" in step.text or step.name else "",
        )
    assert list(wakecfd.load_solution(tunnel / "run").measured) == ["x3D"]


def test_the_farm_tutorial(tmp_path):
    def coarse(step):
        if step.name == "rose.csv":  # one narrow sector, for few solves
            return re.sub(r"^\d.*", "264,100,10.6,2.3", step.text, count=1, flags=re.M | re.S).replace(
                "\n", "\n# width: 5 deg\n", 1
            )
        return step.text.replace("diameter: 8", "diameter: 2").replace(
            "-o energy", "-o energy --sigma 0 --max-error 0.1 --jobs 1"
        )

    printed = follow(TUTORIALS / "farm.md", tmp_path, coarse)
    power = {turbine.name: turbine.power for turbine in wakecfd.load_solution(tmp_path / "run").turbines}
    assert max(power[name] for name in "BCE") < 0.7 * min(power[name] for name in "AD")
    assert f"wake loss {wakecfd.load_sweep(tmp_path / 'energy').wake_loss:.1%}" in printed
    assert (tmp_path / "wakes.png").exists()


def test_the_paraview_tutorial_as_far_as_it_goes_without_paraview(tmp_path):
    page = TUTORIALS / "paraview.md"
    printed = follow(
        page, tmp_path, lambda step: "" if re.match("cd yawed|pvbatch", step.text) else coarse_tunnel(step)
    )
    assert float(re.search(r"fills ([\d.]+) m³", printed)[1]) > 1
    for script in (tmp_path / "yawed" / "open_in_paraview.py", tmp_path / "curl.py"):
        compile(script.read_text(encoding="utf-8"), script.name, "exec")


@pytest.mark.skipif(not (shutil.which("pvbatch") and shutil.which("xvfb-run")), reason="needs pvbatch and xvfb-run")
def test_the_paraview_tutorial_draws_its_pictures(tmp_path):
    def edit(step):
        if step.text.startswith(("cd yawed", "pvbatch yawed", "import wakecfd")):
            return ""
        return coarse_tunnel(step).replace(
            "pvbatch", "PATH=/usr/bin:/bin xvfb-run -a -s '-screen 0 1400x820x24 -noreset' pvbatch"
        )

    follow(TUTORIALS / "paraview.md", tmp_path, edit)  # curl.py runs the run's own script first
    red, _, blue = np.moveaxis(imread(tmp_path / "curl.png")[:, :1200, :3], -1, 0)  # without the legend
    assert (red - blue > 0.2).mean() > 0.002


def test_a_file_to_save_is_told_from_a_command():
    found = [(step.name, step.kind) for step in steps(TUTORIALS / "farm.md")]
    assert found[:4] == [(None, "sh"), ("layout.csv", "csv"), ("rose.csv", "csv"), ("farm.yaml", "yaml")]

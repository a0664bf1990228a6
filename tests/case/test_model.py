"""The resolved model, and overrides on the way to it."""

import dataclasses
import pickle
import shutil

import pytest
from small_cases import bundled

import wakecfd
from wakecfd._folders import CASES
from wakecfd.case.climate.files import rose_of
from wakecfd.case.load import override
from wakecfd.case.resolve import resolve


@pytest.mark.parametrize("name", ["ntnu_bt2", "small_farm", "reference_disc"])
def test_a_model_is_its_content_wherever_its_files_were(name, tmp_path):
    model = resolve(bundled(name))
    moved = resolve(wakecfd.load_case(shutil.copytree(CASES, tmp_path / "elsewhere") / f"{name}.yaml"))
    sent = pickle.dumps(moved)
    assert dataclasses.replace(pickle.loads(sent)).hash == moved.hash == model.hash
    assert b"elsewhere" not in sent


def test_a_model_cannot_be_changed():
    model = resolve(bundled("small_farm"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.turbines[0].yaw = 10
    for array in (model.turbines[0].hub, model.turbines[0].type.curves.power, model.problem.grid.faces[0]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_the_hash_follows_all_that_decides_the_flow_and_nothing_else():
    def hash_with(**overrides):
        return resolve(bundled("ntnu_bt1", **overrides)).hash

    changes = [
        {},
        {"fluid__density": 1.3},
        {"domain__walls": "log-law"},
        {"inflow__length_scale": 0.01},
        {"grid__refine": 1.1},
        {"turbulence__constants__wake_lifetime": 2},
        {"turbines__0__pitch": 1},
        {"turbines__0__tower": False},
        {"solver__precision": "float64"},
    ]
    assert len({hash_with(**change) for change in changes}) == len(changes)
    assert hash_with(profiles=[], solver__threads=1, solver__tolerance=1e-3) == hash_with()


def yaws(case):
    return {turbine.name: turbine.yaw for turbine in resolve(case).turbines if turbine.yaw}


def test_a_layouts_turbines_are_reached_by_index_or_name():
    case = bundled("small_farm", turbines__0__yaw=10, turbines__B2__yaw=20)
    assert yaws(case) == {"A1": 10, "B2": 20}
    assert resolve(bundled("small_farm", turbines__A1__yaw=0)).hash == resolve(bundled("small_farm")).hash
    with pytest.raises(wakecfd.InputError, match="no item 'B7'"):
        bundled("small_farm", turbines__B7__yaw=20)


def test_another_layout_keeps_the_turbines_overrides(tmp_path):
    (other := tmp_path / "other.csv").write_text("name,x,y\nNo. 1,0,0\nB2,500,0\n")
    assert yaws(override(bundled("small_farm", turbines__B2__yaw=20), {"layout": str(other)})) == {"B2": 20}
    assert yaws(wakecfd.load_case(CASES / "small_farm.yaml", {"turbines.No. 1.yaw": 5, "layout": other})) == {
        "No. 1": 5
    }


def test_a_number_that_is_also_a_name_is_an_index_and_says_so(tmp_path):
    (layout := tmp_path / "numbered.csv").write_text("id,x,y\n1,0,0\n2,500,0\n")
    case = bundled("small_farm", layout=layout, turbines__1__yaw=5)
    assert yaws(case) == {"2": 5}
    assert [warning.code for warning in resolve(case).warnings] == ["index-or-name"]


def test_a_plants_turbines_keep_their_types_and_rose_when_one_is_overridden(pytestconfig, tmp_path):
    samples = shutil.copytree(pytestconfig.rootpath / "tests/formats/samples", tmp_path / "samples")
    plant = shutil.copy(samples / "plant.yaml", samples / "plant.txt")  # known by its content
    plain, changed = (bundled("horns_rev", layout=plant, **more) for more in ({}, {"turbines__0__yaw": 0}))
    assert resolve(changed).hash == resolve(plain).hash
    assert rose_of(changed).directions.tolist() == rose_of(plain).directions.tolist()


@pytest.mark.parametrize(
    ("given", "overrides", "expected"),
    [
        ({"cells_per_diameter": 6}, {"x": 40}, {"cells_per_diameter": 6, "x": 40}),
        ({"x": 40}, {"cells_per_diameter": 6}, {"cells_per_diameter": 6, "x": 40}),
        ({"cells": [20, 12, 10]}, {"x": 40}, {"x": 40, "y": 12, "z": 10}),
        ({"cells_per_diameter": 6}, {"x": 20, "y": 12, "z": 10}, {"cells": [20, 12, 10]}),
        ({"x": 20, "y": 12, "z": 10}, {"cells_per_diameter": 6}, {"cells_per_diameter": 6}),
        ({"x": 40}, {"cells": [20, 12, 10]}, {"cells": [20, 12, 10]}),
    ],
)
def test_a_grid_override_drops_only_what_cannot_stand_beside_it(given, overrides, expected):
    case = override(bundled("ntnu_bt1", grid=given), {f"grid.{key}": value for key, value in overrides.items()})
    assert resolve(case).problem.grid.shape == resolve(bundled("ntnu_bt1", grid=expected)).problem.grid.shape


def layout_warnings(folder, text):
    (folder / "layout.csv").write_text(text)
    return [warning.code for warning in resolve(bundled("small_farm", layout=folder / "layout.csv")).warnings]


def test_a_layouts_last_row_is_never_dropped_in_silence(tmp_path):
    with pytest.raises(wakecfd.InputError, match="line 4: x: this cell is empty"):
        layout_warnings(tmp_path, "name,x,y\nWTG 1,0,0\nWTG 2,500,0\nWTG 3,,\n")
    assert layout_warnings(tmp_path, "name,x,y\nA,0,0\nB,500,0\nSource: a survey,,\n") == ["table-note"]


@pytest.mark.parametrize("column", ["z", "elevation_m"])
def test_ground_that_is_not_level_is_named(tmp_path, column):
    assert layout_warnings(tmp_path, f"x,y,{column}\n0,0,5\n500,0,125\n") == ["ground-not-level"]
    assert layout_warnings(tmp_path, f"x,y,{column}\n0,0,5\n500,0,5\n") == []

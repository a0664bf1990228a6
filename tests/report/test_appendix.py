"""A run as a paper's appendix: its measurements, its methods, its figures as files, and its ParaView files."""

import csv
import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import pyvista
from PIL import Image
from small_cases import PAIR, bundled, command, energy, site
from svg_figures import figures, texts, words

import wakecfd

PROFILES = [
    {"name": "up", "distance": 2, "orientation": "vertical"},
    {"name": "x3D", "distance": 3},
    {"name": "axis", "orientation": "centreline"},
    {"name": "piv", "distance": 3, "orientation": "cross-plane"},
]


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def html_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def solution():
    return wakecfd.solve(
        bundled("ntnu_bt1", 8, profiles=PROFILES, turbines__0__yaw=20).model_copy(update={"name": "Appendix <B>"})
    )


@pytest.fixture
def run(solution, tmp_path):
    solution.save(tmp_path / "run")
    return tmp_path / "run"


def table_of(solution):
    """The run's own flow as a laboratory would save it, 0.3 m/s faster and with twice the k."""
    steps = np.linspace(-0.6, 0.6, 7)
    offsets = np.array([(x, y, z) for x in 0.894 * np.array([1, 2, 3]) for y in steps for z in steps])
    points = solution.turbine().hub + offsets
    flow = {"U [m/s]": solution.sample("U", points)[:, 0] + 0.3, "k [m2/s2]": 2 * solution.sample("k_total", points)}
    return dict(zip(("x [mm]", "y [mm]", "z [mm]"), 1000 * offsets.T, strict=True)) | flow | {"U_err [m/s]": 0.1}


def test_a_centreline_and_a_plane_are_scored_and_drawn_beside_their_measurements(solution, run):
    wakecfd.write_report(run, measured=dict.fromkeys(("piv", "axis", "up"), table_of(solution)))
    errors = json.loads((run / "summary.json").read_text())["profile_errors"]
    assert errors == wakecfd.load_solution(run).profile_errors() and list(errors) == ["up", "axis", "piv"]
    assert (errors["piv"]["deficit_error"], errors["axis"]["deficit_error"]) == pytest.approx((0.03, 0.03), rel=1e-4)
    assert errors["axis"]["tke_error"] == pytest.approx(np.log10(2), rel=1e-4)
    titles = [text for text in words(html_of(run)) if re.match(r"\w+: deficit", text)]
    assert titles == ["up: deficit", "x3D: deficit", "axis: deficit", "piv: deficit, seen from upstream"]
    wakecfd.save_figures(run, "svg")
    measured = [row for row in rows_of(run / "figures" / "axis_deficit.csv") if row["series"] == "measured"]
    assert [(float(row["x / D"]), float(row["uncertainty"])) for row in measured] == [(1, 0.01), (2, 0.01), (3, 0.01)]
    plane = rows_of(run / "figures" / "piv_deficit_seen_from_upstream.csv")
    differences = [float(row["1 − U / U∞"]) for row in plane if row["series"] == "wakecfd less measured"]
    assert differences == pytest.approx([0.03] * 49, rel=1e-4)


def test_a_plane_holds_the_lines_through_it(solution):
    plane, line, axis = solution.profile("piv"), solution.profile("x3D"), solution.profile("axis")
    assert plane.at("deficit", np.column_stack([line.position, 0 * line.position])) == pytest.approx(line.deficit)
    assert axis.at("deficit", 3) == pytest.approx(line.at("deficit", 0))
    assert list(plane.columns())[:3] == ["y_over_R", "z_over_R", "deficit"]


def test_a_vertical_profile_stands_upright(run):
    (figure,) = [each for each in figures(html_of(run)) if "up: deficit" in texts(each)]
    (label,) = [text for text in figure.findall(".//{*}text") if text.text == "z / R"]
    assert "rotate" in label.get("transform")


def test_the_command_suggests_an_option_that_works_and_drops_stale_warnings(run, tmp_path):
    (tmp_path / "hot wire.csv").write_text("y,U/Uinf,T\n-900,1,20\n0,0.6,20\n900,1,20\n")
    refused = command("report", run, "--measured", "x3D=hot wire.csv", cwd=tmp_path)
    done = command("report", run, *shlex.split(refused.stderr.splitlines()[-1]), "--title", "B", cwd=tmp_path)
    assert (refused.returncode, done.returncode) == (2, 0)
    assert "'T' is not used" in done.stderr and "deficit error" in done.stdout
    assert "<h1>B</h1>" in html_of(run) and "is not used" in html_of(run)
    again = wakecfd.write_report(run, [4], plane=True, centreline=True, measured={"x3D": {"y/R": [0, 1], "deficit": 0}})
    assert "is not used" not in html_of(run) and again.case.name == "B"
    assert {"x4D_plane.csv", "centreline.csv"} < {path.name for path in (run / "profiles").iterdir()}


def test_a_released_case_may_list_a_line_in_another_direction():
    lines = [{"y_over_R": [0, 1], "deficit": 0.1}, {"z_over_R": [0, 1], "deficit": 0.2}]
    solution = wakecfd.solve(bundled("ntnu_bt1", 4, profiles=[{"name": "x3D", "distance": 3, "measured": lines}]))
    assert [one.coordinate for one in solution.measured["x3D"]] == ["y_over_R"]
    assert any("is left out of profile x3D" in warning for warning in solution.warnings)


def test_the_methods_say_what_was_solved_and_cite_it(solution, run):
    html = html_of(run)
    stated = ["11.15 m long", "roof rises evenly by 0.05 m", "of 0.3 % and a length scale of 0.005 m", "Cμ = 0.09"]
    stated += ["a tip-speed ratio of 6 and a yaw of 20°", f"{solution.cells:,} cells", "van Leer, B. (1974)"]
    stated += [f"converged in {solution.iterations} iterations", f"solved by wakecfd {wakecfd.__version__}"]
    assert [phrase for phrase in stated if phrase not in html] == []
    assert "<h1>Appendix &lt;B&gt;</h1>" in html and "we.1736" not in html


@pytest.mark.parametrize(
    ("inflow", "phrase"),
    [
        ({"roughness_length": 0.1}, "neutral surface layer. At a height of 70 m it has 8 m/s from 270°"),
        ({"turbulence_intensity": 0.06, "obukhov_length": -200}, "Obukhov length of -200 m"),
        ({"turbulence_intensity": 0.06, "latitude": 55}, "at latitude 55°"),
    ],
)
def test_the_methods_follow_the_atmosphere(inflow, phrase):
    methods = wakecfd.solve(site(inflow=inflow)).methods
    assert phrase in methods["Inflow"] and "CR = 2.4" in methods["Turbulence"]


def test_a_run_of_an_earlier_version_is_not_given_todays_methods(tmp_path):
    run = shutil.copytree(Path(__file__).parents[1] / "released" / "samples_0_2" / "tunnel_run", tmp_path / "run")
    for _ in range(2):
        wakecfd.write_report(run)
        assert "solved by wakecfd 0.2.0. That version did not record" in html_of(run)


def test_every_figure_is_saved_in_every_format_with_its_numbers(solution, run):
    files = wakecfd.save_figures(run)
    assert len(files) == len(set(files)) == 4 * len(figures(html_of(run)))
    stem = run / "figures" / "x3D_deficit"
    assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    picture = np.array(Image.open(stem.with_suffix(".png")).convert("RGB"))
    assert (picture[:70] < 80).all(axis=-1).sum() > 300  # the title's letters
    assert "x3D: deficit" in stem.with_suffix(".svg").read_text(encoding="utf-8")
    y, deficit = np.array([(row["y / R"], row["1 − U / U∞"]) for row in rows_of(stem.with_suffix(".csv"))], float).T
    assert deficit == pytest.approx(solution.profile("x3D").at("deficit", y))
    (slices,) = (run / "figures").glob("Deficit_at*.csv")
    *point, deficit = np.array([list(row.values()) for row in rows_of(slices)], float).T
    assert deficit == pytest.approx(solution.sample("deficit", np.transpose(point)), abs=1e-6)
    with pytest.raises(wakecfd.InputError, match="already holds"):
        wakecfd.save_figures(run, ["pdf"])
    with pytest.raises(wakecfd.InputError, match="no format"):
        wakecfd.save_figures(run, ["jpg"], force=True)


def test_a_report_without_its_numbers_is_refused(tmp_path):
    (tmp_path / "report.html").write_text('<figure style="width: 380px"><img alt="" src=""></figure>')
    with pytest.raises(wakecfd.InputError, match="Write it again"):
        wakecfd.save_figures(tmp_path)


def test_paraview_files_explain_themselves(solution, run):
    for grid in (pyvista.read(run / "fields.vtr"), pyvista.read(run / "turbines.vtu"), solution.to_pyvista()):
        about = {name: grid.field_data[name].tolist() for name in grid.field_data}
        assert (about["inflow_speed"], about["density"], about["rotor_diameter"]) == ([10], [1.2], [0.894])
        assert (about["title"], about["turbine_name"]) == (["Appendix <B>"], ["T2"])
        assert {"U: m/s", "density: kg/m3", "turbulence_intensity: 1"} < set(about["units"])
    fields = pyvista.read(run / "fields.vtr")
    assert fields["turbulence_intensity"] == pytest.approx(
        np.sqrt(2 * fields["k"] / 3) / np.linalg.norm(fields["U"], axis=1).clip(0.1), rel=1e-5
    )
    centre = [along[1] for along in solution.centres]
    assert solution.sample("turbulence_intensity", centre) == solution.turbulence_intensity[1, 1, 1] > 0


@pytest.fixture(scope="module")
def farm():
    places = [(500_000 + x, 6_000_000 + y) for x, y in (*PAIR, (800, 0))]
    return wakecfd.solve(
        site(places, first={"neighbour": True}, inflow={"turbulence_intensity": 0.06, "direction": 260})
    )


def test_a_farms_report_tells_neighbours_apart(farm, tmp_path):
    farm.save(tmp_path)
    html, own = html_of(tmp_path), farm.turbines[1].power + farm.turbines[2].power
    assert f"Without its 1 neighbour, the farm of 2 turbines gives {own / 1e6:.4g} MW" in html
    assert all(text in html for text in ("T1 (neighbour)", "Power (kW)", "Wind (m/s)", "TI (%)"))
    assert {"T1", "T3", "neighbours"} < set(words(html)) and "Swirl" not in html
    wakecfd.save_figures(tmp_path, "svg")
    (numbers,) = (tmp_path / "figures").glob("Deficit_at*.csv")
    east, north, deficit = np.array([list(row.values()) for row in rows_of(numbers)], float).T
    assert deficit == pytest.approx(farm.sample("deficit", np.transpose([east, north, 70 + 0 * east]), True), abs=1e-4)


def test_a_point_outside_is_named_in_the_users_coordinates_or_filled_in(farm):
    points = [[500_200, 6_000_000, 70], [400_000, 6_000_000, 70]]
    with pytest.raises(wakecfd.InputError, match=r"\(400000, 6000000, 70\) is outside .* corners, \(49\d{4}"):
        farm.sample("U", points, site=True)
    inside, outside = farm.sample("U", points, site=True, fill=np.nan)
    assert inside == pytest.approx(farm.sample("U", points[0], site=True)) and np.isnan(outside).all()


def test_exact_directions_keep_their_petals_and_their_efficiencies(tmp_path):
    rose, said = {"direction": [270, 285, 330], "width": 0, "speed": 8, "probability": [0.7, 0.2, 0.1]}, []
    data = energy(site(PAIR), rose, output=tmp_path, progress=lambda step: said.append(step.message))
    assert re.fullmatch(r"\[\d+\] .*: [\d.]{1,5} [kM]W, \d+ iterations", [text for text in said if text][-1])
    wakecfd.save_figures(tmp_path, "svg")
    (petals,) = (tmp_path / "figures").glob("Share_of*.csv")
    assert [(float(row["wind from (°)"]), float(row["time (%)"])) for row in rows_of(petals)] == [
        (270, 70),
        (285, 20),
        (330, 10),
    ]
    points = [
        float(row["farm efficiency"]) for row in rows_of(tmp_path / "figures" / "Farm_efficiency_by_direction.csv")
    ]
    assert np.dot(points, rose["probability"]) == pytest.approx(1 - data.wake_loss.item(), abs=1e-3)

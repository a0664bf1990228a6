import re
from dataclasses import replace

import numpy as np
import pytest
from svg_figures import images, parsed, reading, words

import wakecfd
from wakecfd._folders import CASES
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.report.run import run_report
from wakecfd.report.wake_maps import farm_maps, slices
from wakecfd.results.planes import hub_plane, swirl

pytestmark = pytest.mark.filterwarnings("error")

TUNNEL = {"domain": {"kind": "tunnel", "size": (6, 2, 2)}, "inflow": {"speed": 1}}
DISC = {"type": {"diameter": 1, "thrust_coefficient": 0.5}, "position": (5, 0), "hub_height": 1}


def iterated(case):
    """A report does not need a converged flow."""
    case.solver.max_iterations = 6
    try:
        return wakecfd.solve(case)
    except wakecfd.ConvergenceError as error:
        return error.solution


def sections(html):
    return re.findall("<h2>(.*)</h2>", html)


def farm(**overrides):
    turbines = [
        {"name": name, "type": "turbines/v80.yaml", "position": (500_000 + east, 6_000_000 + north)}
        for name, east, north in (("A", 0, 0), ("B", 0, 400), ("<C>", 300, 0))
    ]
    given = {"turbines": turbines, "profiles": [], "inflow.direction": 180, "grid.cells_per_diameter": 2}
    return iterated(wakecfd.load_case(CASES / "v80_single.yaml", given | overrides))


@pytest.fixture(scope="module")
def rotor():
    return iterated(wakecfd.load_case(CASES / "ntnu_bt1.yaml", {"grid.cells_per_diameter": 6}))


def test_a_rotor_has_every_section_and_its_measurements_are_scored(rotor):
    profile = rotor.profile("x3D")
    measured = Measurement("y_over_R", profile.position, {"deficit": profile.deficit + 0.125})
    html = run_report(replace(rotor, measured={"x3D": [measured]}, warnings=["mind <this>"]))
    assert sections(html) == [
        "Turbine loads",
        "Inflow",
        "Wake",
        "Swirl",
        "Profiles",
        "Blade loads",
        "Methods",
        "References",
        "Settings",
    ]
    assert '<td>x3D</td><td class="number">0.125</td>' in html
    assert "mind &lt;this&gt;" in html
    assert "This run did not converge" in html


def test_an_empty_laminar_tunnel_of_two_cells():
    solution = iterated(wakecfd.Case(**TUNNEL, grid={"cells": (2, 2, 2)}, turbulence={"model": "laminar"}))
    html = run_report(replace(solution, converged=True))
    assert sections(html) == ["Wake", "Methods", "References", "Settings"]
    assert "TKE" not in html
    assert "not converge" not in html


def test_no_swirl_is_shown_beyond_the_outlet():
    profiles = [{"name": "up", "distance": 0.5, "orientation": "vertical"}]
    solution = iterated(wakecfd.Case(**TUNNEL, grid={"cells": (6, 2, 2)}, turbines=[DISC], profiles=profiles))
    assert sections(run_report(solution))[:5] == ["Turbine loads", "Inflow", "Wake", "Profiles", "Methods"]


def test_a_stopped_farm_has_its_rows():
    html = run_report(farm(**{"inflow.speed": 2}))
    assert "The 3 turbines give 0 W" in html
    assert [text for text in words(html) if text.startswith("row of")] == ["row of A", "row of <C>"]


def test_a_farm_map_puts_the_wake_downwind_in_the_cases_coordinates():
    solution = farm()
    figure = parsed(farm_maps(hub_plane(solution), solution.frame, solution.turbines)[0].figure)
    levels, pixels = images(figure)[0]
    east, north = reading(figure, pixels[levels == levels.max()][:, None][-1, 0])
    assert abs(east - 500_000) < 40
    assert 6_000_400 < north < 6_000_700


def test_slices_show_the_field_to_true_scale(rotor):
    x, y, z = np.meshgrid(*rotor.centres, indexing="ij")
    linear = replace(rotor, k=100 * (20 + x + 10 * y - 2 * z), k_coherent=0 * x)
    figure = parsed(slices(linear, np.array([0, 0.2, 0.7]), horizontal=True)[1].figure)
    (above, places), (side, _), _ = images(figure)
    middles = [levels[len(levels) // 2, levels.shape[1] // 2] / 255 for levels in (above, side)]
    top = np.quantile(20 + x + 10 * y - 2 * 0.7, 0.997)
    assert middles == pytest.approx(np.array([20 + 5.575 - 1.4, 20 + 5.575 + 2 - 1.81]) / top, abs=0.01)
    width, height = places[-1, -1] - places[0, 0]
    assert -width / height == pytest.approx(11.15 / 2.71, rel=0.01)


def test_swirl_of_a_turning_body(rotor):
    turbine = rotor.turbine()
    _, y, z = (a - b for a, b in zip(np.meshgrid(*rotor.centres, indexing="ij"), turbine.hub, strict=True))
    plane = swirl(replace(rotor, U=np.stack([0 * y, -3 * z, 3 * y], axis=-1)), turbine, 2)
    radius = np.hypot(plane.y[:, None], plane.z) * turbine.diameter / 2
    assert plane.tangential[radius < 0.6] == pytest.approx(3 * radius[radius < 0.6])


def test_the_decay_of_the_empty_tunnel_is_drawn_beside_its_stations():
    stations = {"grid.cells_per_diameter": 4, "inflow.turbulence_stations": [[1.788, 0.1], [4.47, 0.05]]}
    html = run_report(iterated(wakecfd.load_case(CASES / "ntnu_bt3.yaml", stations)))
    assert "The length scale is 0.0192 m at x = 1.788 m" in html
    assert "10 % at T1, 5 % at T2" in html
    assert {"empty tunnel", "stated"} <= set(words(html))

"""However a rose is written, it is the same wind."""

import numpy as np
import pytest

from wakecfd.farm.sweep.plan import directions_for
from wakecfd.farm.sweep.summary import energy_in_rose, share_beyond
from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.site.rose import conditions_at, describe_rose, joint_probability

HEADER = "direction_deg,probability,weibull_a,weibull_k,ti"
GRID = np.arange(0.3, 360, 1.7)


def codes(rose):
    return [warning.code.partition(":")[0] for warning in rose.warnings]


def random_rows(random):
    """Sectors of which a few have no wind. North and its neighbours always have."""
    count = random.choice([8, 12, 16, 36, 72])
    shares = random.uniform(0.2, 1, count)
    shares[random.choice(np.arange(2, count - 1), count // 6, replace=False)] = 0
    columns = (shares / shares.sum(), *(random.uniform(*span, count) for span in ((6, 11), (1.5, 3), (0.04, 0.12))))
    return np.column_stack([np.arange(count) * 360 / count, *columns])


def shuffled(rows, random):
    return random.permutation(rows)


def without_zeros(rows, random):
    return rows[rows[:, 1] > 0]


def with_zeros_between(rows, random):
    return np.vstack([rows, (rows + np.array([180 / len(rows), 0, 0, 0, 0])) * [1, 0, 1, 1, 1]])


def north_in_two(rows, random):
    share = random.choice([0.5, 0.3])
    return np.vstack([rows[0] * [1, share, 1, 1, 1], rows[1:], [360, (1 - share) * rows[0, 1], *rows[0, 2:]]])


def north_repeated(rows, random):
    return np.vstack([rows, [360, *rows[0, 1:]]])


def one_halved(rows, random):
    index, quarter = random.integers(len(rows)), 90 / len(rows)
    halves = [[rows[index, 0] + side * quarter, rows[index, 1] / 2, *rows[index, 2:]] for side in (-1, 1)]
    return np.vstack([np.delete(rows, index, axis=0), halves])


def all_halved(rows, random):
    return np.vstack([(rows + np.array([side * 90 / len(rows), 0, 0, 0, 0])) * [1, 0.5, 1, 1, 1] for side in (-1, 1)])


def text_of(rows, header=HEADER):
    return "\n".join([header, *(",".join(map(repr, row)) for row in rows.tolist())])


def net_energy(rose):
    """Of a farm with narrow wakes, solved where the rose calls for."""
    solved = {wind: {8.0: np.array([1 - 0.4 * np.cos(np.radians(wind)) ** 40])} for wind in directions_for(rose)}
    energy, _ = energy_in_rose(rose, solved, lambda _, speeds: 2 * [np.minimum(speeds, 12)[:, None] ** 3])
    return energy.net.item()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "rewrite", [shuffled, without_zeros, with_zeros_between, north_in_two, north_repeated, one_halved, all_halved]
)
def test_another_way_to_write_a_rose_changes_nothing(write, rewrite, seed):
    rows = random_rows(random := np.random.default_rng(seed))
    rose, other = (read_wind_rose(write(text_of(each))) for each in (rows, rewrite(rows, random)))
    np.testing.assert_allclose(joint_probability(other, GRID)[1], joint_probability(rose, GRID)[1], atol=1e-12)
    assert directions_for(other) == directions_for(rose)
    assert net_energy(other) == pytest.approx(net_energy(rose), rel=1e-9)
    assert conditions_at(other, 1, 40) == conditions_at(rose, 1, 40)


@pytest.mark.parametrize("seed", range(4))
def test_turning_a_rose_turns_its_probability(write, seed):
    rows = random_rows(random := np.random.default_rng(seed))
    turn = random.uniform(0, 360)
    turned = np.column_stack([(rows[:, 0] + turn) % 360, rows[:, 1:]])
    rose, other = (read_wind_rose(write(text_of(each))) for each in (rows, turned))
    np.testing.assert_allclose(joint_probability(other, GRID + turn)[1], joint_probability(rose, GRID)[1], atol=1e-10)


@pytest.mark.parametrize(
    "text",
    [
        "wd,ws,f,width_deg,height_m\n0,8,0.4,20,50\n270,8,0.6,20,50\n",
        "# Height: 50 m\n# sector_width_deg = 20\nwd,ws,f\n0,8,0.4\n270,8,0.6\n",
        "Site: a hill\nHeight [m];50,0;\nWidth;20°;\nwd;ws;f\n0;8;0,4\n270;8;0,6\n",
        "from_deg,to_deg,ws_50m,weight\n350,10,8,40\n260,280,8,60\n",
        "wd,from,to,Speed 50 m,hours\n0,-10,10,8,3504\n270,260,280,8,5256\n",
    ],
)
def test_arcs_and_heights_can_be_stated(write, text):
    rose = read_wind_rose(write(text))
    assert (describe_rose(rose), rose.directions.tolist(), rose.warnings) == ("2 sectors of 20°, at 50 m", [0, 270], ())
    assert joint_probability(rose, [355, 5, 265, 275])[1][:, 0] == pytest.approx([0.2, 0.2, 0.3, 0.3])
    assert share_beyond(rose, np.array([0.0]), 5) == pytest.approx(0.8)


def test_halves_of_north_with_their_own_speeds_lie_side_by_side(write):
    rose = read_wind_rose(write("wd,f,A,k,width\n0,0.3,8,2,30\n360,0.7,10,2,30\n"))
    assert np.column_stack([rose.directions, rose.widths, rose.weibull_a]).tolist() == [[7.5, 15, 8], [352.5, 15, 10]]


def test_the_state_of_the_wind_by_sector(write):
    header = "# density: 1.1 kg/m3\nwd,ws,f,width,streamwise_turbulence_intensity,alpha,obukhov_length_m,z0\n"
    rose = read_wind_rose(write(f"{header}0,8,0.5,30,0.1,0.1,200,0.01\n30,8,0.5,30,0.05,0.2,-200,1\n"))
    assert list(vars(conditions_at(rose, 0)).values())[3:] == [1.1, 0.08, 0.1, 200, 0.01]
    assert list(vars(conditions_at(rose, 15, 5)).values())[3:] == [1.1, 0.06, 0.15, np.inf, 0.1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("wd,ws,f,width,veer_deg\n0,8,1,30,3\n", ["unused-column"]),
        ("wd,ws,f,width,remark\n0,8,1,30,3\n", []),
        ("wd,ws,f,width,ti\n0,6,0.5,30,0.12\n0,12,0.5,30,0.06\n", ["rose-by-speed"]),
        ("wd,ws,weight,width\n0,8,0.5,30\n", ["rose-total"]),
        ("# height: 60 or 80 m\nwd,ws,f,width\n0,8,1,30\n", ["header-line"]),
        ("wd,ws,f,width\n0,8,1,30\n-0.0,8,1,30\n", []),
    ],
)
def test_what_is_not_used_is_named(write, text, expected):
    assert codes(read_wind_rose(write(text))) == expected


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("wd,ws,f,width\n0,8,0.5,60\n30,8,0.5,60\n", "a.csv", "overlaps"),
        ("wd,ws,f,height\n0,8,0.5,60\n30,8,0.5,80\n", "a.csv", "several heights"),
        ("wd,ws,anteil\n0,8,0.5\n30,8,0.5\n", "a.csv", "If 'anteil' is it"),
        ("Mast\n55 8 90\n2 1 0\n50 50\n5 500 500\n10 500\n", "a.tab", "should have 3 numbers"),
        ("Atlas\n4 5 12\n0.0 0.03 0.1 0.4\n10 25 50 100 200\n", "a.lib", "The formats of a wind climate are: a FLORIS"),
        ("2 2 0 0 100\n", "a.wrg", "The formats of a wind climate are: a FLORIS"),
        (b"\0\0\x27\x0a\0\0\0\0\1", "a", "The formats of a wind climate are: a FLORIS"),
        (b"PK\3\4", "a.optireq", "an archive"),
        ("x,y\n0,0\n", "a.csv", "this is a table of positions, not a wind climate"),
        (b"\x89HDF cut short", "a.nc", "NetCDF file cannot be read"),
    ],
)
def test_refusals(write, refusal, text, name, words):
    assert words in str(refusal(read_wind_rose, write(text, name)))


def test_a_tab_files_factor_and_offset(write):
    rose = read_wind_rose(write("\r\n55,5 8,1 62,0\r\n2 0,5 15\r\n25 75\r\n2 0 30\r\n4 10 10\r\n", "mast.txt"))
    assert (rose.directions.tolist(), rose.speeds.tolist(), rose.height) == ([15, 195], [0.5, 1.5], 62)
    assert rose.speed_probability.tolist() == [[0, 1], [0.75, 0.25]]

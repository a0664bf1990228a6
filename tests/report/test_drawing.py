import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from svg_figures import corner, numbers, parsed, reading

from wakecfd.report.charts import line_chart
from wakecfd.report.drawing.scales import COLOURS, ColourMap, Scale
from wakecfd.results.plots import Plot, Series

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("scale", "labels"),
    [
        (Scale(-0.3, 0.3), ["−0.2", "0.0", "0.2"]),
        (Scale(10, 0), ["0", "2", "4", "6", "8", "10"]),
        (Scale(6_149_900, 6_151_100), ["6150000", "6150500", "6151000"]),
        (Scale(0, 4e-5), ["0", "1e−05", "2e−05", "3e−05", "4e−05"]),
        (Scale(0.008, 15, log=True), ["10⁻²", "10⁻¹", "10⁰", "10¹"]),
    ],
)
def test_ticks_are_round_numbers(scale, labels):
    assert list(scale.ticks(5).values()) == labels


@given(st.lists(st.floats(width=32), max_size=4), st.booleans())
def test_any_values_fit_on_a_scale_with_distinct_labels(values, log):
    scale = Scale.fitting(values, log=log)
    shown = scale.fraction([value for value in values if np.isfinite(value) and (value > 0 or not scale.log)])
    assert ((shown > 0) & (shown < 1)).all()
    assert len(set(scale.ticks(5).values())) == len(scale.ticks(5)) >= 2


def test_a_line_passes_through_its_values_and_breaks_at_a_gap():
    series = Series("", [1, 2, 3, 4, 5], [-30, 10, np.nan, 25, 20])
    figure = parsed(line_chart(Plot("", "x", "y", [series])).figure)
    path = figure.find(f".//{{*}}path[@stroke='{COLOURS[0]}']").get("d")
    drawn = [reading(figure, pixel) for pixel in numbers(path).reshape(-1, 2) + corner(figure.find("{*}svg"))]
    assert np.array(drawn) == pytest.approx(np.array([[1, -30], [2, 10], [4, 25], [5, 20]]), abs=0.05)
    assert path.count("M") == 2


@pytest.mark.parametrize("series", [[], [Series("", [], [])], [Series("", [1], [np.nan], "points")]])
def test_a_chart_may_have_nothing_to_show(series):
    assert b"nan" not in line_chart(Plot("", "x", "y", series, log_y=True)).figure.svg()


def test_a_hole_in_an_image_is_clear():
    image = Image.open(io.BytesIO(ColourMap(("#000000", "#ff0000"), 0, 1).png(np.array([[1, np.nan]]))))
    assert np.array(image)[0, :, [0, 3]].T.tolist() == [[255, 255], [0, 0]]


def test_colours_follow_the_ramp_and_stop_at_its_ends():
    colours = ColourMap(("#000000", "#ff0000"), 1, 6)
    assert colours.colours([0, 2, 6, 9]) == ["#000000", "#330000", "#ff0000", "#ff0000"]

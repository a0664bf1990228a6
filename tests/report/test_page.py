import pytest
from small_cases import python
from svg_figures import figures, texts

from wakecfd.report.charts import line_chart
from wakecfd.report.drawing.figure import Figure
from wakecfd.report.drawing.picture import Picture
from wakecfd.report.page import Badge, HtmlTable, Notice, Paragraph, Section, number, page
from wakecfd.results.plots import Plot, Series

pytestmark = pytest.mark.filterwarnings("error")

AWKWARD = "_<b>$\\frac{$ 風車"


def chart_page(label):
    series = [Series(label, [1, 2], [1, 20]), Series("other", [1, 2], [3, 0], "points")]
    return page("Chart", [Section("One", [line_chart(Plot(label, label, label, series, log_y=True))])])


def test_names_stay_text_everywhere_on_a_page():
    blocks = [
        AWKWARD,
        Paragraph(AWKWARD, AWKWARD),
        Notice(AWKWARD),
        HtmlTable([AWKWARD], [[AWKWARD], [Badge(AWKWARD)]], fold=AWKWARD),
    ]
    html = page(AWKWARD, [Section(AWKWARD, blocks)], facts=[AWKWARD], warnings=[AWKWARD])
    assert "<b>" not in html
    assert html.count("_&lt;b&gt;$\\frac{$ 風車") == 14


def test_a_figure_holds_its_title_its_labels_and_its_legend_as_text():
    html = chart_page(AWKWARD + "\x00\udc80")
    (figure,) = figures(html)
    assert texts(figure).count(AWKWARD + "\\x00\\udc80") == 4
    assert "other" in texts(figure) and "<b>" not in html


def test_a_long_title_and_a_long_legend_are_wrapped_and_lose_no_word():
    label = " ".join(f"word{n}" for n in range(30))
    (figure,) = figures(page("", [Section("", [line_chart(Plot(label, "x", "y", [Series(label, [1], [1])]))])]))
    lines = [text for text in texts(figure) if text and text.startswith("word")]
    assert " ".join(lines) == f"{label} {label}" and max(map(len, lines)) < 45


def test_a_page_holds_its_figures_and_leaves_out_empty_sections():
    html = page("Title", [Section("Empty", []), Section("Full", [Picture(Figure(200, 200), "")])])
    assert html.count('src="') == len(figures(html)) == 1
    assert "Empty" not in html


@pytest.mark.parametrize(
    ("value", "text"), [(0.123456, "0.1235"), (1234567.8, "1,234,568"), (-0.0, "0"), (-2, "−2"), (float("nan"), "–")]
)
def test_numbers(value, text):
    assert number(value) == text


def test_a_report_does_not_wait_for_matplotlib():
    script = "import sys, wakecfd.report.run; print('matplotlib' in sys.modules)"
    assert python("-c", script).stdout == "False\n"

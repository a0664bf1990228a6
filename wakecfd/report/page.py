"""One self-contained HTML page from words, tables and figures. Every string is shown as text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from jinja2 import Environment, StrictUndefined, Template

from wakecfd._units import prefix_for
from wakecfd._version import __version__
from wakecfd.report.drawing.figure import data_address
from wakecfd.report.drawing.numbers import packed
from wakecfd.report.drawing.picture import Picture

PAGE_WIDTH = 960  # CSS pixels. Printed on A4, a figure's text is then of 7 points
_MAX_OPEN_ROWS = 20


@dataclass(frozen=True)
class Badge:
    """A verdict, in a table's cell or under the page's title."""

    text: str
    tone: Literal["good", "bad", "plain"] = "plain"


Cell = str | float | Badge | None


@dataclass(frozen=True)
class HtmlTable:
    """Columns that hold a number are aligned right. A table with a `fold` is closed, under that label."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    fold: str = ""

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(cell, int | float) for cell in column) for column in zip(*self.rows, strict=True)]


def column_in(heading: str, unit: str, values: Sequence[float | None]) -> tuple[str, list[Cell]]:
    """A table's heading and cells, under the prefix that suits them."""
    factor, prefix = prefix_for(values)
    return f"{heading} ({prefix}{unit.replace(' ', chr(0xA0))})", [
        None if value is None else value / factor for value in values
    ]


def long_table(header: Sequence[str], rows: Sequence[Sequence[Cell]], fold: str) -> HtmlTable:
    """One that is closed only if it has many rows."""
    return HtmlTable(header, rows, fold if len(rows) > _MAX_OPEN_ROWS else "")


@dataclass(frozen=True)
class Paragraph:
    """One that begins with its `subject` in bold. Without a subject it is an entry in a list of references."""

    subject: str
    text: str


@dataclass(frozen=True)
class Notice:
    """A paragraph that must not be overlooked."""

    text: str


Block = str | Paragraph | Notice | HtmlTable | Picture


@dataclass(frozen=True)
class Section:
    """A string among the blocks is a paragraph. A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


def page(
    title: str,
    sections: Sequence[Section],
    *,
    facts: Sequence[str | Badge] = (),
    warnings: Sequence[str] = (),
) -> str:
    """`facts` stand in a line under the title, and `warnings` above the first section."""
    shown = [section for section in sections if section.blocks]
    html = _template().render(title=title, sections=shown, facts=facts, warnings=warnings, version=__version__)
    return html.encode(errors="replace").decode()  # a file's name can hold lone surrogates


def number(value: float) -> str:
    """Four significant digits, or a whole number with its thousands grouped."""
    if not math.isfinite(value):
        return "–"
    return (f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value + 0:.4g}").replace("-", "−")


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {
        "number": number,
        "address": lambda picture: data_address("svg+xml", picture.svg()),
        "packed": packed,
        "share": lambda picture: math.floor(1e4 * min(picture.figure.width / PAGE_WIDTH, 1)) / 100,
        "kind": lambda block: type(block).__name__,
    }
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))

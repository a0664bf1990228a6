"""A figure with all that it needs to stand alone: its title, its legend and its numbers."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree.ElementTree import Element

from wakecfd.report.drawing.figure import DIGIT, Figure, add, write
from wakecfd.report.drawing.numbers import Block

_LINE, _MARGIN = 18, 10  # CSS pixels
_SYMBOL = 28  # the width of a legend's sample, with the space after it
_LETTER = 0.92 * DIGIT  # on average


@dataclass(frozen=True)
class Key:
    """An entry of a legend."""

    label: str
    colour: str
    style: Literal["line", "points", "dashed", "area"] = "line"


@dataclass(frozen=True)
class Picture:
    """Pictures that follow one another share a row, as far as they fit into the page's width."""

    figure: Figure
    title: str
    legend: Sequence[Key] = ()
    numbers: Sequence[Block] = ()

    def svg(self) -> bytes:
        """The title stands above the figure, and the legend below it, where they hide no data."""
        width = self.figure.width
        title, rows = textwrap.wrap(self.title, _letters(width / 1.1)), _legend_rows(self.legend, width)
        top = _MARGIN / 2 + _LINE * len(title)
        whole = Figure(width, top + self.figure.height + _LINE * len(rows) + _MARGIN / 2)
        add(whole.root, "rect", width="100%", height="100%", fill="#ffffff")
        for n, line in enumerate(title):
            write(whole.root, line, width / 2, _MARGIN / 2 + _LINE * (n + 0.5)).set("font-weight", "bold")
        add(whole.root, "g", transform=f"translate(0 {top:g})").extend(self.figure.root)
        for n, row in enumerate(rows):
            x, y = (width - sum(map(_width, row))) / 2, top + self.figure.height + _LINE * (n + 0.5)
            for key in row:
                _sample(whole.root, key, x, y)
                write(whole.root, key.label, x + _SYMBOL, y, "start")
                x += _width(key)
        return whole.svg()


def _letters(width: float) -> int:
    return max(int((width - 2 * _MARGIN) / _LETTER), 8)


def _width(key: Key) -> float:
    return _SYMBOL + _LETTER * len(key.label) + 1.5 * _MARGIN


def _legend_rows(legend: Sequence[Key], width: float) -> list[list[Key]]:
    """A label that is too long for a row goes on in the next, without its sample."""
    rows: list[list[Key]] = []
    for key in legend:
        first, *rest = textwrap.wrap(key.label, _letters(width - _SYMBOL)) or [""]
        for part in (Key(first, key.colour, key.style), *(Key(line, "none") for line in rest)):
            if rest or not rows or sum(map(_width, rows[-1])) + _width(part) > width:
                rows.append([])
            rows[-1].append(part)
    return rows


def _sample(parent: Element, key: Key, x: float, y: float) -> None:
    if key.style == "points":
        add(parent, "circle", cx=x + 14, cy=y, r=3, fill="none", stroke=key.colour)
    elif key.style == "area":
        add(parent, "rect", x=x + 4, y=y - 5, width=18, height=10, fill=key.colour)
    else:
        dashes = "6 3" if key.style == "dashed" else "none"
        add(parent, "path", d=f"M{x:.1f} {y:.1f}h22", stroke=key.colour, stroke_width=2, stroke_dasharray=dashes)

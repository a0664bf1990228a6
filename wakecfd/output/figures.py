"""A report's figures as files of their own. They are taken from its page, so every kind of report has them."""

import base64
import re
from collections.abc import Iterator, Sequence
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from typing import Any, NamedTuple

from wakecfd._errors import InputError
from wakecfd.formats.files.writing import check_output_folder, file_stem, finish_replacing, replacing_set
from wakecfd.formats.tables.table import write_table
from wakecfd.output.files import reading_stored
from wakecfd.report.drawing.numbers import unpacked
from wakecfd.solver.progress import Callback, Progress

FORMATS = ("svg", "pdf", "png")
_PNG_SCALE = 3  # pixels to a CSS pixel: about 300 dots an inch
_LONGEST_NAME = 60


class _Stored(NamedTuple):
    title: str
    svg: bytes
    numbers: dict[str, list[Any]]


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.figures: list[_Stored] = []
        self._path, self._numbers = path, "[]"
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "figure" and "data-numbers" not in given:
            cause = "this report is from a version whose figures do not keep their numbers"
            raise InputError(cause, self._path, remedy="Write it again; for a run, wakecfd report does that.")
        if tag == "figure":
            self._numbers = given["data-numbers"]
        elif tag == "img":
            svg = base64.b64decode(given["src"].partition(",")[2])
            if re.search(rb"""<[^>]*href\s*=\s*["'](?!data:)""", svg):  # the converter would open it
                raise ValueError("a figure refers to something outside itself")
            self.figures.append(_Stored(given["alt"], svg, unpacked(self._numbers)))


def write_figures(folder: Path, formats: Sequence[str], output: Path, force: bool, progress: Callback) -> list[Path]:
    finish_replacing(folder)
    with reading_stored(folder / "report.html", "Give a folder of results.") as path:
        stored = _Page(path).figures
    figures = dict(zip(_stems([figure.title for figure in stored]), stored, strict=True))
    names = [f"{stem}.{kind}" for stem in figures for kind in (*formats, "csv")]
    check_output_folder(output, names, force)
    with replacing_set(output, protected=() if force else names) as new:
        for count, (stem, figure) in enumerate(figures.items(), 1):
            progress(Progress("drawing", message=f"[{count}/{len(figures)}] {stem}"))
            write_table(new / f"{stem}.csv", figure.numbers)
            for kind in formats:
                (new / f"{stem}.{kind}").write_bytes(_converted(figure.svg, kind))
    return [output / name for name in names]


def _stems(titles: Sequence[str]) -> Iterator[str]:
    """The titles' words, with a count where they repeat."""
    seen = set()
    for title in titles:
        stem = words = file_stem("_".join(re.findall(r"\w+(?:\.\d\w*)?", title))[:_LONGEST_NAME].strip("_") or "figure")
        repeats = 1
        while stem.casefold() in seen:
            repeats += 1
            stem = f"{words}_{repeats}"
        seen.add(stem.casefold())
        yield stem


def _converted(svg: bytes, kind: str) -> bytes:
    if kind == "svg":
        return svg
    converter = _converter()
    return converter.svg_to_pdf(svg.decode()) if kind == "pdf" else converter.svg_to_png(svg.decode(), _PNG_SCALE)


@cache
def _converter() -> Any:
    """With matplotlib's fonts, which have the signs that a bare system's may lack."""
    import matplotlib
    import vl_convert

    vl_convert.register_font_directory(str(Path(matplotlib.get_data_path()) / "fonts" / "ttf"))
    return vl_convert

"""Polars from any file that we know, and from tables with a header: ours, airfoiltools' and CACTUS's."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd.formats.airfoils import programs
from wakecfd.formats.airfoils.rows import make_airfoil, make_polar
from wakecfd.formats.files.text import read_text, reading_once
from wakecfd.formats.recognise import Content, Format, naming_formats, recognise
from wakecfd.formats.tables.columns import ANGLE, Column, decimal_marks, local_number
from wakecfd.formats.tables.table import Table, parse_table
from wakecfd.plausibility.polar import angles_are_in_radians
from wakecfd.rotor.airfoil.polar import Airfoil, Polar

_PARSERS: dict[Format | None, Callable[[str, Path], list[Polar]]] = {
    Format.AERODYN15_POLAR: programs.parse_aerodyn15_polar,
    Format.AERODYN13_POLAR: programs.parse_aerodyn13_polar,
    Format.QBLADE_POLAR: programs.parse_qblade_polar,
    Format.XFOIL: programs.parse_xfoil,
}
_COLUMNS = (
    Column("alpha", ("aoa", "α", "alfa", "angle of attack", "angle"), ANGLE),
    Column("cl", ("lift coefficient", "lift")),
    Column("cd", ("drag coefficient", "drag")),
    Column("reynolds", ("re", "reynolds number"), {"million": 1e6, "millions": 1e6}, required=False),
)
_IGNORABLE = ("cm", "moment", "cdp", "cp min", "cpmin", "pressure", "xtr", "transition", "confidence")
_STATED_REYNOLDS = re.compile(
    r"""(?ix) ^[\s#"]* (?:reynolds(?:[ ]number)?|re) [\s"]*[:=,;\t][\s"]* (\d(?:[\d.,]*\d)?(?:e[-+]?\d+)?) [\s,;"]*$"""
)


@reading_once()
def read_airfoil(paths: Path | str | Sequence[Path | str], name: str | None = None) -> Airfoil:
    """The polars of one file or of several, as one airfoil. Its name is by default that of the first file."""
    files = [Path(paths)] if isinstance(paths, Path | str) else [Path(path) for path in paths]
    if not files:
        raise InputError("an airfoil needs a polar", remedy="Name at least one file.")
    return make_airfoil(name or files[0].stem, [(polar, file) for file in files for polar in _read_polars(file)])


def polar_columns(airfoil: Airfoil) -> dict[str, Array]:
    """The table of an airfoil's polars: reynolds (if it is known), alpha_deg, cl and cd."""
    alpha, cl, cd = np.hstack([[polar.alpha, polar.cl, polar.cd] for polar in airfoil.polars])
    reynolds = np.array([polar.reynolds for polar in airfoil.polars for _ in polar.alpha])
    return ({"reynolds": reynolds} if reynolds[0] else {}) | {"alpha_deg": alpha, "cl": cl, "cd": cd}


def _read_polars(path: Path) -> list[Polar]:
    text = read_text(path)
    with naming_formats(path, Content.POLAR):
        return _PARSERS.get(recognise(path, Content.POLAR), _parse_tables)(text, path)


def _parse_tables(text: str, path: Path) -> list[Polar]:
    """One table, or several that each follow a line such as `Reynolds Number: 4e4`."""
    lines = text.split("\n")
    starts = [index for index, line in enumerate(lines) if _STATED_REYNOLDS.match(line[:200])]
    polars = []
    for start, end in pairwise([0, *starts[1:], len(lines)]):
        table = parse_table(lines[start:end], path, _COLUMNS, start + 1, _IGNORABLE)
        if "reynolds" in table:
            for reynolds in np.unique(table["reynolds"]):
                polars.append(_polar(table.take(np.flatnonzero(table["reynolds"] == reynolds).tolist()), reynolds))
        else:
            polars.append(_polar(table, _stated_reynolds(table.preamble, path, start + 1)))
    return polars


def _stated_reynolds(lines: Sequence[str], path: Path, first_line: int) -> float | None:
    for number, line in enumerate(lines, first_line):
        if match := _STATED_REYNOLDS.match(line[:200]):
            # No polar is taken at a Reynolds number of 500.000, so a doubtful mark groups thousands.
            mark = next(iter(decimal_marks([match[1]])), "," if "." in match[1] else ".")
            if (reynolds := local_number(match[1], mark)) is None:
                raise InputError(f"{match[1]} is not a finite number", path, number, "reynolds", "Correct it.")
            return reynolds
    return None


def _polar(table: Table, reynolds: float | None) -> Polar:
    rows = np.column_stack([table["alpha"], table["cl"], table["cd"]])
    polar = make_polar(rows, table.lines, None if reynolds is None else float(reynolds), table.path)
    if "alpha" not in table.units and angles_are_in_radians(polar):
        cause = f"the angles run from {polar.alpha[0]:g} to {polar.alpha[-1]:g}, which suggests radians, not degrees"
        raise table.error(cause, "alpha", "Name the column alpha_rad or alpha_deg.")
    return replace(polar, warnings=table.warnings)

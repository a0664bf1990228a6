"""The columns that wind roses and time series have in common."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import quoted
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.tables.columns import (
    DENSITY,
    FRACTION,
    LENGTH,
    Column,
    is_ambiguous,
    local_number,
    plain_number,
    with_means,
)
from wakecfd.formats.tables.structure import SUMMARIES
from wakecfd.formats.tables.table import split_unit
from wakecfd.formats.turbines.curves import WIND_SPEED

_POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS)}
TOTALS = (*SUMMARIES, "all", "allsectors", "overall")  # as the labels of a rose's rows and columns
_END = r"(-?\d+(?:[.,]\d+)?) ?(?:°|º|deg)?"
_SPAN = re.compile(rf"[\[(]?([<>]?)=? ?{_END}(?: ?(?:-|–|—|to|\.\.\.?|…) ?{_END})?[+\])]?")
_SETTING = re.compile(r"""[\s#",;]*([^:=,;\t"]{2,60}?)"?\s*[:=,;\t][\s,;"]*(.*?)[\s,;"]*""")


_SPEEDS = with_means("wind speed", "speed", "ws", "spd", "wspd")
_MEANS = tuple(f"{mean} {name}" for mean in ("mean", "average", "avg") for name in ("wind speed", "speed", "ws"))
SPEED_COLUMN = replace(
    WIND_SPEED,
    name="speed",
    aliases=("wind", *WIND_SPEED.aliases, *_SPEEDS, "wind speeds", *_MEANS),
    at_height=True,
)
_SHARES = ("frequency", "sector probability", "sector frequency", "freq", "freq val", "frequencies", "prob", "share")
PROBABILITY = Column("probability", (*_SHARES, "f", "p"), FRACTION, required=False)
WEIGHT = Column("weight", ("weights", "count", "counts", "hours", "occurrences"), FRACTION, required=False)
TOTAL = Column("turbulence_intensity", (), FRACTION, required=False, blanks=True)
STREAMWISE = replace(TOTAL, name="streamwise_turbulence_intensity", aliases=("streamwise ti", "ti u", "iu"))
STATE = (
    Column("height", ("reference height", "measurement height", "hub height", "h ref"), LENGTH, required=False),
    Column("density", ("air density", "rho"), DENSITY, required=False, blanks=True),
    Column("shear_exponent", ("shear", "wind shear", "alpha"), required=False, blanks=True),
    Column("obukhov_length", ("monin obukhov length", "lmo", "mol", "l"), LENGTH, required=False, blanks=True),
    Column("roughness_length", ("roughness", "z0"), LENGTH, required=False, blanks=True),
)


def span_in(label: str) -> tuple[float, float] | None:
    """The ends of a label such as `345–15°`, `4 to 5` or `>25`. A single number, or a compass point, is both."""
    if label.upper() in COMPASS:
        return COMPASS[label.upper()], COMPASS[label.upper()]
    if (number := plain_number(label)) is not None:
        return (number, number) if abs(number) < 1e6 else None
    if not (match := _SPAN.fullmatch(label)):
        return None
    first, last = (float(number.replace(",", ".")) for number in (match[2], match[3] or match[2]))
    return 0.0 if match[1] == "<" else first, last


def arc_between(start: Array, end: Array) -> tuple[Array, Array]:
    """The middle and the width of a sector, clockwise, in degrees."""
    widths = np.where(np.abs(end - start) == 360, 360, (end - start) % 360)
    return np.round(start + widths / 2, 9) % 360, widths


def goes_round(labels: Array) -> bool:
    """Are these the equal sectors of a whole circle? Each label has its two ends."""
    if len(labels) < 4:
        return False
    middles = np.sort(arc_between(*labels.T)[0])
    return np.allclose(np.diff(middles, append=middles[0] + 360), 360 / len(labels), atol=1.01)


def suggests_other_angles(directions: Array) -> str | None:
    """Why directions that state no unit cannot be in degrees, if they cannot."""
    if np.any((directions > 72) & (directions <= 360)):
        return None
    directions = directions[np.abs(directions) <= 360.001]
    if (count := len(np.unique(directions))) > 1 and np.abs(directions).max() <= max(2 * np.pi, min(count, 72)):
        return f"no direction is above {directions.max():g}, which suggests radians or sector numbers, not degrees"
    return None


def header_values(
    preamble: Sequence[str], columns: Sequence[Column], path: Path
) -> tuple[dict[str, dict[float, int]], list[CodedWarning]]:
    """The values that lines above a header give for these columns, each with the number of its line."""
    values, warnings = dict[str, dict[float, int]](), []
    for number, line in enumerate(preamble, 1):
        for setting in re.split(r"\s+(?=[\w-]+=)", line[:300]) if line.count("=") > 1 else [line[:300]]:
            name, text = match.groups() if (match := _SETTING.fullmatch(setting)) else ("", "")
            for column in columns:
                if not ((found := column.match(name)) and re.search(r"\d", text)):
                    continue
                if (value := _value(column, text, found[1])) is not None:
                    values.setdefault(column.name, {}).setdefault(value, number)
                    continue
                said = f"{quoted(text)} is not used as the {column.name}; give one number and a unit"
                warnings.append(CodedWarning(f"header-line:{column.name}", f"{path}, line {number}: {said}"))
    return values, warnings


def _value(column: Column, text: str, name_unit: str) -> float | None:
    digits, unit = split_unit(text)
    unit = unit or name_unit
    value = None if "," in digits and is_ambiguous(digits) else local_number(digits, "," if "," in digits else ".")
    return None if value is None or (unit and unit not in column.units) else value * column.units.get(unit, 1.0)

"""What a table's columns may be called, which unused ones could matter, and how their numbers may be spelled."""

import math
import re
import unicodedata
from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from wakecfd._errors import quoted
from wakecfd._units import FOOT, KM_PER_HOUR, KNOT, MILE_PER_HOUR
from wakecfd._warnings import CodedWarning

# Units as `normalised` spells them, and the factor that takes each to SI or to degrees.
LENGTH = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": FOOT, "feet": FOOT, "in": 0.0254, "inch": 0.0254}
LENGTH |= dict.fromkeys(("metre", "metres", "meter", "meters"), 1.0)
ANGLE = dict.fromkeys(("deg", "degree", "degrees"), 1.0) | dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi)
SPEED = {"ms": 1.0, "ms1": 1.0, "mps": 1.0, "kmh": KM_PER_HOUR, "kph": KM_PER_HOUR, "mph": MILE_PER_HOUR}
SPEED |= dict.fromkeys(("kn", "kt", "kts", "knots"), KNOT)
POWER = {"w": 1.0, "kw": 1e3, "mw": 1e6}
DENSITY = {"kgm3": 1.0}
FRACTION = {"percent": 0.01, "pct": 0.01, "fraction": 1.0}

_BRACKETS = re.compile(r"([^\[(]*)[\[(](.*)[\])]\s*")
_HEIGHT = re.compile(r"(?i)(?:@|(?<![a-z])at)?[\s_]*(?<![\d.])(\d{1,3}(?:\.\d+)?)(?![\d.])(?: ?m(?![a-z/]))?")
_PLAIN = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}([{mark}][0-9]{{3}})+") for mark in (".", ",", " '’")}
_UNITS = {*LENGTH, *ANGLE, *SPEED, *POWER, *FRACTION, *DENSITY, "rpm", "nm", "knm", "pa", "hpa", "degc"} - {"in"}
_QUANTITIES = re.compile(
    r"height|elev|altitude|terrain|slope|diam|radius|power|rated|rating|capacity|thrust|torque|speed|veloc|direction"
    r"|yaw|tilt|pitch|cone|twist|chord|sweep|bend|offset|angle|turbulen|shear|veer|stabil|obukhov|rough|densit"
    r"|temperat|pressure|weibull|probab|freq|weight|sector|curtail|derat|limit|setpoint|availab|efficien|loss"
    r"|operat|running|stop|status|flag|quality|valid|reynolds|cutin|cutout|factor|multipl|coriolis|inversion"
)
_SYMBOLS = {"ti", "ws", "wd", "spd", "dir", "rho", "tsr", "ct", "cp", "hh", "rd", "d", "z", "z0", "tke", "mol", "std"}
_SYMBOLS |= {"sigma", "alpha", "qc", "mode", "mach", "temp"}


@dataclass(frozen=True, eq=False)
class Column:
    """A column to look for. `aliases` are other headings, best first; any heading may end in one of the `units`."""

    name: str
    aliases: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    required: bool = True
    text: bool = False
    blanks: bool = False  # may cells be empty? They become NaN, or "" in text
    at_height: bool = False  # may the heading hold a height, as `ws_100m` does? The highest is then the best
    spell_checked: bool = True  # is a heading refused if it nearly names this column?

    @cached_property
    def stems(self) -> list[str]:
        return [normalised(name) for name in (self.name, *self.aliases)]

    def match(self, heading: str) -> tuple[int, str] | None:
        """The rank of the name that a heading uses, and its unit: "" if it has none, and perhaps an unknown one."""
        if self.at_height and (height := height_in(heading)) and (plain := self.match(_HEIGHT.sub(" ", heading, 1))):
            return plain[0] + round(1e6 - 100 * height), plain[1]
        name, bracketed = _parts(heading)
        for rank, stem in enumerate(self.stems):
            if not name.startswith(stem):
                continue
            suffix = name[len(stem) :]
            suffix = suffix if suffix in self.units else suffix.removeprefix("in")
            if not suffix:
                return rank, bracketed
            if suffix in self.units:
                agree = not bracketed or self.units.get(bracketed) == self.units[suffix]
                return rank, suffix if agree else f"{suffix} or {bracketed}"
        return None


@dataclass(frozen=True, eq=False)
class NamedColumn(Column):
    """One whose `heading` or `unit` the user has given. `taken` are the headings that they gave to any column."""

    heading: str | None = None
    unit: str | None = None
    taken: Collection[str] = ()

    def match(self, heading: str) -> tuple[int, str] | None:
        if not (is_called(heading, self.heading) if self.heading else self._is_free(heading)):
            return None
        found = super().match(heading) or ((0, _parts(heading)[1]) if self.heading else None)
        return found and (found[0], self.unit or found[1])

    def _is_free(self, heading: str) -> bool:
        return not any(is_called(heading, other) for other in self.taken)


def with_means(*names: str) -> tuple[str, ...]:
    """As loggers head the mean of ten minutes."""
    return (*names, *(f"{name} {mean}" for name in names for mean in ("avg", "mean")))


# The columns by which a table is known for a layout or for a wind climate.
POSITION = (
    Column("x", ("easting", "east", "utm x", "x utm", "utm easting", "layout x", "turbine x"), LENGTH | ANGLE),
    Column("y", ("northing", "north", "utm y", "y utm", "utm northing", "layout y", "turbine y"), LENGTH | ANGLE),
)
_IN_DEGREES = dict.fromkeys((*(f"{unit}{side}" for unit in ("", "deg") for side in "nesw"), "deg", "dd", "wgs84"), 1.0)
LATITUDE = Column("latitude", ("lat", "turbine latitude"), _IN_DEGREES, text=True)
LONGITUDE = Column("longitude", ("lon", "long", "lng", "turbine longitude"), _IN_DEGREES, text=True)
_DIRECTIONS = with_means("wind direction", "direction", "wd", "dir", "wind dir", "wdir")
DIRECTION = Column("direction", (*_DIRECTIONS, "wind directions", "sector"), ANGLE, at_height=True)
EDGES = (
    Column("from", ("sector from", "direction from", "sector start", "start"), ANGLE),
    Column("to", ("sector to", "direction to", "sector end", "end"), ANGLE),
)


def height_in(heading: str) -> float | None:
    """The height (m) in a heading such as `Speed 80 m` or `ws100`. A small bare number counts a sensor instead."""
    match = _HEIGHT.search(heading)
    return float(match[1]) if match and (float(match[1]) >= 10 or match[0][-1] in "mM") else None


@lru_cache(maxsize=1024)
def _parts(heading: str) -> tuple[str, str]:
    """A heading's name and the unit in its brackets, both normalised."""
    match = _BRACKETS.fullmatch(heading)
    name, unit = (normalised(match[1]), normalised(match[2])) if match else (normalised(heading), "")
    return name, "" if unit in ("1", "dimensionless") else unit


def normalised(heading: str) -> str:
    """A heading without case, spaces or punctuation: `y / R` and `y_over_R` are both `yr`."""
    heading = unicodedata.normalize("NFKC", heading.replace("º", "°")).casefold()
    heading = heading.replace("°", " deg ").replace("%", " percent ")
    return "".join(word for word in re.split(r"[\W_]+", heading) if word != "over")


def is_called(heading: str, given: str) -> bool:
    """Whether the user means this heading. They may leave out its spaces, and the unit in its brackets."""
    heading, given = ("".join(unicodedata.normalize("NFKC", text).split()) for text in (heading, given))
    return given in (heading, re.sub(r"(?<=[^/])[\[(].*[\])]$", "", heading))


def plain_number(text: str) -> float | None:
    """A finite number as programs write it, Fortran included; None for anything else."""
    if not _PLAIN.fullmatch(text):
        return None
    value = float(text.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell proves to be in use: `0,5` proves the comma, `1,500` proves nothing."""
    marks = set()
    for cell in cells:
        last = max(".,", key=cell.rfind)
        if last in cell and cell.count(last) > 1:
            marks.add("," if last == "." else ".")
        elif last in cell and not _GROUPED[last].fullmatch(cell):
            marks.add(last)
    return marks


def is_ambiguous(cell: str) -> bool:
    """Could the one mark in this number be either a decimal mark or a thousands separator?"""
    return cell.count(".") + cell.count(",") == 1 and any(_GROUPED[mark].fullmatch(cell) for mark in ".,")


def local_number(cell: str, mark: str) -> float | None:
    """A number as a spreadsheet writes it, with this decimal mark and perhaps with grouped thousands."""
    whole, point, fraction = cell.partition(mark)
    for separators, pattern in _GROUPED.items():
        if separators != mark and pattern.fullmatch(whole):
            whole = re.sub(f"[{separators}]", "", whole)
    if mark == "," and "." in whole:
        return None
    return plain_number(f"{whole}.{fraction}" if point else whole)


def looks_physical(heading: str, ignorable: Iterable[str] = ()) -> bool:
    """Does it end in a unit, or name a quantity? One that holds any of the `ignorable` names does not count."""
    words = _words(heading)
    if any(f" {' '.join(_words(name))} " in f" {' '.join(words)} " for name in ignorable):
        return False
    has_unit = any("".join(words[-count:]) in _UNITS for count in (1, 2) if len(words) > count)
    symbols = {form for word in words for form in (word, word.rstrip("0123456789"))}
    return has_unit or bool(_QUANTITIES.search(normalised(heading))) or not _SYMBOLS.isdisjoint(symbols)


def _words(heading: str) -> list[str]:
    return [word for part in re.split(r"[^\w%°]+|_", heading) if (word := normalised(part))]


def unused_keys(path: Path, keys: Iterable[str], known: Container[str]) -> list[CodedWarning]:
    """A warning for each key of a farm's file that we do not know, and that looks physical."""
    unused = (key for key in keys if key not in known and looks_physical(key))
    return [CodedWarning(f"unused-key:{key}", f"{path}: the key {quoted(key)} is not used") for key in unused]

"""A laboratory's headings, such as `y [mm]`, `U/U∞`, `u′u′ (m²/s²)` or `Cp_err`, read as a name and a unit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from wakecfd.formats.tables.columns import FRACTION, Column, NamedColumn, is_called, normalised

UNCERTAINTY = "_uncertainty"  # ends the name of a column that holds another's
RELATIVE = ("d", "r", "uinf", "uinf2", "uinfpercent", "u", "u2", "upercent")  # units whose size a case gives

_LONGEST = 40  # characters in a name
_FREE_STREAM = r"[uv][\s_]*(?:inf|infty|infinity|ref|0|o|hub|h|free)"
_ERROR = "(?:uncertainty|uncert|unc|error|err|ci95|ci)"
_BRACKETED = re.compile(r"(.*?[^\s/(\[])\s*[\[(](.*)[\])]")
_OVER = re.compile(r"\s*/\s*|[\s_]over[\s_]")
_DEFICIT = re.compile(rf"^(1\s*-\s*u|\(\s*{_FREE_STREAM}\s*-\s*u\s*\))\s*/\s*{_FREE_STREAM}(?![a-z])")
_SIGNS = {"∞": " inf", "′": "'", "’": "'", "'": " prime ", "−": "-", "±": " err ", "+/-": " err ", "δ": "delta "}


@dataclass(frozen=True, eq=False)
class LabColumn(NamedColumn):
    required: bool = False
    blanks: bool = True
    spell_checked: bool = False  # every column that is not used is named instead

    @cached_property
    def stems(self) -> list[str]:
        return [_name(name) for name in (self.name, *self.aliases)]

    def match(self, heading: str) -> tuple[int, str] | None:
        if self.heading is None and not self._is_free(heading):
            return None
        whole, *split = _readings(heading)
        readings = [(name, unit) for name, unit in split if unit in self.units] + [whole]
        if self.heading is not None:
            return (0, self.unit or readings[0][1]) if is_called(heading, self.heading) else None
        for name, unit in readings:
            if name in self.stems:
                # Of two columns that differ only in their units, a relative one needs less from the case.
                by_unit = [*RELATIVE, *self.units, unit].index(unit)
                return 100 * self.stems.index(name) + by_unit, self.unit or unit
        return None


def with_uncertainties(*columns: LabColumn) -> Iterator[LabColumn]:
    """Each column, and then that of its uncertainty, which may also be a share of each value."""
    for column in columns:
        aliases = tuple(alias for stem in column.stems for alias in (f"{stem} err", f"err {stem}"))
        yield from (column, LabColumn(column.name + UNCERTAINTY, aliases, {**column.units, **FRACTION}))


def unit_of(text: str) -> str:
    """As a column's `units` spell it."""
    unit = re.sub(rf"^{_FREE_STREAM}(?=(2|percent)?$)", "uinf", normalised(_spelt_out(text)))
    return {"1": "", "dimensionless": "", "diameters": "d", "radii": "r"}.get(unit, unit)


def name_in(heading: str) -> str:
    """As a column's `stems` spell it."""
    return _readings(heading)[0][0]


def likely_column(heading: str, columns: Iterable[Column]) -> str | None:
    """The name of the one that the most of a heading's first words would name, as U for `U_3D`."""
    words, names = re.findall(r"[^\W\d_]+", _spelt_out(heading)), {s: c.name for c in columns for s in c.stems}
    starts = (_name(" ".join(words[:count])) for count in range(len(words), 0, -1))
    return next((names[start] for start in starts if start in names), None)


@lru_cache(maxsize=1024)
def _readings(heading: str) -> list[tuple[str, str]]:
    """Names with their units. The first has the unit in brackets or under a stroke; the others take its end for one."""
    text, stated = _DEFICIT.sub("deficit", _spelt_out(heading)), ""
    if bracketed := _BRACKETED.fullmatch(text):
        text, stated = bracketed[1], unit_of(bracketed[2])
    value, errors = re.subn(rf"[\s_]+{_ERROR}$", "", text)
    name, divisor, *_ = *_OVER.split(value, 1), ""
    found, joined = [(_name(name) + ("err" if errors else ""), unit_of(divisor))], normalised(text)
    for cut in range(1, min(len(joined), _LONGEST)):
        if (unit := unit_of(joined[cut:])) not in ("", "u"):  # run together, uu is a stress and not U over U
            found.append((_name(joined[:cut].removesuffix("in")), unit))
    return [(name, unit if unit == stated else unit + stated) for name, unit in found]


def _name(text: str) -> str:
    return re.sub(f"^{_ERROR}|{_ERROR}$", "err", normalised(_spelt_out(text)))


def _spelt_out(text: str) -> str:
    """With words for the signs that `normalised` would drop: u′ is not U."""
    text = unicodedata.normalize("NFKC", text).casefold()
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    return text.strip()

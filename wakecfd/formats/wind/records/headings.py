"""A logger's headings, such as `Spd80mNStd` or `Ch2_Anem_90.00m_W_Avg_m/s`, read word by word.

A heading names a quantity only if every word of it is known. `Rotor speed` and `ws_bft` name none.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from wakecfd.formats.tables.columns import LENGTH, normalised
from wakecfd.formats.wind.columns import COMPASS, STATE
from wakecfd.formats.wind.records.units import UNITS, agreed, is_unit, unit_of
from wakecfd.formats.wind.schema import EAST, FLAG, NORTH, TIME, VALID
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, STD, STREAMWISE, TEMPERATURE, TOTAL

QUALITY, NEEDLESS, DOWNWIND = "quality", "needless", "downwind"  # the last is where the wind blows to
PARTS = ("year", "month", "day", "hour", "minute", "second")

_WORDS = {
    SPEED: "speed speeds spd ws wspd wsp hws anem anemo anemometer velocity vel",
    DIRECTION: "direction directions dir wd wdir vane sector",
    EAST: "u eastward zonal",
    NORTH: "v northward meridional",
    STD: "std sd stdev stddev sdev sigma dev deviation standard dispersion",
    STREAMWISE: "ti iu streamwise intensities",
    TOTAL: "turbulence intensity",
    TEMPERATURE: "temperature temp tmp atmp ta t tc dry bulb",
    PRESSURE: "pressure press pres prs baro barometric barometer bp p ps sp psfc",
    NEEDLESS: "min minimum max maximum gust gusts gst peak battery batt humidity rh lat latitude lon longitude",
    DOWNWIND: "to toward towards",
    "wind": "wind",
    "": "avg av ave average mean at in from of air ambient ext external surface station horizontal horiz "
    "component ch channel sensor boom mast analog smp wvt agl",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_SPELLINGS = {spelling for units in UNITS.values() for unit in units for spelling in unit.spellings.split()}
_GLUED = re.compile("|".join(sorted((word for word in {*_MEANINGS, *_SPELLINGS} if word[1:]), key=len, reverse=True)))
_QUANTITIES = {
    **{frozenset([name]): name for name in (SPEED, DIRECTION, EAST, NORTH, STD, STREAMWISE, TEMPERATURE, PRESSURE)},
    **{frozenset([SPEED, name]): name for name in (EAST, NORTH, STD, STREAMWISE)},
    **{frozenset([STREAMWISE, name]): STREAMWISE for name in (TOTAL, EAST)},
    **{frozenset([STD, name]): NEEDLESS for name in (DIRECTION, NORTH, TEMPERATURE, PRESSURE)},
    frozenset([TOTAL]): TOTAL,
    frozenset([STD, EAST]): STD,
    frozenset([DIRECTION, DOWNWIND]): DOWNWIND,
}
# The last of these words in a heading tells which number marks a good row.
_FLAGS = dict.fromkeys(("flag", "flags", "flagged", "invalid", "bad", "error", "exclude", "excluded"), FLAG)
_FLAGS |= dict.fromkeys(("icing", "iced"), FLAG) | dict.fromkeys(("valid", "ok", "good"), VALID)
_TIMES = dict.fromkeys(("t", "yyyymmdd", "hhmm", "utc", "epoch"), TIME) | {"doy": "day", "dayofyear": "day"}
for _part, _others in zip(PARTS, ("yr yy yyyy", "mo mon mm", "dd dy", "hh hr", "min mn mi", "sec ss"), strict=True):
    _TIMES |= dict.fromkeys((_part, *_others.split()), _part)
_HINTS = {DIRECTION: r"dir|richt|retn|drct|^wr|^dd?$", SPEED: r"spe?e?d|^ws|vel|geschw|vitesse|hastigh|knt|^ff?$|^wg"}

_AT_HEIGHT = re.compile(
    r"(?i)(?<![\d.])([1-9]\d{0,2}(?:\.\d+)?)[ _]?(met[er]{2}s?|m(?!/|p[hs]|in|ax|ean)|ft(?!/)|feet)"
)
_BARE_HEIGHT = re.compile(r"(?i)(?<![\d.])(?<!ch)(?<!ch[ _])(?<!channel.)([1-9]\d\d?(?:\.\d+)?)(?![\d.]|[^\[(]*[\])])")
_PERIOD = re.compile(r"(?i)(?<![\d.])(10|15|30|60)[ -]?min(utes?)?(?![a-z])")
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")


@dataclass(frozen=True)
class Heading:
    """`quantity` is "" if it is not certain, and `hint` is then what it may be. `unit` is as written, known or not."""

    text: str
    quantity: str = ""
    height: float | None = None
    unit: str = ""
    boom: str = ""
    hint: str = ""


@lru_cache(maxsize=4096)
def heading_of(text: str, statistic: str = "") -> Heading:
    """A `statistic`, such as Std, may stand in a row under the heading."""
    name, height = _without_height(_PERIOD.sub(" ", unicodedata.normalize("NFKC", text[:200].replace("º", "°"))))
    units = [each for each in _BRACKETS.findall(name) if is_unit(each) or not all(map(_is_known, _words(each)))]
    for unit in units:
        name = re.sub(rf"[\[(]{re.escape(unit)}[\])]", " ", name)
    heading, words = Heading(text, height=height, unit="".join(units[-1:])), _words(name)
    if kind := _kind_of_time(normalised(text), words, heading) or _kind_of_flag(words, heading.unit):
        return replace(heading, quantity=kind, height=None)
    for column in STATE:
        if found := column.match(name):
            return replace(heading, quantity=column.name, unit=heading.unit or found[1])
    return _measured(heading, [*words, *_words(statistic)])


def _without_height(name: str) -> tuple[str, float | None]:
    """A number under 10 without a unit counts a sensor."""
    if match := _AT_HEIGHT.search(name):
        height = float(match[1]) * (LENGTH["ft"] if match[2][0] in "fF" else 1)
    elif match := _BARE_HEIGHT.search(name):
        height = float(match[1])
    else:
        return name, None
    return f"{name[: match.start()]} {name[match.end() :]}", round(height, 2)


def _words(name: str) -> list[str]:
    """In lower case, parted where they were run together."""
    words = []
    for run in re.findall(r"[^\W\d_]+|\d+", name.replace("°", " deg ").replace("%", " percent ")):
        whole = _unglued(run.lower())
        parts = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", run) if run.isascii() else []
        words += whole or [word for part in parts or [run] for word in _unglued(part.lower()) or [part.lower()]]
    return words


def _unglued(run: str) -> list[str]:
    words = _GLUED.findall(run)
    return words if "".join(words) == run else []


def _is_known(word: str) -> bool:
    return word in _MEANINGS or word.isdigit() or len(word) == 1 or word.upper() in COMPASS


def _kind_of_time(name: str, words: list[str], heading: Heading) -> str:
    if "percent" in name or {"share", "fraction"}.intersection(words):  # of the time, in a wind rose
        return ""
    if {"time", "timestamp", "date", "datetime"}.intersection(words) or name.startswith(("timestamp", "datetime")):
        return TIME
    return "" if heading.height or unit_of(TEMPERATURE, heading.unit) else _TIMES.get("".join(words), "")


def _kind_of_flag(words: list[str], unit: str) -> str:
    """A quality in per cent has no one good value."""
    if {"qc", "quality", "status"}.intersection(words):
        return "" if "percent" in (normalised(unit), *words) else QUALITY
    return next((_FLAGS[word] for word in reversed(words) if word in _FLAGS), "")


def _measured(heading: Heading, words: list[str]) -> Heading:
    meanings = {_MEANINGS.get(word, "") for word in words} - {""}
    if NEEDLESS in meanings:
        return replace(heading, quantity=NEEDLESS)
    quantity = _QUANTITIES.get(frozenset(meanings - {"wind"} or ([SPEED] if meanings else [])), "")
    quantity = STREAMWISE if meanings == {STREAMWISE, TOTAL, SPEED} else quantity
    unit, others = _unit_among(words, DIRECTION if quantity == DOWNWIND else quantity)
    labels = [word for word in others if word not in _MEANINGS and not word.isdigit()]
    may_be_west = quantity == DIRECTION or (SPEED in meanings and heading.height)  # a boom, and not the vertical wind
    axes = {"x", "y", "z"} if may_be_west else {"x", "y", "z", "w"}
    is_component = axes.intersection(labels) or (meanings == {"wind"} and labels)
    if not quantity or is_component or not all(map(_is_known, others)):
        name = "".join(word for word in words if not word.isdigit())
        hint = next((kind for kind, sign in _HINTS.items() if re.search(sign, name)), "")
        return replace(heading, hint=hint, unit=heading.unit or _unit_among(words, hint)[0])
    return replace(heading, quantity=quantity, unit=agreed(quantity, unit, heading.unit), boom="".join(labels))


def _unit_among(words: list[str], quantity: str) -> tuple[str, list[str]]:
    """The longest run of words that is a unit of the quantity, and the other words."""
    for length in (3, 2, 1):
        for start in range(len(words) - length, 0, -1):
            if unit_of(quantity, unit := " ".join(words[start : start + length])):
                return unit, words[:start] + words[start + length :]
    return "", words

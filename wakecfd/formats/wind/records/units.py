"""The units that loggers and reanalyses state, in their many spellings."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wakecfd._types import Array
from wakecfd.formats.tables.columns import LENGTH, normalised
from wakecfd.formats.tables.columns import SPEED as SPEEDS
from wakecfd.formats.wind.schema import EAST, HEIGHT, NORTH
from wakecfd.site.records.record import DIRECTION, PRESSURE, SPEED, STD, STREAMWISE, TEMPERATURE, TOTAL


class Unit(NamedTuple):
    """A value times the `factor`, plus the `offset`, is in SI units or degrees. `spellings` are normalised."""

    name: str
    factor: float
    spellings: str
    offset: float = 0.0


_SPEEDS = (
    Unit("m/s", 1.0, "ms ms1 mps"),
    Unit("km/h", SPEEDS["kmh"], "kmh kmh1 kph kmph"),
    Unit("knots", SPEEDS["knots"], "kn kt kts knot knots"),
    Unit("mph", SPEEDS["mph"], "mph mih mih1"),
    Unit("ft/s", LENGTH["ft"], "fts fts1 fps"),
    Unit("cm/s", LENGTH["cm"], "cms cms1"),
)
_FRACTIONS = Unit("fraction", 1.0, "fraction"), Unit("%", 0.01, "percent pct")
_CELSIUS, _KELVIN = Unit("degC", 1.0, "c degc celsius celcius degcelsius", 273.15), Unit("K", 1.0, "k degk kelvin")
_FAHRENHEIT = Unit("degF", 5 / 9, "f degf fahrenheit degfahrenheit", 459.67 * 5 / 9)
_LENGTHS = Unit("m", 1.0, "m"), Unit("ft", LENGTH["ft"], "ft"), Unit("cm", 0.01, "cm"), Unit("mm", 0.001, "mm")
UNITS: dict[str, tuple[Unit, ...]] = {
    **dict.fromkeys((SPEED, EAST, NORTH, STD), _SPEEDS),
    DIRECTION: (Unit("deg", 1.0, "deg degt degn ndeg"), Unit("rad", 180 / math.pi, "rad")),
    **dict.fromkeys((STREAMWISE, TOTAL), _FRACTIONS),
    TEMPERATURE: (_CELSIUS, _KELVIN, _FAHRENHEIT),
    PRESSURE: (
        Unit("hPa", 100.0, "hpa mb mbar"),
        Unit("Pa", 1.0, "pa"),
        Unit("kPa", 1e3, "kpa"),
        Unit("inHg", 3386.39, "inhg"),
        Unit("atm", 101325.0, "atm"),
        Unit("bar", 1e5, "bar"),
        Unit("mmHg", 133.322, "mmhg"),
    ),
    "density": (Unit("kg/m3", 1.0, "kgm3"),),
    "shear_exponent": _FRACTIONS[:1],
    **dict.fromkeys(("obukhov_length", "roughness_length", HEIGHT), _LENGTHS),
}
_SHORT = {"kilo": "k", "hecto": "h", "milli": "m", "met(?:er|re)s?": "m", "miles?": "mi", "f(?:ee|oo)t": "ft"}
_SHORT |= {"sec(?:ond)?s?": "s", "h(?:ou)?rs?": "h", "per(?!cent)": "", "degrees?": "deg", "radians?": "rad"}
_SHORT |= {"bars": "bar", "pascals?": "pa", "true|from|north|(?<!counter)(?<!anti)clockwise": ""}
_SCALED = re.compile(r"\s*(0[.,]0*1|10+)\s*([^\d\s/].*)")


@lru_cache(maxsize=4096)
def unit_of(quantity: str, text: str) -> Unit | None:
    """None if it is not one of this quantity. Stations log in such units as `0.1 m/s` and `10 deg`."""
    scale, text = (float(match[1].replace(",", ".")), match[2]) if (match := _SCALED.fullmatch(text)) else (1.0, text)
    spelling = normalised(text)
    for word, short in _SHORT.items():
        spelling = re.sub(word, short, spelling)
    unit = next((unit for unit in UNITS.get(quantity, ()) if spelling in unit.spellings.split()), None)
    return unit._replace(name=f"{scale:g} {unit.name}", factor=scale * unit.factor) if unit and scale != 1 else unit


def is_unit(text: str) -> bool:
    return any(unit_of(quantity, text) for quantity in UNITS)


def agreed(quantity: str, one: str, other: str) -> str:
    """A unit that may be stated twice. Two that differ make one that is not known."""
    return f"{one} or {other}" if one and other and unit_of(quantity, one) != unit_of(quantity, other) else one or other


def unstated_unit(quantity: str, values: Array) -> Unit | None:
    """The usual one, or that which the size of a temperature or a pressure shows; None if that leaves a doubt."""
    if quantity not in (TEMPERATURE, PRESSURE) or not (known := values[np.abs(values) < 2e5]).size:
        return UNITS[quantity][0]
    usual, high = np.quantile(known, [0.5, 0.9])
    if quantity == TEMPERATURE:
        return _KELVIN if usual > 150 else _CELSIUS if high < 45 else None
    # Atmospheres and bars differ by 1 %, and millimetres of mercury look like hectopascals on a mountain.
    return next((unit for unit in UNITS[PRESSURE][:4] if 55e3 < usual * unit.factor < 110e3), None)

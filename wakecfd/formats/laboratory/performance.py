"""A rotor's measured power and thrust, as coefficients by tip-speed ratio."""

from functools import cache
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Array
from wakecfd.formats.laboratory.columns import LOADS, PERFORMANCE
from wakecfd.formats.laboratory.headings import name_in
from wakecfd.formats.laboratory.measurement import Measurement, Reading
from wakecfd.formats.laboratory.schema import MeasuredFile, in_a_file
from wakecfd.formats.laboratory.table import LabTable
from wakecfd.formats.tables.doubts import beyond_doubt

_USUAL_UNITS = {"rpm": "rpm", "power": "W", "torque": "N m", "thrust": "N"}
_MAX_TIP_SPEED_RATIO = 50


def read_performance(path: Path, given: MeasuredFile, diameter: float, speed: float, density: float) -> Measurement:
    """Either or both of cp and ct, along tsr. Loads refer to the case's figures (m, m/s, kg/m³), or the table's own."""
    if of_wakes := {"origin", "reverse", "intensity_over"} & given.model_dump(exclude_defaults=True).keys():
        raise InputError("has no meaning for a rotor's loads", path, None, min(of_wakes), "Remove it.")

    def read(keys: MeasuredFile) -> Measurement:
        return _performance(LabTable(path, keys, PERFORMANCE, "tsr", in_a_file), diameter / 2, speed, density)

    return beyond_doubt(read, given, in_a_file)


def _performance(table: LabTable, radius: float, speed: float, density: float) -> Measurement:
    @cache
    def wind() -> Array | float:
        return table.given.speed or _condition(table, "Uinf", speed)

    def force() -> Array | float:
        return 0.5 * _condition(table, "density", density) * np.pi * radius**2 * wind() ** 2

    turning = next((name for name in ("tsr", "rpm") if name in table), None)
    if turning is None:
        raise table.missing(["tsr", "rpm"])
    tsr = table.use("tsr").values if turning == "tsr" else _load(table, "rpm").values * np.pi / 30 * radius / wind()
    table.refuse(turning, tsr < 0, "is negative", "Give the rotor's speed without its sign.")
    table.refuse_large(turning, tsr, _MAX_TIP_SPEED_RATIO)
    ways = {
        "cp": {"power": lambda: 1 / (force() * wind()), "torque": lambda: tsr / (force() * radius)},
        "ct": {"thrust": lambda: 1 / force()},
    }
    readings = {}
    for coefficient, loads in ways.items():
        table.refuse_if_unnamed((coefficient, *loads))
        if name := next((name for name in (coefficient, *loads) if name in table), None):
            readings[coefficient] = _load(table, name).times(loads[name]()) if name in loads else table.use(name)
            table.refuse_large(name, readings[coefficient].values)
    if not readings:
        raise table.missing([column.name for column in LOADS])
    return table.measurement("tsr", tsr, readings)


def _condition(table: LabTable, name: str, otherwise: float) -> Array | float:
    if name not in table:
        return otherwise
    table.refuse(name, table[name] <= 0, "is not above zero", "Correct it, or remove the row.")
    return table.use(name).values


def _load(table: LabTable, name: str) -> Reading:
    if not table.unit(name) and name_in(table.heading(name)) != "rpm":
        raise table.doubt(f"{quoted(table.heading(name))} has no unit", units={name: _USUAL_UNITS[name]})
    return table.use(name)

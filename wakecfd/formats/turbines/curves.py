"""Tables by wind speed: power and thrust curves, and schedules of rotor speed and pitch."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd.formats.files.quantities import MAX_CT
from wakecfd.formats.tables.columns import ANGLE, FRACTION, POWER, SPEED, Column
from wakecfd.formats.tables.table import Table, read_table
from wakecfd.formats.turbines.steps import rows_within_steps
from wakecfd.plausibility.curves import power_fault
from wakecfd.rotor.loads import AIR
from wakecfd.turbine.curves import Curves, Schedule, dynamic_force

WIND_SPEED = Column("wind", ("wind speed", "speed", "ws", "velocity", "wind velocity", "u", "v"), SPEED)
_CURVES = (
    WIND_SPEED,
    Column("power", ("electrical power", "power output", "p"), POWER, required=False),
    Column("ct", ("thrust coefficient", "thrust coef"), FRACTION, required=False),
)
_STAND_INS = {
    "power": Column("cp", ("power coefficient",), FRACTION, required=False),
    "ct": Column("thrust", (), {"n": 1.0, "kn": 1e3, "mn": 1e6}, required=False),
}
# Published tables list more of the same operating points, which adds nothing to the columns that are read.
_IMPLIED = ("power", "thrust", "torque", "cp", "ct", "cq", "tsr", "tip speed", "rpm", "rotor speed", "pitch", "moment")
_SCHEDULE = (
    WIND_SPEED,
    Column("rpm", ("rotor speed", "rotational speed", "omega"), {"rpm": 1.0, "1min": 1.0, "rads": 30 / math.pi}),
    Column("pitch", ("pitch angle", "blade pitch"), ANGLE),
)


def read_curves(path: Path | str, diameter: float | None = None, density: float | None = None) -> Curves:
    """Power and CT by wind speed. Given the `diameter` (m), CP may stand in for power, and thrust for CT.

    Power and thrust are for the `density` (kg/m³), by default standard air's. CP and CT need none.
    """
    table = read_table(path, _CURVES, _IMPLIED)
    if diameter and (stand_ins := [column for name, column in _STAND_INS.items() if name not in table]):
        table = read_table(path, (*_CURVES, *stand_ins), _IMPLIED)
    for name, units in (("power", "power_W, power_kW or power_MW"), ("thrust", "thrust_N or thrust_kN")):
        if name in table and name not in table.units:
            raise table.error(f"the unit of {name} is not stated", name, f"Name the column {units}.")
    for name, stand_in in _STAND_INS.items():
        if name not in table and stand_in.name not in table:
            raise table.error("this column is missing", name, "The table needs: wind_m_s, power_kW, ct.")
    table = _by_speed(table, "power" if "power" in table else "cp")
    speed = table["wind"]
    force = dynamic_force(diameter or 0.0, density or AIR.density, speed)
    source = "ct" if "ct" in table else "thrust"
    ct = table["ct"] if source == "ct" else np.where(force > 0, table["thrust"] / np.maximum(force, 1e-9), 0.0)
    table.refuse(source, ct > MAX_CT, "is too large", "CT is a fraction, such as 0.8.")
    if "power" in table:
        curves = Curves(speed, table["power"], ct, density or AIR.density)
    else:
        curves = Curves.from_cp(speed, table["cp"], ct, diameter or 0.0, density)
    if diameter and (fault := power_fault(curves, diameter)):
        raise table.error(fault, "power", "Check the unit of power, the diameter, and the turbine's `density`.")
    return replace(curves, warnings=table.warnings)


def read_schedule(path: Path | str) -> Schedule:
    """Rotor speed and pitch by wind speed."""
    table = _by_speed(read_table(path, _SCHEDULE, _IMPLIED), "rpm", signed="pitch")
    pitch = table["pitch"]
    if "pitch" not in table.units and 0 < np.abs(pitch).max() < np.pi / 4:
        cause = f"no pitch is above {np.abs(pitch).max():g}, which suggests radians, not degrees"
        raise table.error(cause, "pitch", "Name the column pitch_rad or pitch_deg.")
    table.refuse("pitch", np.abs(pitch) > 180, "is out of range", "Give degrees from -180 to 180.")
    return Schedule(table["wind"], table["rpm"], pitch, table.warnings)


def _by_speed(table: Table, output: str, signed: str | None = None) -> Table:
    """In order. The column `output` is zero where the turbine is stopped."""
    for name in table.numbers:
        table.refuse(name, table[name] > 1e12, "is too large", "Check the number and its unit.")
        if name != signed:
            table.refuse(name, table[name] < 0, "is negative", "Give zero where the turbine stands still.")
    table.refuse("wind", table["wind"] > 200, "m/s is too fast", "Check the unit of this column.")
    table = table.take(rows_within_steps(table["wind"], table[output])).sorted_by("wind")
    if len(table.lines) < 2:
        raise InputError("the table needs at least two wind speeds", table.path, table.lines[0], remedy="Add rows.")
    return table

"""WAsP's wind turbine generator files (.wtg)."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from wakecfd._errors import InputError
from wakecfd.formats.files.quantities import Density, Length, Speed, ThrustCoefficient
from wakecfd.formats.files.schema import Lenient, validate
from wakecfd.formats.files.text import read_text
from wakecfd.formats.files.xml_file import parse_xml
from wakecfd.formats.turbines.omissions import not_modelled
from wakecfd.formats.turbines.steps import rows_within_steps
from wakecfd.plausibility.curves import power_fault
from wakecfd.rotor.loads import AIR
from wakecfd.turbine.curves import Curves
from wakecfd.turbine.type import Turbine


class _Point(Lenient):
    WindSpeed: Speed
    PowerOutput: Annotated[float, Field(ge=-1e12, le=1e12)]
    ThrustCoEfficient: ThrustCoefficient


class _Table(Lenient):
    AirDensity: Density = AIR.density
    StationaryThrustCoEfficient: ThrustCoefficient = 0.0
    LowSpeedCutIn: Speed | None = None
    LowSpeedCutOut: Speed | None = None
    HighSpeedCutIn: Speed | None = None
    HighSpeedCutOut: Speed | None = None
    DataPoint: Annotated[list[_Point], Field(min_length=2)]


class _Generator(Lenient):
    Description: str = ""
    RotorDiameter: Length
    Height: list[Annotated[float, Field(ge=0, le=1e4)]]
    PerformanceTable: Annotated[list[_Table], Field(min_length=1)]


def read_wtg(path: Path) -> Turbine:
    """Of several tables for one density, which are modes of operation, the first is taken."""
    spec = _generator(path)
    tables: dict[float, _Table] = {}
    for table in spec.PerformanceTable:
        tables.setdefault(table.AirDensity, table)
    first, *others = sorted(tables.values(), key=lambda table: abs(table.AirDensity - AIR.density))
    curves = [_curves(table, spec.RotorDiameter, path) for table in (first, *others)]
    heights = [height for height in spec.Height if height]
    turbine = Turbine(
        spec.Description or path.stem,
        spec.RotorDiameter,
        curves=curves[0],
        other_curves=tuple(curves[1:]),
        hub_height=heights[0] if heights else None,
        cut_in=first.LowSpeedCutIn,
        cut_out=first.HighSpeedCutOut,
        rated_power=max(float(each.power.max()) for each in curves),
        sources=(f"{path.name}: a WAsP turbine, with tables for {', '.join(f'{d:g}' for d in sorted(tables))} kg/m³",),
    )
    ranges = {(table.LowSpeedCutIn, table.HighSpeedCutOut) for table in tables.values()}
    ignored = {
        "the later modes of operation": len(tables) < len(spec.PerformanceTable),
        "the suggested heights after the first": len(set(heights)) > 1,
        "the thrust when stopped": first.StationaryThrustCoEfficient > 0,
        "the power drawn when idling": any(point.PowerOutput < 0 for point in first.DataPoint),
        "hysteresis at cut-in and cut-out": first.LowSpeedCutOut not in (None, first.LowSpeedCutIn)
        or first.HighSpeedCutIn not in (None, first.HighSpeedCutOut),
        "cut-in and cut-out that vary with density": len(ranges) > 1,
    }
    warnings = not_modelled(path, [name for name, is_there in ignored.items() if is_there])
    return replace(turbine, warnings=warnings)


def _generator(path: Path) -> _Generator:
    root = parse_xml(read_text(path), path)
    if root.find(".//PerformanceTable//PerformanceTable") is not None:
        raise InputError("one table lies within another", path, key="PerformanceTable", remedy="Close each table.")
    tables = [
        {key: value for part in (table, *table.iterfind("StartStopStrategy")) for key, value in part.items() if value}
        | {"DataPoint": [point.attrib for point in table.iterfind(".//DataPoint")]}
        for table in root.iterfind(".//PerformanceTable")
    ]
    heights = [height.text for height in root.iterfind("SuggestedHeights/Height") if height.text]
    try:
        return validate(_Generator, {**root.attrib, "Height": heights, "PerformanceTable": tables})
    except InputError as error:
        raise InputError(f"{error.cause}, in this WAsP turbine", path, key=error.key, remedy=error.remedy) from None


def _curves(table: _Table, diameter: float, path: Path) -> Curves:
    rows = np.unique([list(point.model_dump().values()) for point in table.DataPoint], axis=0)
    speed, power, ct = rows[rows_within_steps(rows[:, 0], rows[:, 1])].T
    if len(speed) < 2 or not np.diff(speed).all():
        raise InputError("a wind speed stands twice in one table", path, key="WindSpeed", remedy="Give each once.")
    curves = Curves(speed, np.maximum(power, 0), ct, table.AirDensity)
    if fault := power_fault(curves, diameter):
        raise InputError(fault, path, key="PowerOutput", remedy="WAsP takes power in W.")
    return curves

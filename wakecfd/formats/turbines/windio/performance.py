"""The turbines of windIO plants, which are known by their performance alone."""

from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import PositiveFloat

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd.formats.files.quantities import (
    Efficiency,
    Length,
    Power,
    PowerCoefficient,
    Speed,
    Speeds,
    ThrustCoefficient,
)
from wakecfd.formats.files.schema import Lenient, Tabular, validate
from wakecfd.formats.files.yaml_file import Document, KeyPath
from wakecfd.formats.turbines.omissions import not_modelled, other_keys
from wakecfd.formats.turbines.steps import dropping_steps
from wakecfd.plausibility.curves import power_fault, rating_fault
from wakecfd.plausibility.turbine import judged
from wakecfd.turbine.curves import Curves
from wakecfd.turbine.type import Turbine

_CUBIC_STEPS = 100


class _PowerCurve(Tabular, Lenient):
    power_wind_speeds: Speeds
    power_values: list[Power]

    _steps = dropping_steps("power_wind_speeds", "power_values")


class _CpCurve(Tabular, Lenient):
    Cp_wind_speeds: Speeds
    Cp_values: list[PowerCoefficient]

    _steps = dropping_steps("Cp_wind_speeds", "Cp_values")


class _CtCurve(Tabular, Lenient):
    Ct_wind_speeds: Speeds
    Ct_values: list[ThrustCoefficient]

    _steps = dropping_steps("Ct_wind_speeds", "Ct_values")


class _Performance(Lenient):
    Ct_curve: _CtCurve
    power_curve: _PowerCurve | None = None
    Cp_curve: _CpCurve | None = None
    generator_efficiency: Efficiency = 1.0
    rated_power: Power | None = None
    rated_wind_speed: Speed | None = None
    cutin_wind_speed: Speed | None = None
    cutout_wind_speed: Speed | None = None


class _Turbine(Lenient):
    name: str = "turbine"
    performance: _Performance
    hub_height: Length
    rotor_diameter: Length
    TSR: PositiveFloat | None = None


def plant_turbine(data: Any, document: Document, at: KeyPath = ()) -> Turbine:
    """The turbine that `data`, at this place in the document, describes."""
    spec = validate(_Turbine, data, document, at)
    performance, thrust = spec.performance, spec.performance.Ct_curve
    try:
        power_speed, power = _power_or_cp(performance)
    except InputError as error:
        raise document.error(error.cause, (*at, "performance"), error.remedy) from None
    speed = np.union1d(power_speed, np.clip(thrust.Ct_wind_speeds, power_speed[0], power_speed[-1]))
    ct = np.interp(speed, thrust.Ct_wind_speeds, thrust.Ct_values)
    if performance.Cp_curve and not performance.power_curve:
        curves = Curves.from_cp(speed, np.interp(speed, power_speed, power), ct, spec.rotor_diameter)
    else:
        curves = Curves(speed, np.interp(speed, power_speed, power), ct)
    if fault := power_fault(curves, spec.rotor_diameter) or rating_fault(performance.rated_power, spec.rotor_diameter):
        raise document.error(fault, (*at, "performance"), "windIO takes power in W.")
    running = power_speed[power > 0]
    if running[0] < thrust.Ct_wind_speeds[0] - 1 or running[-1] > thrust.Ct_wind_speeds[-1] + 1:
        cause = f"does not cover the speeds at which the turbine runs, {running[0]:g} to {running[-1]:g} m/s"
        raise document.error(cause, (*at, "performance", "Ct_curve"), "Extend it.")
    path = document.source((*at, "performance"))
    turbine = Turbine(
        spec.name,
        spec.rotor_diameter,
        curves=curves,
        hub_height=spec.hub_height,
        tip_speed_ratio=spec.TSR,
        cut_in=performance.cutin_wind_speed,
        cut_out=performance.cutout_wind_speed,
        rated_power=performance.rated_power or (float(power.max()) if curves.cp is None else None),
        sources=(f"{path.name}: a windIO plant turbine, with {_source_of_power(performance)}",),
    )
    ignored = other_keys(data, _Turbine.model_fields) + other_keys(data["performance"], _Performance.model_fields)
    if curves.cp is None and performance.generator_efficiency < 1:
        ignored.append("generator_efficiency (the power is taken as electrical already)")
    return judged(replace(turbine, warnings=not_modelled(path, ignored)), path.name)


def _source_of_power(performance: _Performance) -> str:
    if performance.power_curve:
        return "power_curve"
    if performance.Cp_curve:
        return f"Cp_curve times a generator efficiency of {performance.generator_efficiency:g}"
    return "a cubic power curve from cut-in to its rating"


def _power_or_cp(performance: _Performance) -> tuple[Array, Array]:
    """Wind speeds (m/s), and the power (W) or the CP that is delivered."""
    if table := performance.power_curve:
        return np.array(table.power_wind_speeds), np.array(table.power_values)
    if cp := performance.Cp_curve:
        return np.array(cp.Cp_wind_speeds), performance.generator_efficiency * np.array(cp.Cp_values)
    return _cubic_law(performance)


def _cubic_law(performance: _Performance) -> tuple[Array, Array]:
    """As in the IEA Task 37 case studies: power grows with the cube of the speed above cut-in, up to its rating."""
    cut_in, rated, cut_out = performance.cutin_wind_speed, performance.rated_wind_speed, performance.cutout_wind_speed
    if performance.rated_power is None or cut_in is None or rated is None or cut_out is None:
        rating = "rated_power, rated_wind_speed, cutin_wind_speed and cutout_wind_speed"
        raise InputError("the power is not given", remedy=f"Give power_curve, or Cp_curve, or {rating}.")
    if not cut_in < rated < cut_out:
        raise InputError("the rated speed is not between cut-in and cut-out", remedy="Correct the three speeds.")
    share = np.linspace(0, 1, _CUBIC_STEPS + 1)
    speed = np.round(cut_in + (rated - cut_in) * share, 9)
    return np.append(speed, cut_out), performance.rated_power * np.append(share**3, 1)

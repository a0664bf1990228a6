"""A turbine as a whole: every judgement of its parts, its size and its speed."""

import math
from collections.abc import Iterable
from dataclasses import replace

from wakecfd._warnings import CodedWarning
from wakecfd.plausibility.blade import blade_warnings
from wakecfd.plausibility.curves import curve_warnings
from wakecfd.plausibility.fluid import stated_fluid_warnings
from wakecfd.plausibility.polar import airfoil_warnings
from wakecfd.rotor.loads import AIR
from wakecfd.turbine.control import operating_range
from wakecfd.turbine.type import Turbine

_LARGEST_DIAMETER = 500.0  # m; the IEA 22 MW has 284
_FASTEST_TIP = 340.0  # m/s, the speed of sound; the IEA 22 MW has 105


def judged(turbine: Turbine, name: str) -> Turbine:
    """With a warning for each likely slip, which calls it `name`. To judge it again adds nothing."""
    found = [*_size_and_speed(turbine, name), *curve_warnings(turbine, name), *stated_fluid_warnings(turbine, AIR)]
    if rotor := turbine.rotor:
        polars = airfoil_warnings(rotor.airfoils)
        # The load at a tip-speed ratio says nothing of the chord if the lift is in doubt.
        found += polars + blade_warnings(rotor, turbine.pitch, None if polars else turbine.tip_speed_ratio, name)
    return replace(turbine, warnings=tuple(dict.fromkeys([*turbine.warnings, *found])))


def cut_out_warnings(turbines: Iterable[Turbine]) -> list[CodedWarning]:
    """For a year's energy, in which a turbine that never stops would count every storm."""
    names = dict.fromkeys(turbine.name for turbine in turbines if operating_range(turbine)[1] == math.inf)
    text = "has no cut-out, so its energy counts every storm; give cut_in and cut_out in a turbine file"
    return [CodedWarning(f"no-cut-out:{name}", f"{name} {text}") for name in names]


def _size_and_speed(turbine: Turbine, name: str) -> list[CodedWarning]:
    if turbine.diameter > _LARGEST_DIAMETER:
        text = f"{name}: a diameter of {turbine.diameter:g} m is beyond any turbine's; give lengths in m"
        return [CodedWarning(f"diameter-unit:{name}", text)]
    least = turbine.regulation.min_rpm if turbine.regulation else 0.0
    rpm = turbine.schedule.rpm.max() if turbine.schedule else turbine.rpm or least
    if (tip_speed := rpm * math.pi / 60 * turbine.diameter) > _FASTEST_TIP:
        remedy = "give the rotor's speed, not the generator's, and the diameter in m"
        return [
            CodedWarning(f"tip-speed:{name}", f"{name}: at {rpm:g} rpm the tips move at {tip_speed:.0f} m/s; {remedy}")
        ]
    return []

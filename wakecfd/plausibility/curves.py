"""Slips in a turbine's curves and rating. A fault is what no turbine can have, and its reader refuses it."""

import math

import numpy as np

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.rotor.loads import AIR
from wakecfd.turbine.control import axial_induction
from wakecfd.turbine.curves import Curves, dynamic_force
from wakecfd.turbine.performance import BETZ
from wakecfd.turbine.type import Turbine

_LEAST_SPECIFIC_POWER = 2.0  # W/m²
_LOW_CP = BETZ / 4  # the most that a rotor can show if its diameter was doubled
_ROUNDED_POWER = 0.05  # of the peak; near cut-in, the rounding of a table can make any CP


def rating_fault(rating: float | None, diameter: float) -> str | None:
    """What is wrong, if this rating can only be in kW or MW."""
    if rating and (specific := rating / (math.pi * diameter**2 / 4)) < _LEAST_SPECIFIC_POWER:
        return f"a rating of {rating:g} W is {specific:.2g} W/m² of this rotor, where 300 is usual"
    return None


def power_fault(curves: Curves, diameter: float) -> str | None:
    """What is wrong, if no rotor of this diameter (m) could have this power curve."""
    peak = float(_cp(curves, diameter).max())
    return None if 0.005 < peak < 1 else _peak_in_words(peak, diameter)


def curve_warnings(turbine: Turbine, name: str) -> list[CodedWarning]:
    if not (curves := turbine.curves):
        return []
    slips = {"curve-limits": _limits(turbine, curves)} | _coefficients(curves, turbine.diameter)
    return [CodedWarning(f"{code}:{name}", f"{name}: {text}") for code, text in slips.items() if text]


def _limits(turbine: Turbine, curves: Curves) -> str:
    """Where a turbine's table and its stated limits disagree."""
    found, (first, last), peak = [], curves.speed[[0, -1]], curves.power.max()
    if (turbine.cut_out or last) > 1.05 * last:
        found.append(f"the curves end at {last:g} m/s, and their last power and CT are held up to cut-out")
    if (turbine.cut_in or first) < 0.8 * first:
        found.append(f"the curves start at {first:g} m/s, and their first CP and CT are held down to cut-in")
    if curves.cp is None and peak > 1.02 * (turbine.rated_power or peak):
        found.append(f"the power curve reaches {peak / 1e3:.5g} kW, and is cut down to the rated power")
    return "; ".join(found)


def _coefficients(curves: Curves, diameter: float) -> dict[str, str]:
    every_cp = _cp(curves, diameter)
    best = np.argmax(np.where(curves.power >= _ROUNDED_POWER * curves.power.max(), every_cp, 0))
    cp, ct = float(every_cp[best]), float(curves.ct[best])
    if cp > BETZ * (1 + 1e-3):
        remedy = "check the diameter and the density, and that the columns of CP and CT are not swapped"
        return {"curve-power": f"{_peak_in_words(cp, diameter)} and the Betz limit is 0.593; {remedy}"}
    if every_cp.max() < _LOW_CP:
        remedy = "check that the diameter is in m and was not doubled, and that the wind speeds are in m/s"
        return {"curve-power": f"{_peak_in_words(every_cp.max(), diameter)}; {remedy}"}
    # No disc gives more than CT (1 − a), which is greatest at CT = 8/9. The margin is for a coarse table.
    if ct < 8 / 9 and cp > 1.1 * ct * (1 - axial_induction(ct)):
        seen = f"at {curves.speed[best]:g} m/s a CT of {ct:.3g} is too little for a CP of {cp:.3g}, by momentum theory"
        return {"curve-thrust": f"{seen}; check the column of CT, or the unit of thrust"}
    return {}


def _cp(curves: Curves, diameter: float) -> Array:
    speed = np.maximum(curves.speed, 1e-3)
    available = dynamic_force(diameter, curves.density or AIR.density, speed) * speed
    return np.where(curves.speed > 0, curves.power / available, 0.0)


def _peak_in_words(peak: float, diameter: float) -> str:
    return f"with a diameter of {diameter:g} m, this power curve has a peak CP of {peak:.3g}, where 0.45 is usual"

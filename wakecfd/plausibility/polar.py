"""Slips in an airfoil's polars, judged at the angles where its flow is attached."""

from collections.abc import Iterable

import numpy as np

from wakecfd._warnings import CodedWarning
from wakecfd.rotor.airfoil.polar import Airfoil, Polar

_ATTACHED = (-4.0, 10.0)  # degrees
_LIFTING_SLOPE = 0.05  # a degree: about half of thin-airfoil theory's 2π a radian
_LEAST_DRAG = 0.001  # a plate that stayed laminar at Re = 7e6 would have this (Blasius)
_STREAMLINED_DRAG = 0.03  # above it are the thick sections of a root, whose lift may do anything
_LEAST_CAMBER = -0.25  # cl at 0°; the thick root section SNL-FFA-W3-500 has -0.2
_MOST_NAMED = 3

_SLIPS = {
    "polar-columns": "has a drag that rises like lift, and little lift; check the order of the columns cl and cd",
    "polar-angle-unit": "has angles that suggest radians; give them in degrees",
    "polar-no-drag": (
        "has next to no drag, as from an inviscid run or of pressure alone, so the power will be too high; "
        "give the whole drag of a viscous polar"
    ),
    "polar-drag-unit": "has a cylinder's drag in attached flow; give cd as a fraction, not in percent or in counts",
    "polar-lift-sign": "has a lift that falls as the angle of attack rises; reverse the sign of cl, or of the angle",
    "polar-upside-down": "has a negative lift at 0°, as if it were upside down; reverse the signs of cl and the angle",
    "polar-lift-slope": "has a lift whose slope is far from 0.11 a degree; check the column cl, and the angle's unit",
}


def airfoil_warnings(airfoils: Iterable[Airfoil]) -> list[CodedWarning]:
    """One for each kind of slip, since a blade's sections are often blends of the same few polars."""
    names: dict[str, dict[str, None]] = {}
    for airfoil in dict.fromkeys(airfoils):
        for code in filter(None, map(_slip, airfoil.polars)):
            names.setdefault(code, {})[airfoil.name] = None
    codes = ["polar-columns"] if "polar-columns" in names else names  # swapped columns look like every other slip too
    return [_warning(code, *names[code]) for code in codes]


def has_lift(polar: Polar) -> bool:
    return bool(np.abs(polar.cl).max() > 0.01)


def angles_are_in_radians(polar: Polar) -> bool:
    """Lift rises by about 0.11 a degree, and by about 6 a radian."""
    if len(polar.alpha) < 2 or np.abs(polar.alpha).max() > 3.15:
        return False
    return bool(np.ptp(polar.alpha) > 6.2 or np.max(np.abs(np.diff(polar.cl)) / np.diff(polar.alpha)) > 1)


def _slip(polar: Polar) -> str | None:
    """The code of the likeliest."""
    low, high = np.clip(_ATTACHED, polar.alpha[0], polar.alpha[-1])
    alpha = np.linspace(low, high, 29)
    cl, cd = polar.at(alpha)
    # A few degrees are too few to show a slope: a laminar bubble can flatten it, or double it.
    slope, drag_slope = np.polyfit(alpha, np.transpose([cl, cd]), 1)[0] if high - low >= 5 else (np.nan, np.nan)
    is_streamlined = cd.min() < _STREAMLINED_DRAG
    if drag_slope > _LIFTING_SLOPE > slope and np.abs(cl).max() < cd.max() / 2:
        return "polar-columns"
    if not has_lift(polar):
        return None
    if angles_are_in_radians(polar) and np.ptp(polar.cl) > 0.7:
        return "polar-angle-unit"
    if np.median(cd) < _LEAST_DRAG:
        return "polar-no-drag"
    if slope > 1.5 * _LIFTING_SLOPE and cd.mean() > 0.5:
        return "polar-drag-unit"
    if slope < -_LIFTING_SLOPE:
        return "polar-lift-sign"
    if slope > _LIFTING_SLOPE and is_streamlined and low <= 0 and np.interp(0, alpha, cl) < _LEAST_CAMBER:
        return "polar-upside-down"
    if slope > 4 * _LIFTING_SLOPE or (slope < _LIFTING_SLOPE / 2 and is_streamlined):
        return "polar-lift-slope"
    return None


def _warning(code: str, first: str, *others: str) -> CodedWarning:
    more = f" and {len(others) - _MOST_NAMED} more" if len(others) > _MOST_NAMED else ""
    likewise = f" (and likewise {', '.join(others[:_MOST_NAMED])}{more})" if others else ""
    return CodedWarning(f"{code}:{first}", f"airfoil {first}{likewise} {_SLIPS[code]}")

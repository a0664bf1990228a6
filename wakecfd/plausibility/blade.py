"""Slips in a blade's twist, radii and chord. Bounds rest on Glauert's optimum rotor and on public turbines."""

import math

import numpy as np

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.plausibility.polar import has_lift
from wakecfd.rotor.blade import Rotor

_INNER, _OUTER, _TIP = 0.3, 0.75, 0.95  # of the tip radius; a root and the very tip may have any shape
_STEEPEST_TWIST = 60.0  # degrees: the optimum inflow angle as the tip-speed ratio falls to zero
_RISING_TWIST = 3.0  # degrees; public blades fall by 7° to 24°, and an optimum one never rises
_SHORT_BLADE = 0.03  # of the tip radius, which is 6 % of the disc
_FASTEST_DESIGN = 13.0  # a tip-speed ratio; the most slender public blades suit 11
_FAST_TWIST, _SLOW_CHORD = 10.0, 0.4  # degrees and c/r: optimum for a tip-speed ratio above 3, and for one below
_LIGHTEST, _HEAVIEST = 0.3, 2.7  # of the optimum load; public rotors bear 0.8 to 1.3, and a chord in feet 3.3


def blade_warnings(rotor: Rotor, pitch: float, tip_speed_ratio: float | None, name: str) -> list[CodedWarning]:
    """Of the blades of the turbine `name`, at its own pitch (degrees) and any tip-speed ratio of its own."""
    # A wrong twist gives a wrong load, which would be blamed on the chord.
    slips = (_twist(rotor, pitch) or _chord(rotor, pitch, tip_speed_ratio), _radii(rotor), _sections(rotor))
    return [CodedWarning(f"{code}:{name}", f"{name}: {text}") for code, text in filter(None, slips)]


def twist_is_in_radians(twist: Array) -> bool:
    return bool(0 < np.abs(twist).max() < np.pi / 2)


def _twist(rotor: Rotor, pitch: float) -> tuple[str, str] | None:
    inner, tip = (_at(rotor, share, rotor.twist) for share in (_INNER, _TIP))
    seen = f"the twist goes from {inner:.3g}° near the root to {tip:.3g}° near the tip"
    if min(abs(tip), abs(tip + pitch)) > _STEEPEST_TWIST:
        remedy = "add 90°" if tip < 0 else "give 90° minus each value" if tip > inner else "subtract 90°"
        return "twist-origin", f"{seen}, as if measured from the axis; {remedy}, to measure it from the rotor plane"
    if tip - inner > _RISING_TWIST:
        if inner + tip < 0:
            return "twist-sign", f"{seen}: it is negative at the root and rises, where it should fall; reverse its sign"
        return "twist-order", f"{seen}, but should fall; check its sign, and that the rows run from root to tip"
    if twist_is_in_radians(rotor.twist) and inner - tip > math.radians(_RISING_TWIST):
        return "twist-unit", f"{seen}, which suggests radians; give it in degrees"
    return None


def _radii(rotor: Rotor) -> tuple[str, str] | None:
    first, before, last = rotor.radius[[0, -2, -1]]
    hub, tip = rotor.hub_radius, rotor.tip_radius
    seen = f"the stations run from {first:.4g} to {last:.4g} m, and the blade from {hub:.4g} to {tip:.4g} m"
    # Stations at the middles of elements end half a step short.
    is_short = tip - last > max(_SHORT_BLADE * tip, 0.75 * (last - before))
    # Moved out by the hub radius, they would end at the tip, or as far short of it as they start beyond the root.
    gap, rounding = tip - (last + hub), min(0.01 * tip, hub / 4)
    would_fit = abs(gap) < rounding or (first < hub and abs(gap - first) < rounding)
    if would_fit and (is_short or first < hub - rounding):
        return "radius-origin", f"{seen}, as if radii were counted from the blade's root; add the hub radius to them"
    if is_short:
        remedy = "check the diameter and the origin of the radii, or add a station at the tip"
        return "blade-short", f"{seen}, so the last section is carried on to the tip; {remedy}"
    return None


def _chord(rotor: Rotor, pitch: float, tip_speed_ratio: float | None) -> tuple[str, str] | None:
    chord, radius = _at(rotor, _OUTER, rotor.chord), _OUTER * rotor.tip_radius
    seen = f"the chord is {chord:.3g} m at a radius of {radius:.3g} m"
    # An optimum blade has B c cl λ² = 16π R² / 9r, where the local speed ratio is well above 1.
    suited = math.sqrt(16 * math.pi * rotor.tip_radius**2 / (9 * radius * rotor.blades * max(chord, 1e-12)))
    load = _load(rotor, pitch, tip_speed_ratio) if tip_speed_ratio else None
    if load is None or tip_speed_ratio is None:
        is_twisted_to_run_fast = _at(rotor, _OUTER, rotor.twist) + pitch < _FAST_TWIST
        is_narrow, is_wide = suited > _FASTEST_DESIGN, chord > _SLOW_CHORD * radius and is_twisted_to_run_fast
    else:  # a rotor that is set to turn slowly is stalled, and lightly loaded with any chord
        is_narrow, is_wide = load < _LIGHTEST and suited > 2 * max(tip_speed_ratio, 4), load > _HEAVIEST
    if is_narrow:
        remedy = "if it is divided by the tip radius, name the column c/R, or else check its unit and the diameter"
        return "chord-narrow", f"{seen}, which would suit a tip-speed ratio of {suited:.0f}; {remedy}"
    if is_wide:
        remedy = "check its unit, that it is not in m under the heading c/R, and that the diameter is no radius"
        return "chord-wide", f"{seen}, which would suit a tip-speed ratio of only {suited:.2g}; {remedy}"
    return None


def _load(rotor: Rotor, pitch: float, tip_speed_ratio: float) -> float | None:
    """The outer blade's lift in the optimum flow, over the lift that would make that flow. None without lift."""
    undisturbed = math.atan2(1, _OUTER * tip_speed_ratio)
    optimum = 16 * math.pi * _OUTER * rotor.tip_radius / rotor.blades * math.sin(undisturbed / 3) ** 2
    alpha = math.degrees(2 / 3 * undisturbed) - pitch - rotor.twist
    lift = [airfoil.polars[-1].at(angle)[0] for airfoil, angle in zip(rotor.airfoils, alpha, strict=True)]
    load = _at(rotor, _OUTER, rotor.chord * lift) / optimum
    return load if load > 0 else None


def _sections(rotor: Rotor) -> tuple[str, str] | None:
    lifts = [any(map(has_lift, airfoil.polars)) for airfoil in rotor.airfoils]
    is_reversed = lifts[0] and not lifts[-1] and rotor.chord[-1] > 0
    if _at(rotor, _OUTER, np.array(lifts, float)) and not is_reversed:
        return None
    remedy = "check that its polars have lift, and that the airfoils are listed from root to tip"
    return "blade-without-lift", f"the outer blade has no lift, like a cylinder; {remedy}"


def _at(rotor: Rotor, share: float, values: Array) -> float:
    return float(np.interp(share * rotor.tip_radius, rotor.radius, values))

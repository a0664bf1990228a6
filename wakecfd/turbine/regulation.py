"""The part of the control law that depends on the fluid and on the blades' own loads."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array, Indices
from wakecfd.rotor.analysis import Analysis, prepare, tilted
from wakecfd.rotor.blade import Rotor
from wakecfd.rotor.elements import Elements
from wakecfd.rotor.loads import Fluid, OperatingPoint, RotorLoads
from wakecfd.rotor.roots import bracketed_roots
from wakecfd.turbine.control import operating_point, power_ceiling
from wakecfd.turbine.curves import Curves, dynamic_force
from wakecfd.turbine.type import Regulation, Turbine, blades_of

_OTHER_FLUID = 2.5  # a ratio of densities beyond that of any two sites in air
TRACKED_RATIOS = np.arange(2, 14.01, 0.25)  # the tip-speed ratios among which a controller's is sought
USUAL_CP = 0.45  # only for guesses, such as of the rated wind for its Reynolds number
_MAX_PITCH_STEP = 5.0  # degrees an iteration


def in_fluid(turbine: Turbine, fluid: Fluid) -> Turbine:
    """The turbine as it runs in this fluid, with all that its file leaves to be derived."""
    turbine = replace(turbine, fluid=fluid, curves=_curves_in(turbine, fluid.density), other_curves=())
    if not turbine.rotor or not (limits := turbine.regulation):
        return turbine
    if turbine.tip_speed_ratio is None and turbine.rpm is None and not turbine.schedule:
        turbine = replace(turbine, tip_speed_ratio=_tracked_ratio(turbine, limits))
    if turbine.rated_power and (limits.peak_shaving or (turbine.tip_speed_ratio and not limits.max_rpm)):
        rated = _rated_loads(turbine, turbine.rated_power)
        turbine = replace(turbine, regulation=replace(limits, max_rpm=limits.max_rpm or rated.point.omega * 30 / np.pi))
        if limits.peak_shaving:
            turbine = _shaved(turbine, rated, limits.peak_shaving)
    return turbine


def best_ratio(turbine: Turbine, wind: float) -> float:
    """The tip-speed ratio of BEM's greatest CP in this wind (m/s)."""
    return float(TRACKED_RATIOS[np.argmax([loads.cp for loads in _by_ratio(turbine, wind)])])


def lone_analysis(turbine: Turbine, method: str) -> tuple[Elements, Analysis]:
    """Of a turbine alone in a level wind, with its shaft's tilt and under its controller."""
    elements, analyse = prepare(blades_of(turbine), method)
    return elements, _regulated(turbine, tilted(analyse, turbine.tilt))


def _regulated(turbine: Turbine, analyse: Analysis) -> Analysis:
    """An analysis in which the blades pitch on from each point to hold the power ceiling, and `power` is delivered."""
    ceiling = power_ceiling(turbine) / turbine.efficiency

    def steady(points: Sequence[OperatingPoint]) -> list[RotorLoads]:
        if ceiling < math.inf and points:
            points = _pitched(turbine, analyse, points, lambda loads: loads.power / ceiling - 1)
        return [replace(loads, power=loads.power * turbine.efficiency) for loads in analyse(points)]

    return steady


@lru_cache(maxsize=16)  # the turbines of a farm all start from the same point
def held_pitch(turbine: Turbine, point: OperatingPoint) -> float:
    """The pitch (degrees), from the point's own up, at which BEM keeps to the power ceiling."""
    if power_ceiling(turbine) == math.inf:
        return point.pitch
    (loads,) = _regulated(turbine, _bem(turbine))([point])
    return loads.point.pitch


def pitch_step(turbine: Turbine, power: float, slope: float) -> float:
    """How far (degrees) a rotor in the flow solver should pitch to bring its own power (W) to its ceiling.

    `slope` (W a degree) is the most by which the shaft's power could fall with pitch, so the step never overshoots.
    """
    step = (power - power_ceiling(turbine)) / (turbine.efficiency * slope) if slope > 0 else -math.inf
    return min(max(step, -_MAX_PITCH_STEP), _MAX_PITCH_STEP)


def trimmed_pitch(turbine: Turbine, pitch: float, least: float, step: float) -> float:
    """The pitch (degrees) after a step, within its limits. Without a ceiling it is the `least`."""
    return least if power_ceiling(turbine) == math.inf else max(min(pitch + step, _max_pitch(turbine)), least)


def _curves_in(turbine: Turbine, density: float) -> Curves | None:
    """Of the turbine's tables, the one for the nearest density."""
    if not turbine.curves:
        return None
    curves = min((turbine.curves, *turbine.other_curves), key=lambda each: abs((each.density or density) - density))
    if curves.density and not 1 / _OTHER_FLUID < density / curves.density < _OTHER_FLUID:
        if curves.cp is None:
            cause = f"the power curve of {turbine.name} is for {curves.density:g} kg/m³, and the fluid has {density:g}"
            remedy = "Correct the fluid or the turbine's density, or give the curve as CP, which holds in any fluid."
            raise InputError(cause, remedy=remedy)
        curves = Curves.from_cp(curves.speed, curves.cp, curves.ct, turbine.diameter)
    return curves.without_cliffs()


def _bem(turbine: Turbine) -> Analysis:
    return prepare(blades_of(turbine), "bem")[1]


def _rated_wind_guess(turbine: Turbine) -> float:
    force = float(dynamic_force(turbine.diameter, turbine.fluid.density, 1.0))
    return math.cbrt(turbine.rated_power / (USUAL_CP * force)) if turbine.rated_power else 10.0


def _tracked_ratio(turbine: Turbine, limits: Regulation) -> float:
    """The tip-speed ratio at which the generator's torque law settles or, without one, that of the greatest CP."""
    wind = 0.75 * _rated_wind_guess(turbine)
    if not (gain := limits.torque_gain):
        return best_ratio(turbine, wind)
    surplus = np.array([loads.torque - gain * loads.point.omega**2 for loads in _by_ratio(turbine, wind)])
    if len(stable := np.flatnonzero((surplus[:-1] > 0) & (surplus[1:] <= 0))):
        pair = [stable[-1] + 1, stable[-1]]
        return float(np.interp(0, surplus[pair], TRACKED_RATIOS[pair]))
    cause = f"the generator's torque law stalls or frees {turbine.name} at every tip-speed ratio from 2 to 14"
    raise InputError(cause, remedy="Check the fluid's density, or give the turbine a tip_speed_ratio.")


def _by_ratio(turbine: Turbine, wind: float) -> list[RotorLoads]:
    return _bem(turbine)([operating_point(turbine, wind, turbine.fluid, tsr=ratio) for ratio in TRACKED_RATIOS])


def _rated_loads(turbine: Turbine, rating: float) -> RotorLoads:
    """In the least wind that gives the rating, or else in the wind that comes nearest."""
    analyse, winds = _bem(turbine), _rated_wind_guess(turbine) * np.geomspace(0.7, 3, 60)
    results = analyse([operating_point(turbine, wind, turbine.fluid) for wind in winds])
    power = np.maximum.accumulate([loads.power * turbine.efficiency for loads in results])
    rising = slice(np.argmax(power) + 1)
    wind = float(np.interp(np.cbrt(rating), np.cbrt(power[rising]), winds[rising]))
    return analyse([operating_point(turbine, wind, turbine.fluid)])[0]


def _shaved(turbine: Turbine, rated: RotorLoads, share: float) -> Turbine:
    """With the table of minimum pitch that keeps the thrust to this share of its peak, which is at the rated wind."""
    limits = turbine.regulation or Regulation()
    winds = np.union1d(rated.point.speed * np.linspace(0.5, 1.3, 41), [wind for wind, _ in limits.min_pitch if wind])
    points = [operating_point(turbine, wind, turbine.fluid) for wind in winds]
    points = _pitched(turbine, _bem(turbine), points, lambda loads: loads.thrust / (share * rated.thrust) - 1)
    table = tuple((float(point.speed), point.pitch) for point in points)
    return replace(turbine, regulation=replace(limits, min_pitch=table, peak_shaving=None))


def _pitched(
    turbine: Turbine, analyse: Analysis, points: Sequence[OperatingPoint], excess: Callable[[RotorLoads], float]
) -> list[OperatingPoint]:
    """Each point at the greatest pitch that leaves no excess, or at its own if there is none to shed.

    The search comes down from feather, since a blade in a storm also gives little power when it is stalled.
    """

    def excess_at(rows: Indices, pitch: Array) -> Array:
        trials = [replace(points[row], pitch=angle) for row, angle in zip(rows.tolist(), pitch.tolist(), strict=True)]
        return np.array([excess(loads) for loads in analyse(trials)])

    least = np.array([point.pitch for point in points], float)
    idle = np.array([_idling_pitch(blades_of(turbine), point) for point in points])
    top = np.maximum(np.minimum(idle, _max_pitch(turbine)), least)
    high, low, found = top.copy(), top.copy(), np.zeros(len(points), bool)
    for share in np.linspace(1, 0, 7):
        if len(rows := np.flatnonzero(~found)):
            high[rows], low[rows] = low[rows], (least + share * (top - least))[rows]
            found[rows] = excess_at(rows, low[rows]) > 0
    if len(rows := np.flatnonzero(found & (low < high))):
        low[rows] = bracketed_roots(lambda pitch: excess_at(rows, pitch), low[rows], high[rows], 1e-7)
    return [replace(point, pitch=pitch) for point, pitch in zip(points, low.tolist(), strict=True)]


def _idling_pitch(rotor: Rotor, point: OperatingPoint) -> float:
    """A pitch (degrees) at which the outer blade meets the wind below its angle of zero lift."""
    radius = 0.6 * rotor.tip_radius
    inflow_angle = math.degrees(math.atan2(point.speed, point.omega * radius))
    return inflow_angle - float(np.interp(radius, rotor.radius, rotor.twist)) + 8


def _max_pitch(turbine: Turbine) -> float:
    return (turbine.regulation or Regulation()).max_pitch

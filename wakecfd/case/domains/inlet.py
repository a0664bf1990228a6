"""A tunnel's inflow, from what a laboratory states of it."""

import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.case.schema.case import Case
from wakecfd.case.schema.flow import LENGTH_KEYS, TUNNEL_INTENSITY, InflowSpec, TunnelSpec
from wakecfd.flow.problem import Closure, Inflow, Side
from wakecfd.formats.files.text import named_file, remembered
from wakecfd.formats.laboratory.inlet import InletProfile, read_inlet_profile
from wakecfd.inflow.sheared import ShearedInflow
from wakecfd.inflow.tunnel import GridTurbulence, UniformInflow, length_scale_of

_DEFAULT_LENGTH = 0.04  # rotor diameters: the length scale behind a turbulence grid
_MAX_INTENSITY = 0.5
_QUIET = 1.01 * TUNNEL_INTENSITY  # one that mixes too little for its length scale to be worth a warning
_NEAR_SHARE, _NEAR_INTENSITY = 0.2, 0.005  # an intensity within either of the given one is worth no warning
_MISFIT = 0.1  # of a station's intensity
_MIXING = 0.002  # the eddy viscosity over U D at which standard k-ε raises a rotor's power by about 3 %
_OTHER_SPEED = 0.02  # the share by which a profile may differ from the case's speed at its height


class RotorPlace(NamedTuple):
    """Lengths are in m, from the inlet and the floor."""

    name: str
    x: float
    height: float
    diameter: float


def stated_intensities(given: InflowSpec) -> list[tuple[float, float]]:
    """Each x (m) with its intensity. A tunnel's turbulence is nearly isotropic, so either key will do."""
    intensity = given.turbulence_intensity or given.streamwise_turbulence_intensity or TUNNEL_INTENSITY
    return given.turbulence_stations or [(given.turbulence_at or 0.0, intensity)]


def uniform_inflow(case: Case, closure: Closure, rotors: Sequence[RotorPlace]) -> UniformInflow:
    """The turbulence is held from the inlet to the place where it is given, or to the first rotor if that is nearer.

    Traced back to the inlet, a quick decay would pass its origin, where k is infinite.
    """
    domain, given, stations = _tunnel(case), case.inflow, stated_intensities(case.inflow)
    key = "inflow.turbulence_stations" if given.turbulence_stations else "inflow.turbulence_at"
    length, place = domain.size[0], stations[0][0]
    if stations[-1][0] > length:
        cause = f"{stations[-1][0]:g} m is beyond the tunnel's end at {length:g} m"
        raise InputError(cause, key=key, remedy="Give the distance from the inlet, in metres.")
    start = min([place, *(max(rotor.x, 0.0) for rotor in rotors)])
    held = _first_stated(given, closure, rotors).after((start - place) / given.speed, closure)
    if start < place and held.fluctuation > _MAX_INTENSITY * given.speed:
        cause = f"to decay to this by x = {place:g} m, the turbulence would be above {100 * _MAX_INTENSITY:g} %"
        remedy = "Give the turbulence at that rotor, or a larger length_scale."
        raise InputError(f"{cause} at the first rotor", key=key, remedy=remedy)
    walls, layers = Side.WALL if domain.walls == "log-law" else Side.SLIP, domain.walls == "displacement"
    return UniformInflow(given.speed, *held, walls, start, layers, (domain.roof_rise or 0) / length if layers else 0.0)


def _first_stated(given: InflowSpec, closure: Closure, rotors: Sequence[RotorPlace]) -> GridTurbulence:
    x, intensity = np.transpose(stated_intensities(given))
    if not given.turbulence_stations:
        return GridTurbulence.of(intensity.item() * given.speed, _length_scale(given, closure, rotors), closure)
    fitted = GridTurbulence.through((x - x[0]) / given.speed, intensity * given.speed, closure)
    if not fitted.epsilon * np.ptp(x) / given.speed > 1e-6 * fitted.k:
        remedy = "Give turbulence_intensity and integral_length_scale instead."
        raise InputError("the intensity does not fall with x", key="inflow.turbulence_stations", remedy=remedy)
    return fitted


def _length_scale(given: InflowSpec, closure: Closure, rotors: Sequence[RotorPlace]) -> float:
    """The default follows the first rotor, and never the walls. An empty tunnel takes that of a rotor of 1 m."""
    if given.integral_length_scale:
        return length_scale_of(given.integral_length_scale, closure)
    return given.length_scale or _DEFAULT_LENGTH * (_first(rotors).diameter if rotors else 1.0)


def sheared_inflow(case: Case, closure: Closure, rotors: Sequence[RotorPlace]) -> ShearedInflow:
    """Without a measured one, k is the same at every height."""
    given, roof = case.inflow, _tunnel(case).size[2]
    height = given.height or (statistics.mean(rotor.height for rotor in rotors) if rotors else roof / 2)
    if height > roof:
        raise InputError(f"{height:g} m is above the roof", key="inflow.height", remedy="Give it in metres.")
    if not (profile := _measured(case, rotors)):
        heights = np.geomspace(1e-4, 1, 2000) * roof
        profile = InletProfile(heights, given.speed * (heights / height) ** (given.shear_exponent or 0), None)
    fluctuation = stated_intensities(given)[0][1] * np.interp(height, profile.heights, profile.speeds)
    k = np.full_like(profile.heights, 1.5 * fluctuation**2) if profile.k is None else profile.k
    length = _length_scale(given, closure, rotors)
    return ShearedInflow(given.speed, profile.heights, profile.speeds, k, height, length, closure)


def _measured(case: Case, rotors: Sequence[RotorPlace]) -> InletProfile | None:
    if case.inflow.profile is None:
        return None
    path = named_file(case._origin.folder, case.inflow.profile, "inflow.profile")
    profile = remembered(read_inlet_profile, path, case.inflow.speed, _first(rotors).diameter if rotors else None)
    if (top := profile.heights[-1]) > 1.05 * (roof := _tunnel(case).size[2]):
        remedy = "Put the heights' unit in the header, as in z [mm]."
        raise InputError(f"the profile reaches {top:g} m, but the roof is at {roof:g} m", path, remedy=remedy)
    return profile


def inlet_warnings(
    case: Case, inflow: Inflow, closure: Closure, rotors: Sequence[RotorPlace]
) -> Iterator[CodedWarning]:
    if isinstance(inflow, ShearedInflow):
        yield from _shear_warnings(case, inflow, rotors)
        _, k, epsilon = inflow.profiles(np.array([_first(rotors).height if rotors else inflow.height]))
        incoming = met = GridTurbulence(k.item(), epsilon.item())
    else:
        assert isinstance(inflow, UniformInflow)
        yield from _decay_warnings(case.inflow, inflow, closure, rotors)
        incoming, met = (inflow.turbulence_at(x, closure) for x in (0.0, _first(rotors).x if rotors else 0.0))
    intensity = incoming.fluctuation / inflow.speed
    if intensity > _QUIET and not any(getattr(case.inflow, key) for key in LENGTH_KEYS):
        text = (
            f"at a turbulence intensity of {100 * intensity:.2g} % the answer rests on a length scale, and none is "
            f"given, so {_length_scale(case.inflow, closure, rotors):.3g} m is guessed; give "
            "inflow.integral_length_scale or inflow.turbulence_stations"
        )
        yield CodedWarning("length-scale-guessed", text)
    viscosity = closure.c_mu * met.k**2 / met.epsilon if met.epsilon else 0.0
    if rotors and case.turbulence.model == "k-epsilon" and viscosity > _MIXING * inflow.speed * _first(rotors).diameter:
        text = (
            "in this much turbulence, k-epsilon mixes the flow through a rotor, which raises its power by several per "
            "cent or more; set turbulence.model to k-epsilon-limited"
        )
        yield CodedWarning("mixing-at-rotor", text)


def _decay_warnings(
    given: InflowSpec, inflow: UniformInflow, closure: Closure, rotors: Sequence[RotorPlace]
) -> Iterator[CodedWarning]:
    """If the decay misses a station, or no rotor meets the one intensity that is given."""
    place, stated = max(stated_intensities(given), key=lambda s: abs(inflow.intensity_at(s[0], closure) / s[1] - 1))
    if abs((found := inflow.intensity_at(place, closure)) / stated - 1) > _MISFIT:
        text = (
            f"the stations do not follow the closure's decay: at x = {place:g} m the intensity is {100 * found:.2g} %, "
            f"where {100 * stated:.3g} % is given"
        )
        yield CodedWarning("stations-missed", text)
    if given.turbulence_stations or not rotors:
        return
    nearest = min(rotors, key=lambda rotor: abs(inflow.intensity_at(rotor.x, closure) - stated))
    met = inflow.intensity_at(nearest.x, closure)
    if abs(met - stated) > max(_NEAR_SHARE * stated, _NEAR_INTENSITY):
        text = (
            f"the turbulence intensity of {100 * stated:.3g} % holds at x = {place:g} m, and is {100 * met:.2g} % at "
            f"{nearest.name}; if it is meant for that rotor, set inflow.turbulence_at to {nearest.x:g}"
        )
        yield CodedWarning("turbulence-decays", text)


def _shear_warnings(case: Case, inflow: ShearedInflow, rotors: Sequence[RotorPlace]) -> Iterator[CodedWarning]:
    domain, profile = _tunnel(case), _measured(case, rotors)
    if domain.walls != "slip":
        text = "a sheared inflow already has what the walls do to it, so they slip and the roof is level"
        yield CodedWarning("walls-in-profile", text)
    if profile is None:
        return
    yield from profile.warnings
    if profile.k is not None and case.inflow.states_turbulence:
        yield CodedWarning("profile-turbulence", "the profile gives the turbulence, so the case's own is not used")
    there = inflow.speed_at(inflow.height)
    if (rotors or case.inflow.height) and abs(there / inflow.speed - 1) > _OTHER_SPEED:
        text = (
            f"the profile has {there:.4g} m/s at a height of {inflow.height:.4g} m and is used as it is, but "
            f"coefficients refer to inflow.speed, {inflow.speed:g} m/s"
        )
        yield CodedWarning("profile-speed", text)
    low, high = profile.heights[[0, -1]]
    if beyond := [r.name for r in rotors if not low <= r.height - r.diameter / 2 <= high - r.diameter]:
        text = f"{beyond[0]} reaches beyond the profile's heights of {low:.4g} to {high:.4g} m; its end values hold"
        yield CodedWarning("profile-short", text)


def _first(rotors: Sequence[RotorPlace]) -> RotorPlace:
    """The foremost, and of several abreast the largest."""
    return min(rotors, key=lambda rotor: (rotor.x, -rotor.diameter))


def _tunnel(case: Case) -> TunnelSpec:
    assert isinstance(case.domain, TunnelSpec)
    return case.domain

"""How a windIO turbine is run. Version 1 has radians and rad/s, and version 2 degrees and rpm."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, TypeVar

from pydantic import Field, NonNegativeFloat

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.quantities import Efficiency, Pitch, Power, Speed, Speeds
from wakecfd.formats.files.schema import Lenient, Tabular, validate
from wakecfd.formats.files.yaml_file import Document, KeyPath
from wakecfd.plausibility.curves import rating_fault
from wakecfd.rotor.loads import AIR
from wakecfd.turbine.regulation import TRACKED_RATIOS, USUAL_CP
from wakecfd.turbine.type import Regulation, Turbine

_Model = TypeVar("_Model", bound=Lenient)
_Share = Annotated[float, Field(ge=0, le=1)]
_Rate = Annotated[float, Field(ge=0, le=1e5)]


class _PitchTable(Tabular, Lenient):
    wind_speed: Speeds
    min_pitch: list[Pitch]


class _Control(Lenient):
    """In the file's units. A zero is the schema's way to leave a value unset."""

    rated_power: Power = 0.0
    tip_speed_ratio: Annotated[float, Field(ge=0, le=100)] = 0.0
    torque_gain: NonNegativeFloat = 0.0
    gear_ratio: _Rate = 1.0
    min_speed: _Rate = 0.0
    max_speed: _Rate = 0.0
    max_tip_speed: _Rate = 0.0
    fine_pitch: Pitch | None = None
    least_pitch: Pitch | None = None
    max_pitch: Pitch = 0.0
    pitch_table: _PitchTable | None = None
    peak_shaving: _Share = 0.0
    gearbox: Efficiency = 1.0
    generator: list[_Share] = Field(default_factory=list)
    cut_in: Speed | None = None
    cut_out: Speed | None = None


_DRIVETRAIN = "components.nacelle.drivetrain"
# Where each value may stand, newest version first. Beside a rated speed, `max_rotor_speed` is that of a shutdown.
_PLACES = {
    "rated_power": ("control.rated_power", "assembly.rated_power"),
    "tip_speed_ratio": ("control.optimal_tsr", "control.torque.tsr", "control.tsr"),
    "torque_gain": ("control.region2_k",),
    "gear_ratio": ("components.drivetrain.gearbox.gear_ratio",),
    "min_speed": ("control.min_rotor_speed", "control.torque.VS_minspd", "control.minOmega"),
    "max_speed": (
        "control.rated_rotor_speed",
        "control.max_rotor_speed",
        "control.torque.VS_maxspd",
        "control.maxOmega",
    ),
    "max_tip_speed": ("control.max_allowable_blade_tip_speed", "control.supervisory.maxTS", "control.maxTS"),
    "fine_pitch": ("control.fine_pitch",),
    "least_pitch": ("control.min_pitch_limit", "control.pitch.min_pitch"),
    "max_pitch": ("control.max_pitch_limit", "control.pitch.max_pitch"),
    "pitch_table": ("control.min_pitch_table",),
    "peak_shaving": ("control.peak_thrust_shaving", "control.pitch.ps_percent"),
    "gearbox": (
        "components.drivetrain.gearbox.efficiency",
        f"{_DRIVETRAIN}.gearbox_efficiency",
        f"{_DRIVETRAIN}.efficiency",
    ),
    "generator": tuple(
        f"{part}.{key}.values"
        for part in ("components.drivetrain.generator", _DRIVETRAIN, "components.nacelle.generator")
        for key in ("rpm_efficiency", "generator_rpm_efficiency_user", "rpm_efficiency_user")
    ),
    "cut_in": ("assembly.cut_in_wind_speed", "control.supervisory.Vin", "control.Vin"),
    "cut_out": ("assembly.cut_out_wind_speed", "control.supervisory.Vout", "control.Vout"),
}
# Gains, filters, rates and shutdowns, which leave the steady state as it is.
_TRANSIENT = re.compile(
    r"_rate$|^lpf_|_k[pi]$|actuator|_zeta$|_omega$|^(constant_power|max_gen_torque|control_type|setpoint_smooth|shutdown)$"
)


def value_at(data: Any, key_path: Sequence[str | int]) -> Any:
    for key in key_path:
        data = data.get(key) if isinstance(data, dict) else None
    return data


def gather(model: type[_Model], places: Mapping[str, Sequence[str]], document: Document) -> _Model:
    """Values from all over the file, each from the first of its places that has one."""
    values, found = {}, dict[str, KeyPath]()
    for name, options in places.items():
        given = _given(options, document)
        found[name] = tuple((given or options)[0].split("."))
        if given:
            values[name] = value_at(document.data, found[name])
    try:
        return validate(model, values)
    except InputError as error:
        name, *inner = str(error.key).split(".")
        raise document.error(error.cause, (*found[name], *inner), error.remedy) from None


def controlled(turbine: Turbine, document: Document, is_v1: bool) -> tuple[Turbine, list[str]]:
    """The turbine with the file's controller, and what of that is not modelled."""
    control = gather(_Control, _PLACES, document)
    degrees, rpm = (180 / math.pi, 30 / math.pi) if is_v1 else (1.0, 1.0)
    if fault := rating_fault(control.rated_power, turbine.diameter):
        raise document.error(fault, ("assembly", "rated_power"), "windIO takes power in W.")
    speeds = (rpm * control.max_speed, 60 * control.max_tip_speed / (math.pi * turbine.diameter))
    (gain, doubts), table = _torque_gain(control, turbine, document.path.name), control.pitch_table
    regulation = Regulation(
        min_rpm=rpm * control.min_speed,
        max_rpm=min((speed for speed in speeds if speed), default=None),
        min_pitch=tuple((u, degrees * p) for u, p in zip(table.wind_speed, table.min_pitch, strict=True))
        if table
        else (),
        max_pitch=min(degrees * control.max_pitch, 90.0) or 90.0,
        peak_shaving=control.peak_shaving if 0 < control.peak_shaving < 1 and control.rated_power else None,
        torque_gain=gain,
    )
    if regulation.min_rpm > (regulation.max_rpm or math.inf) * (1 + 1e-6):
        cause = (
            f"the least rotor speed, {regulation.min_rpm:.4g} rpm, is above the greatest, {regulation.max_rpm:.4g} rpm"
        )
        raise document.error(cause, ("control",), "windIO 1 takes rad/s, and windIO 2 rpm.")
    is_regulated = control.rated_power or control.tip_speed_ratio or regulation.torque_gain
    text = f"{document.path.name} states no rated_power, so nothing limits the power in a strong wind"
    generator = [value for value in control.generator if value]
    turbine = replace(
        turbine,
        tip_speed_ratio=control.tip_speed_ratio or None,
        pitch=degrees * max((p for p in (control.fine_pitch, control.least_pitch) if p is not None), default=0.0),
        cut_in=control.cut_in,
        cut_out=control.cut_out,
        rated_power=control.rated_power or None,
        efficiency=control.gearbox * (generator[-1] if generator else 1.0),
        regulation=regulation if is_regulated else None,
        warnings=(CodedWarning("no-rating", text), *doubts) if is_regulated and not control.rated_power else doubts,
    )
    ignored = _other_keys(document.data.get("control"), "control")
    firsts = _given(_PLACES["gearbox"], document)[:1] + _given(_PLACES["generator"], document)[:1]
    used = [place.removesuffix(".values") for place in firsts]
    ignored += [place for place in _efficiencies(document.data.get("components"), "components") if place not in used]
    if len(set(generator)) > 1:
        ignored.append("the generator's efficiency below its top speed")
    if (nameplate := value_at(document.data, ("assembly", "rated_power"))) and nameplate != control.rated_power:
        ignored.append("assembly.rated_power (control.rated_power is held)")
    return turbine, ignored


def _given(places: Sequence[str], document: Document) -> list[str]:
    return [place for place in places if value_at(document.data, place.split(".")) is not None]


def _torque_gain(control: _Control, turbine: Turbine, name: str) -> tuple[float | None, tuple[CodedWarning, ...]]:
    """At the rotor, in N m s², if no tip-speed ratio stands before it.

    The schema's generator torque is region2_k times the square of the rotor's rpm. Files that were converted from
    ROSCO's settings mean the generator's rpm. Behind a gearbox, only one of the two readings can hold the rotor.
    """
    gain = control.torque_gain * (30 / math.pi) ** 2 * control.gear_ratio / control.gearbox
    if control.tip_speed_ratio or not gain:
        return None, ()
    density = turbine.stated_fluid.fluid.density if turbine.stated_fluid else AIR.density
    ratio = math.cbrt(0.5 * density * math.pi * (turbine.diameter / 2) ** 5 * USUAL_CP / gain)
    if not TRACKED_RATIOS[0] < ratio / control.gear_ratio ** (2 / 3) < TRACKED_RATIOS[-1] < ratio:
        return gain, ()
    text = (
        f"{name}: region2_k is far too small for the rotor's rpm, to which windIO refers it, so it is taken for the "
        "generator's; multiply it by the square of the gear ratio, or give optimal_tsr"
    )
    return gain * control.gear_ratio**2, (CodedWarning(f"torque-gain:{name}", text),)


def _efficiencies(data: Any, at: str) -> Iterator[str]:
    """The places of all that state a loss. Tools have moved and renamed these keys from version to version."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if "efficiency" not in key:
            yield from _efficiencies(value, f"{at}.{key}")
            continue
        values = value.get("values") if isinstance(value, dict) else value
        if any(each not in (None, 0, 1) for each in (values if isinstance(values, list) else [values])):
            yield f"{at}.{key}"


def _other_keys(data: Any, at: str) -> list[str]:
    """The keys under `at` that are neither read nor known to act only in transients."""
    if any(at in places for places in _PLACES.values()) or _TRANSIENT.search(at.rpartition(".")[2]) or not data:
        return []
    if isinstance(data, dict) and any(p.startswith(f"{at}.") for places in _PLACES.values() for p in places):
        return [found for key, value in data.items() for found in _other_keys(value, f"{at}.{key}")]
    return [at]

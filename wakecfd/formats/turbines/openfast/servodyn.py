"""How a ServoDyn file, or the primary file of FAST 7, runs a rotor whose speed is free to change."""

import math
from contextlib import suppress
from dataclasses import replace

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.keyed_file import KeyedFile
from wakecfd.formats.recognise import Format
from wakecfd.formats.turbines.omissions import not_modelled
from wakecfd.formats.turbines.openfast.elastodyn import ElastoDyn
from wakecfd.formats.turbines.openfast.rosco import with_rosco
from wakecfd.turbine.type import Regulation, Turbine

_RPM = 30 / math.pi  # in a rad/s
_SIMPLE_VARIABLE_SPEED, _LIBRARY = 1, 5  # values of VSContrl
_SIMPLE_INDUCTION, _THEVENIN = 1, 2  # values of GenModel
_NEVER = 999.0  # s


def operated(turbine: Turbine, structure: ElastoDyn, servo: KeyedFile | None) -> Turbine:
    """With the rotor speed and the pitch that the deck would settle at, as far as its files tell."""
    turbine = replace(turbine, pitch=structure.pitch, efficiency=structure.gearbox_efficiency)
    if servo and structure.free_generator:
        turbine = _with_generator(turbine, structure, servo)
    elif not structure.free_generator:
        turbine = replace(turbine, rpm=structure.rpm or None)
    is_pitched = servo.optional("PCMode", 0) != 0 if servo else structure.free_generator
    if is_pitched and structure.free_generator and not turbine.regulation and structure.pitch:
        text = f"{turbine.name}: BlPitch of {structure.pitch:g}° is an initial condition, so 0° is used; give a pitch"
        turbine = replace(turbine, pitch=0.0, warnings=(*turbine.warnings, CodedWarning("initial-pitch", text)))
    return replace(turbine, initial_rpm=structure.rpm or None) if structure.free_generator else turbine


def _with_generator(turbine: Turbine, structure: ElastoDyn, servo: KeyedFile) -> Turbine:
    control, model = servo.optional("VSContrl", -1), servo.optional("GenModel", 0)
    is_induction, ratio = control == 0 and model in (_SIMPLE_INDUCTION, _THEVENIN), structure.gear_ratio
    generator = 1.0 if control == 0 and model != _SIMPLE_INDUCTION else servo.optional("GenEff", 100.0, 1, 100) / 100
    turbine, used, ignored = replace(turbine, efficiency=turbine.efficiency * generator), "efficiency", []
    if is_induction and model == _SIMPLE_INDUCTION:
        speed = servo.number("SIG_SySp", low=1e-3, high=1e5) * (1 + servo.number("SIG_SlPc", low=0, high=100) / 100)
        turbine, used = replace(turbine, rpm=speed / ratio), "efficiency, and its speed at rated slip"
    elif is_induction:
        speed = 120 * servo.number("TEC_Freq", low=1, high=1e4) / servo.count("TEC_NPol")
        turbine, used = replace(turbine, rpm=speed / ratio), "synchronous speed"
        ignored.append("the Thevenin generator's slip and losses")
    elif control == _SIMPLE_VARIABLE_SPEED:
        turbine, used = _with_simple_law(turbine, structure, servo), "efficiency, torque law and rating"
        ignored += ["VS_SlPc (the rotor reaches its rated speed sooner)"] if servo.optional("VS_SlPc", 0) > 1 else []
    source = f"{servo.path.name}: the generator's {used}"
    turbine = replace(turbine, sources=(*turbine.sources, source))
    if control == _LIBRARY:
        turbine, unused = _with_library(turbine, structure, servo)
        ignored += unused
    if not turbine.regulation and not is_induction:
        ignored.append("the controller (it is compiled code, and no ROSCO settings could be read)")
    elif is_induction and servo.optional("PCMode", 0):
        ignored.append("the pitch controller")
    elif not is_induction and not servo.optional("PCMode", 0):
        ignored.append("PCMode 0 (the blades pitch to hold the rating)")
    ignored += [key for key in ("AfCmode", "DLL_NumTrq", "YawNeut", "TBDrConN") if servo.optional(key, 0)]
    ignored += _events(servo)
    return replace(turbine, warnings=turbine.warnings + not_modelled(servo.path, ignored))


def _with_simple_law(turbine: Turbine, structure: ElastoDyn, servo: KeyedFile) -> Turbine:
    speed, torque = (servo.number(key, low=1e-6, high=1e9) for key in ("VS_RtGnSp", "VS_RtTq"))
    gain = structure.gain_at_rotor(servo.number("VS_Rgn2K", low=0, high=1e12) * _RPM**2)
    return replace(
        turbine,
        pitch=0.0 if servo.optional("PCMode", 0) else turbine.pitch,
        rated_power=torque * speed / _RPM * turbine.efficiency / structure.gearbox_efficiency,
        regulation=Regulation(max_rpm=speed / structure.gear_ratio, torque_gain=gain),
    )


def _with_library(turbine: Turbine, structure: ElastoDyn, servo: KeyedFile) -> tuple[Turbine, list[str]]:
    """A compiled controller is known by ROSCO's settings, or else by the demands that ServoDyn passes to it.

    Of those, the ones that disagree with the rest are returned too.
    """
    path = None
    with suppress(InputError):  # most controllers read no such file, and the name is a leftover
        path = servo.file(servo.place("DLL_InFile"))
    if path and Format.ROSCO.fits(path):
        return with_rosco(turbine, path, structure), []
    power, speed = servo.optional("GenPwr_Dem", 0.0, 0, 1e12), servo.optional("GenSpd_Dem", 0.0, 0, 1e5)
    if not power or not speed:
        return turbine, []
    pitch, least, most = (servo.optional(key, 0.0, -180, 180) for key in ("Ptch_SetPnt", "Ptch_Min", "Ptch_Max"))
    regulation = Regulation(
        min_rpm=servo.optional("GenSpd_MinOM", 0.0, 0, speed) / structure.gear_ratio,
        max_rpm=speed / structure.gear_ratio,
        torque_gain=structure.gain_at_rotor(servo.optional("Gain_OM", 0.0, 0, 1e15)),
    )
    if least < most:  # both are zero if they are not set
        pitch, regulation = max(pitch, least), replace(regulation, max_pitch=min(most, 90.0))
    torque = power * _RPM / speed * structure.gearbox_efficiency / turbine.efficiency
    implied = {"GenTrq_Dem": torque, "GenSpd_MaxOM": speed}
    unused = [key for key, value in implied.items() if abs((servo.optional(key, 0) or value) / value - 1) > 0.01]
    sources = (*turbine.sources, f"{servo.path.name}: the demands of the Bladed interface")
    return replace(turbine, pitch=pitch, rated_power=power, regulation=regulation, sources=sources), unused


def _events(servo: KeyedFile) -> list[str]:
    """Manoeuvres, brakes and trips that are set to happen. Decks put off the others to 9999.9 s."""
    keys = ["TPitManS(1)", "TPitManS(2)", "TPitManS(3)", "TYawManS", "TTpBrDp(1)"]
    keys += ["TimGenOf"] if servo.optional("GenTiStp", 1) else []
    keys += ["THSSBrDp"] if servo.optional("HSSBrMode", 0) else []
    return [f"{key} at {time:g} s" for key in keys if (time := servo.optional(key, _NEVER)) < _NEVER]

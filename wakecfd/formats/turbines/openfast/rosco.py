"""The steady state of the ROSCO controller, from its DISCON.IN. Its speeds are the generator's, in rad/s.

Version 2.9 gave VS_ControlMode new meanings, and files from then on have VS_ConstPower. Before, modes 2 and 3 followed
VS_TSRopt, and the odd modes held the power. Since, mode 2 alone follows it, and modes 3 and 4 settle on VS_Rgn2K.
"""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd.formats.files.keyed_file import KeyedFile, Line
from wakecfd.formats.files.text import read_text
from wakecfd.formats.turbines.omissions import not_modelled
from wakecfd.formats.turbines.openfast.elastodyn import ElastoDyn
from wakecfd.turbine.type import Regulation, Turbine

_SETTING = re.compile(r"([^!]*[^!\s])\s*!\s*(\w+)")
# Switches for what changes the steady state in ways that we do not follow.
_OTHER_MODES = ["PRC_Mode", "TRA_Mode", "OL_Mode", "AWC_Mode", "PF_Mode", "Flp_Mode", "VS_FBP", "Ext_Mode", "Y_MErrSet"]
_OTHER_MODES += ["IPC_ControlMode", "SD_Mode", "ZMQ_Mode", "VS_MinTq"]
_ROUNDING = 0.01  # within which settings that should be equal are taken to be


def with_rosco(turbine: Turbine, path: Path, structure: ElastoDyn) -> Turbine:
    file, rpm = _parse(path), 30 / math.pi / structure.gear_ratio
    mode = file.optional("VS_ControlMode", 2)
    follows_ratio = mode == 2 or (mode == 3 and "VS_ConstPower" not in file)
    tsr = file.optional("VS_TSRopt", 0.0, 0, 100) if follows_ratio else 0.0
    gain = structure.gain_at_rotor(file.optional("VS_Rgn2K", 0.0, 0, 1e15))
    speed, stated_power = file.number("PC_RefSpd", low=1e-6, high=1e5), file.number("VS_RtPwr", low=1, high=1e12)
    pitches = [math.degrees(file.optional(key, -math.pi, -math.pi, math.pi)) for key in ("PC_FinePit", "PC_MinPit")]
    regulation = Regulation(
        min_rpm=rpm * min(file.optional("VS_MinOMSpd", 0.0, 0, 1e5), speed),
        max_rpm=rpm * speed,
        min_pitch=_min_pitch(file) if file.optional("PS_Mode", 0) else (),
        max_pitch=min(math.degrees(file.optional("PC_MaxPit", math.pi, 0, math.pi)), 90.0),
        torque_gain=None if tsr else gain,
    )
    power = _held_power(file, speed, stated_power, turbine.efficiency / structure.gearbox_efficiency)
    ignored = _ignored(file, speed, structure if tsr else None)
    if math.isclose(power, stated_power, rel_tol=_ROUNDING):
        power = stated_power
    else:
        ignored.append(f"VS_RtPwr (the generator's torque at PC_RefSpd gives {power / 1e3:.5g} kW)")
    return replace(
        turbine,
        tip_speed_ratio=tsr or None,
        pitch=max(pitches) if max(pitches) > -180 else 0.0,
        rated_power=power,
        regulation=regulation,
        warnings=turbine.warnings + not_modelled(path, ignored),
        sources=(*turbine.sources, f"{path.name}: ROSCO's rating, tip-speed ratio or torque law, and limits"),
    )


def _held_power(file: KeyedFile, speed: float, stated_power: float, efficiency: float) -> float:
    """What a generator of this efficiency delivers (W) above rated, from the torque that ROSCO asks of it."""
    holds_power = file.optional("VS_ConstPower", file.optional("VS_ControlMode", 2) in (1, 3))
    stated = file.optional("VS_GenEff", 0.0)
    assumed = stated / 100 if stated > 1 else stated if stated > 0 else efficiency  # in percent, or as a fraction
    rated, most = (file.optional(key, 0.0, 0) for key in ("VS_RtTq", "VS_MaxTq"))
    torque = rated if rated and not holds_power else stated_power / (assumed * speed)
    return min(torque, most or math.inf) * speed * efficiency


def _ignored(file: KeyedFile, speed: float, tracked: ElastoDyn | None) -> list[str]:
    """A rotor whose tip-speed ratio is `tracked` gets its speed from ROSCO's own idea of its size and its gears."""
    found = [key for key in _OTHER_MODES if file.optional(key, 0)]
    found += [] if file.optional("PC_ControlMode", 1) else ["PC_ControlMode 0 (the rating is held)"]
    if "VS_ConstPower" in file and not file.optional("VS_ControlMode", 2):
        found.append("VS_ControlMode 0 (the generator follows VS_Rgn2K)")
    used = {"VS_RefSpd": ("PC_RefSpd", speed)}
    if tracked:
        used |= {"WE_BladeRadius": ("TipRad", tracked.tip_radius), "WE_GearboxRatio": ("GBRatio", tracked.gear_ratio)}
    differing = {
        key: other for key, (other, value) in used.items() if abs(file.optional(key, value) / value - 1) > _ROUNDING
    }
    return found + [f"{key} ({other} is used)" for key, other in differing.items()]


def _parse(path: Path) -> KeyedFile:
    """Lines are `values ! Key`. Each becomes its first value, its key and then any other values."""
    lines = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if (match := _SETTING.match(line[:20_000].strip())) and (values := match[1].replace(",", " ").split()):
            lines.append(Line(number, [values[0], match[2], *values[1:]]))
    return KeyedFile(path, lines)


def _min_pitch(file: KeyedFile) -> tuple[tuple[float, float], ...]:
    count, columns = file.count("PS_BldPitchMin_N"), []
    for key in ("PS_WindSpeeds", "PS_BldPitchMin"):
        line = file.lines[file.place(key)]
        columns.append(file.rows([Line(line.number, [line.words[0], *line.words[2:]])], count)[0][0])
    if np.any(np.diff(columns[0]) < 0) or np.abs(columns[1]).max() > math.pi:
        raise file.error("this is no table of minimum pitch", "PS_WindSpeeds", "Give rising speeds, and radians.")
    return tuple(zip(columns[0].tolist(), np.degrees(columns[1]).tolist(), strict=True))

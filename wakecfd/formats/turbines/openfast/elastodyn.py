"""What an ElastoDyn or Simplified ElastoDyn file, or the primary file of FAST 7, adds to an AeroDyn file."""

import math
from dataclasses import dataclass

from wakecfd.formats.files.keyed_file import KeyedFile

_FLEXIBLE_BLADES = ("FlapDOF1", "FlapDOF2", "EdgeDOF")
_FLEXIBLE_TOWER = ("TwFADOF1", "TwFADOF2")  # fore and aft, which tilts the rotor
_FLOATING = ("PtfmSgDOF", "PtfmSwDOF", "PtfmHvDOF", "PtfmRDOF", "PtfmPDOF", "PtfmYDOF")


@dataclass(frozen=True)
class ElastoDyn:
    """Lengths in m and angles in degrees, with the signs of Rotor and Turbine.

    With a `free_generator`, `rpm` is only where the rotor starts. `ignored` names what is not modelled.
    """

    blades: int
    hub_radius: float
    tip_radius: float
    hub_height: float
    cone: float = 0.0
    tilt: float = 0.0
    rpm: float = 0.0
    pitch: float = 0.0
    free_generator: bool = False
    gear_ratio: float = 1.0
    gearbox_efficiency: float = 1.0
    ignored: tuple[str, ...] = ()

    def gain_at_rotor(self, gain: float) -> float | None:
        """The gain of a torque law (N m s²), from the generator's shaft to the rotor's."""
        return gain * self.gear_ratio**3 / self.gearbox_efficiency or None


def parse_elastodyn(file: KeyedFile) -> ElastoDyn:
    tip_radius, blades = file.number("TipRad", low=1e-3, high=1e3), file.count("NumBl", high=100)
    # ElastoDyn counts cone and tilt positive downwind.
    cone, tilt = (0.0 - file.number(key, low=-45, high=45) for key in ("PreCone(1)", "ShftTilt"))
    shaft_height = file.number("TowerHt") + file.number("Twr2Shft")
    return ElastoDyn(
        blades=blades,
        hub_radius=file.number("HubRad", low=0, high=0.9 * tip_radius),
        tip_radius=tip_radius,
        hub_height=shaft_height - file.number("OverHang") * math.sin(math.radians(tilt)),
        cone=cone,
        tilt=tilt,
        rpm=file.number("RotSpeed", low=0, high=1e5),
        pitch=file.number("BlPitch(1)", low=-180, high=180),
        free_generator=file.is_on("GenDOF"),
        gear_ratio=file.optional("GBRatio", file.optional("GBoxRatio", 1.0, 1e-3, 1e4), 1e-3, 1e4),
        gearbox_efficiency=file.optional("GBoxEff", 100.0, 1, 100) / 100,
        ignored=tuple(_ignored(file, blades)),
    )


def _ignored(file: KeyedFile, blades: int) -> list[str]:
    motions: dict[str, tuple[str, ...]] = {"the blades' bending": _FLEXIBLE_BLADES, "the platform's motion": _FLOATING}
    motions |= {"teetering": ("TeetDOF",) if blades == 2 else (), "furling": ("Furling",)}
    motions |= {"the tower's bending": _FLEXIBLE_TOWER}
    found = [name for name, switches in motions.items() if any(map(file.is_on, switches))]
    for key in ("BlPitch", "PreCone"):
        values = {file.number(name) for n in range(1, blades + 1) if (name := f"{key}({n})") in file}
        found += [f"{key} that differs from the first blade's"] if len(values) > 1 else []
    angles = {key: file.optional(key, 0.0) for key in ("NacYaw", "PtfmRoll", "PtfmPitch", "PtfmYaw")}
    if heave := file.optional("PtfmHeave", 0.0):
        found.append(f"PtfmHeave of {heave:g} m")
    return found + [f"{key} of {angle:g}°" for key, angle in angles.items() if angle]

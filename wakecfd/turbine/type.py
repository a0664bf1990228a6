"""A type of turbine: its rotor or its curves, how it is run, and the bodies that carry it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Self

from wakecfd._errors import InputError
from wakecfd._hashing import freeze_and_hash
from wakecfd._warnings import CodedWarning
from wakecfd.rotor.blade import Rotor
from wakecfd.rotor.loads import AIR, Fluid
from wakecfd.turbine.curves import Curves, Schedule

RotorModel = Literal["blades", "curves", "disc", "porous"]
_DATA_OF: dict[RotorModel, str] = {
    "blades": "rotor",
    "curves": "curves",
    "disc": "thrust_coefficient",
    "porous": "local_thrust_coefficient",
}


@dataclass(frozen=True)
class Nacelle:
    """Hub and nacelle as one body on the rotor axis, reaching `length` (m) behind the rotor plane."""

    diameter: float
    length: float
    drag_coefficient: float = 0.6


@dataclass(frozen=True)
class Tower:
    """A stack of cylinders `offset` (m) behind the rotor. Each section is (height of its foot, diameter), in m."""

    offset: float
    sections: tuple[tuple[float, float], ...]
    drag_coefficient: float = 1.2


@dataclass(frozen=True)
class Regulation:
    """A controller that follows the turbine's own wind between limits, and pitches to feather to hold its rating.

    `min_pitch` has rows of wind speed (m/s) and pitch (degrees). `peak_shaving` is the share of the peak thrust that is
    allowed. `torque_gain` (N m s²) is k in the torque law k Ω² at the rotor, which stands in for a tip-speed ratio.
    """

    min_rpm: float = 0.0
    max_rpm: float | None = None
    min_pitch: tuple[tuple[float, float], ...] = ()
    max_pitch: float = 90.0
    peak_shaving: float | None = None
    torque_gain: float | None = None


@dataclass(frozen=True)
class StatedFluid:
    """The fluid of another program's model. `source` names its file and its keys."""

    fluid: Fluid
    source: str


@dataclass(frozen=True, eq=False)
class Turbine:
    """Loads come from `rotor`, from `curves`, or from a fixed `thrust_coefficient`; at least one is given.

    A `local_thrust_coefficient`, C_T′, refers to the speed at the disc itself. `other_curves` are for other densities.
    Powers are in W as delivered, which for blades is the shaft's power times `efficiency`.

    Lengths are in m, angles in degrees, speeds in m/s. `rotation` is seen from upstream, and `tilt` is positive with
    the hub raised. `tip_speed_ratio`, `rpm`, `pitch` and `hub_height` are defaults that a case may override.

    `warnings` come from reading the type, and `sources` say what was taken from which file. `initial_rpm` is where a
    simulation would have started the rotor, which no case runs it at. `stated_fluid` is its files' own, if not air.
    """

    name: str = field(compare=False)
    diameter: float
    rotor: Rotor | None = None
    curves: Curves | None = None
    thrust_coefficient: float | None = None
    hub_height: float | None = None
    tilt: float = 0.0
    rotation: Literal["clockwise", "counter-clockwise"] = "clockwise"
    tip_speed_ratio: float | None = None
    rpm: float | None = None
    pitch: float = 0.0
    schedule: Schedule | None = None
    cut_in: float | None = None
    cut_out: float | None = None
    nacelle: Nacelle | None = None
    tower: Tower | None = None
    local_thrust_coefficient: float | None = None
    rated_power: float | None = None
    power_limit: float | None = None
    efficiency: float = 1.0
    regulation: Regulation | None = None
    other_curves: tuple[Curves, ...] = ()
    fluid: Fluid = AIR
    initial_rpm: float | None = field(default=None, compare=False)
    stated_fluid: StatedFluid | None = field(default=None, compare=False)
    warnings: tuple[CodedWarning, ...] = field(default=(), compare=False)
    sources: tuple[str, ...] = field(default=(), compare=False)

    @property
    def models(self) -> list[RotorModel]:
        """Those for which it has data, the most detailed first."""
        return [model for model, data in _DATA_OF.items() if getattr(self, data) is not None]

    @cached_property
    def digest(self) -> str:
        """The same for types that behave alike."""
        return freeze_and_hash(self)

    def modelled_as(self, model: RotorModel) -> Self:
        """The same turbine without the data of its other models."""
        dropped: dict[str, Any] = {data: None for other, data in _DATA_OF.items() if other != model}
        return replace(self, **dropped, efficiency=self.efficiency if model == "blades" else 1.0)

    def without_warning(self, code: str) -> Self:
        """The same turbine, once what a warning with this code is about has been settled."""
        kept = tuple(warning for warning in self.warnings if warning.code.partition(":")[0] != code)
        return self if len(kept) == len(self.warnings) else replace(self, warnings=kept)


def blades_of(turbine: Turbine) -> Rotor:
    """The turbine's rotor, if it is known by more than its curves."""
    if turbine.rotor is None:
        cause = f"turbine {turbine.name} has no blades to analyse"
        raise InputError(cause, remedy="Give a turbine file with a `rotor` section.")
    return turbine.rotor

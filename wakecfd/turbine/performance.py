"""A lone turbine's performance in a uniform wind, which is also the yardstick of wake loss."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wakecfd._errors import check_range
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.rotor.analysis import Performance, PowerCurve
from wakecfd.rotor.elements import Elements
from wakecfd.rotor.loads import Fluid, OperatingPoint, polar_warnings
from wakecfd.turbine import control
from wakecfd.turbine.control import operating_range, power_and_ct, runs_in
from wakecfd.turbine.curves import dynamic_force
from wakecfd.turbine.placed import PlacedTurbine
from wakecfd.turbine.regulation import lone_analysis
from wakecfd.turbine.type import Turbine

BETZ = 16 / 27
WINDS = np.linspace(0, 60, 3001)  # m/s: where a turbine's loads are tabulated for interpolation
_OVER_RATING = 1.01


def disc_curve(turbine: Turbine, speeds: Array) -> Performance:
    """Of a turbine without blades, in its own fluid. Outside cut-in and cut-out it gives nothing."""
    for speed in speeds:
        check_range("wind speed", speed, 0, 1e4, " m/s")
    density = turbine.fluid.density
    power, ct = np.transpose([power_and_ct(turbine, u, density) if runs_in(turbine, u) else (0, 0.0) for u in speeds])
    force = dynamic_force(turbine.diameter, density, speeds)
    cp = power / np.maximum(force * speeds, 1e-30)
    columns = {"speed": speeds, "cp": cp, "ct": ct, "power": power, "thrust": ct * force}
    return Performance(columns, power_warnings(turbine, columns, scheduled=False))


def disc_power_curve(turbine: Turbine, speeds: Array, rated: float) -> Performance:
    """Power and CP at these speeds and at its table's own between them. The power is held above the `rated` speed."""
    if curves := turbine.curves:
        speeds = np.union1d(speeds, np.clip(curves.speed, speeds[0], speeds[-1]))
    power = disc_curve(turbine, np.minimum(speeds, rated))["power"]
    cp = power / (dynamic_force(turbine.diameter, turbine.fluid.density, speeds) * speeds)
    columns = {"speed": speeds, "power": power, "cp": cp}
    return Performance(columns, power_warnings(turbine, columns, scheduled=False))


def bladed_power_curve(turbine: Turbine, elements: Elements, curve: PowerCurve) -> Performance:
    """Power and CP, which is the rotor's own, before the turbine's efficiency."""
    wind_power = dynamic_force(turbine.diameter, turbine.fluid.density, curve.speed) * curve.speed
    columns = {"speed": curve.speed, "power": curve.power, "cp": curve.power / (turbine.efficiency * wind_power)}
    return Performance(columns, polar_warnings(elements, curve.loads) + power_warnings(turbine, columns, False))


def power_warnings(turbine: Turbine, columns: Mapping[str, Array | float], scheduled: bool) -> list[CodedWarning]:
    """For rows of speed, power and cp. `scheduled` rows are those of blades that run as the turbine's file says."""
    speed, power, cp = (np.ravel(columns[name]) for name in ("speed", "power", "cp"))
    running, found = np.array([runs_in(turbine, wind) for wind in speed]), []
    if turbine.rated_power and power.max() > _OVER_RATING * turbine.rated_power:
        text = (
            f"the power reaches {power.max() / 1e3:.5g} kW at {speed[power.argmax()]:g} m/s, above the rating of "
            f"{turbine.rated_power / 1e3:.5g} kW; the rotor speed and pitch that are set do not hold it"
        )
        found.append(CodedWarning("above-rating", text))
    if cp.max() > BETZ * (1 + 1e-9):
        text = (
            f"CP reaches {cp.max():.3f} at {speed[cp.argmax()]:g} m/s, above the Betz limit; check the turbine's data"
        )
        found.append(CodedWarning("above-betz", text))
    if scheduled and (driven := speed[running & (power < 0)]).size:
        text = f"the power is negative at {_listed(driven)} m/s; check the rotor speed, the pitch and the cut-in speed"
        found.append(CodedWarning("negative-power", text))
    if scheduled and not running.all():
        text = "the turbine runs from {:g} to {:g} m/s, ".format(*operating_range(turbine))
        found.append(CodedWarning("not-running", f"{text}but is shown as if it ran at {_listed(speed[~running])} m/s"))
    return found


def _listed(speeds: Array) -> str:
    speeds = np.unique(speeds)
    return ", ".join(f"{speed:g}" for speed in speeds[:4]) + (f" ... {speeds[-1]:g}" if len(speeds) > 4 else "")


class LoneLoads:
    """Power (W) and CT from curves, momentum theory or BEM. Each distinct table is computed once."""

    def __init__(self) -> None:
        self._tables: dict[object, tuple[Array, Array]] = {}

    def at(self, turbine: PlacedTurbine, fluid: Fluid, winds: Array, limited: bool = False) -> tuple[Array, Array]:
        """In each free wind (m/s) at the hub; if `limited`, under the turbine's power limit."""
        own, limit = turbine.type, turbine.type.power_limit if limited else None
        # A fixed tip-speed ratio refers to the reference speed, as in the flow solver.
        shear = turbine.shear if own.rotor and not (own.regulation or own.schedule) else 1.0
        key = (own.digest, limit, fluid, shear, winds.tobytes())
        if key not in self._tables:
            self._tables[key] = _loads(replace(own, power_limit=limit), fluid, winds, shear)
        return self._tables[key]

    def gross(self, turbines: Sequence[PlacedTurbine], fluid: Fluid, speeds: Array) -> Array:
        """Power by reference speed (m/s) and turbine, with none stopped or limited."""
        power = [self.at(turbine, fluid, speeds * turbine.shear)[0] for turbine in turbines]
        return np.reshape(power, (-1, len(speeds))).T


def _loads(turbine: Turbine, fluid: Fluid, winds: Array, shear: float) -> tuple[Array, Array]:
    running = np.array([wind > 0 and control.runs_in(turbine, wind) for wind in winds], bool)
    if turbine.rotor:
        points = [
            OperatingPoint(wind, *control.rotor_setting(turbine, wind, wind / shear), fluid.density, fluid.viscosity)
            for wind in winds[running]
        ]
        _, analyse = lone_analysis(turbine, "bem")
        found = [(max(loads.power, 0.0), loads.ct) for loads in analyse(points)]
    else:
        found = [control.power_and_ct(turbine, wind, fluid.density) for wind in winds[running]]
    loads = np.zeros((len(winds), 2))
    loads[running] = np.reshape(found, (-1, 2))
    return loads[:, 0], loads[:, 1]

"""A turbine file, opened for analysis without CFD."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wakecfd._errors import MAX_POINTS, InputError, option
from wakecfd._warnings import CodedWarning
from wakecfd.api.columns import Columns, loads_title
from wakecfd.farm.energy import weibull_yield
from wakecfd.formats.airfoils.coordinates import read_shape
from wakecfd.formats.files.schema import validate
from wakecfd.formats.files.text import reading_once
from wakecfd.formats.turbines.reader import build_turbine, read_turbine
from wakecfd.formats.turbines.schema import TurbineFile
from wakecfd.plausibility.fluid import fluid_warnings, stated_fluid_warnings
from wakecfd.rotor.analysis import Analysis, Performance, curve_speeds, power_curve, rotor_curve, spanwise_loads
from wakecfd.rotor.elements import Elements
from wakecfd.rotor.loads import Fluid, RotorLoads, named_fluid, usual_speed
from wakecfd.rotor.stress import allowed_speed, solid_blade, stresses_by_speed
from wakecfd.site.rose import Weibull
from wakecfd.turbine.control import has_rotor_speed, operating_point, operating_range, power_ceiling, with_rotor_speed
from wakecfd.turbine.performance import bladed_power_curve, disc_curve, disc_power_curve, power_warnings
from wakecfd.turbine.regulation import in_fluid, lone_analysis
from wakecfd.turbine.type import Turbine, blades_of

_BY_SPEED = [("speed", "power"), ("speed", "thrust")]
_USUAL_CUT_IN, _USUAL_CUT_OUT = 3.0, 25.0
_LIQUID = 100.0  # kg/m³; in denser fluids the speeds are low, and a power curve takes finer steps


@dataclass(frozen=True, eq=False)
class Yield:
    """`curve` has the columns speed (m/s), power (W) and cp, and `energy_kWh` is a year's.

    `stresses` are by radius, in MPa, at `stress_speed` (m/s), where they are worst. `allowed_speed` (m/s) is where they
    reach their limit. The curve's plot shows them too.
    """

    curve: Columns
    energy_kWh: float | None
    stresses: Columns
    stress_speed: float | None
    allowed_speed: float | None
    warnings: list[CodedWarning]


class LoadedTurbine:
    """Its methods take the options of `wakecfd rotor`. In a case it stands for its file.

    Each takes `method`, "bem" or "lifting-line", and `fluid`, "air" or "water", or a `density` and `viscosity`.
    """

    def __init__(self, turbine: Turbine, stands_for: str | dict[str, Any]) -> None:
        self._type, self._stands_for = turbine.without_warning("misalignment"), stands_for
        self.name, self.diameter, self.hub_height = turbine.name, turbine.diameter, turbine.hub_height
        self.rated_power, self.has_blades, self.warnings = turbine.rated_power, bool(turbine.rotor), self._type.warnings

    def __fspath__(self) -> str:
        return os.fspath(self._stands_for)  # type: ignore[arg-type]

    def curve(
        self,
        speed: ArrayLike | None = None,
        tsr: ArrayLike | None = None,
        rpm: ArrayLike | None = None,
        pitch: ArrayLike | None = None,
        **how: Any,
    ) -> Columns:
        """Loads at every combination of the values given. What is not given is as the turbine's file says."""
        method, fluid, usual = _conditions(**how)
        given = (pitch, usual if speed is None else speed, tsr, rpm)
        lists: list[Any] = [[None] if values is None else np.ravel(values).astype(float).tolist() for values in given]
        count = math.prod(map(len, lists))
        if not 0 < count <= MAX_POINTS:
            raise InputError(f"there are {count} operating points", remedy=f"Give 1 to {MAX_POINTS}, in larger steps.")
        speed_given = tsr is not None or rpm is not None
        if not speed_given and pitch is None and (disc := self._as_disc(fluid)):
            speeds = disc.curves.speed.copy() if speed is None and disc.curves else np.array(lists[1])
            return Columns(disc_curve(disc, speeds), self.name, _BY_SPEED)
        turbine, notes = self._as_blades(fluid, speed_given)
        points = [operating_point(turbine, wind, fluid, ratio, n, angle) for angle, wind, ratio, n in product(*lists)]
        result = rotor_curve(*_analysis(turbine, method, pitch is not None), points)
        result.warnings += notes + power_warnings(turbine, result, scheduled=not speed_given and pitch is None)
        counts = dict(zip(("pitch", "speed", "tsr", "rpm"), map(len, lists), strict=True))
        by_speed = counts["speed"] > max(counts["tsr"], counts["rpm"])
        varied = [name for name in (("pitch", "tsr", "rpm") if by_speed else ("pitch", "speed")) if counts[name] > 1]
        groups = [", ".join(f"{name} {result[name][row]:g}" for name in varied) for row in range(len(result["cp"]))]
        return Columns(result, self.name, _BY_SPEED if by_speed else [("tsr", "cp"), ("tsr", "ct")], groups)

    def table(
        self, tsr: ArrayLike | None = None, pitch: ArrayLike | None = None, speed: float | None = None, **how: Any
    ) -> Columns:
        """CP, CT and CQ at every tip-speed ratio (1 to 12) for each pitch (−4° to 20°); NaN without a solution."""
        ratios = np.unique(np.arange(1, 12.25, 0.5) if tsr is None else tsr).astype(float)
        angles = np.unique(np.arange(-4, 21, 2) if pitch is None else pitch).astype(float)
        solved = self.curve(speed, ratios, None, angles, **how)
        rows = np.searchsorted(angles, solved["pitch"]) * len(ratios) + np.searchsorted(ratios, solved["tsr"] - 1e-8)
        columns = {"tsr": np.tile(ratios, len(angles)), "pitch": np.repeat(angles, len(ratios))}
        for name in ("cp", "ct", "cq"):
            columns[name] = np.full(len(columns["tsr"]), np.nan)
            columns[name][rows] = solved[name]
        return Columns(Performance(columns, solved.warnings, solved.failures), self.name, ())

    def span(
        self,
        speed: float | None = None,
        tsr: float | None = None,
        rpm: float | None = None,
        pitch: float | None = None,
        **how: Any,
    ) -> Columns:
        """The flow and the loads along one blade, at one operating point."""
        (method, fluid, usual), speed_given = _conditions(**how), tsr is not None or rpm is not None
        turbine, notes = self._as_blades(fluid, speed_given)
        point = operating_point(turbine, usual if speed is None else speed, fluid, tsr, rpm, pitch)
        result = spanwise_loads(*_analysis(turbine, method, pitch is not None), point)
        result.warnings += notes + power_warnings(turbine, result.totals, scheduled=not speed_given and pitch is None)
        drawn = ("alpha_deg", "reynolds", "axial_induction", "circulation", "normal_force", "tangential_force")
        return Columns(result, loads_title(self.name, result.totals), [("r_m", name) for name in drawn])

    def annual_yield(
        self,
        weibull_scale: float | None = None,
        weibull_shape: float = 2.0,
        *,
        binned: bool = False,
        cut_in: float | None = None,
        rated: float | None = None,
        cut_out: float | None = None,
        shape: str | None = None,
        thickness: float | None = None,
        form_factor: float = 0.685,
        blade_density: float = 1400.0,
        wide_root: bool = False,
        stress_limit: float | None = None,
        tsr: float | None = None,
        rpm: float | None = None,
        pitch: float | None = None,
        **how: Any,
    ) -> Yield:
        """The power curve, the annual energy at a Weibull site, and the stress in a solid blade."""
        site, blade = None if weibull_scale is None else Weibull(weibull_scale, weibull_shape), None
        if (shape, thickness, stress_limit) != (None, None, None):
            outline = None if shape is None else read_shape(shape)[1]
            blade = solid_blade(outline, thickness, form_factor, blade_density, wide_root)
        (method, fluid, _), speed_given = _conditions(**how), tsr is not None or rpm is not None
        step = 0.5 if fluid.density < _LIQUID else 0.1
        disc = None if speed_given or pitch is not None or blade else self._as_disc(fluid)
        turbine = disc or in_fluid(with_rotor_speed(self._type.modelled_as("blades"), tsr, rpm), fluid)
        low, high = operating_range(turbine) if turbine.curves or turbine.schedule else _usual_range(turbine)
        assumes_cut_out = cut_out is None and operating_range(turbine)[1] == math.inf
        cut_in, cut_out = max(low, step) if cut_in is None else cut_in, high if cut_out is None else cut_out
        allowed, worst, stresses = None, None, {}
        if disc:
            if rated is None and not disc.curves and not disc.rated_power:
                raise InputError("at a fixed CT the power has no bound", remedy=f"Give {option('rated')}.")
            speeds = curve_speeds(cut_in, rated or cut_out, cut_out, step)
            curve = disc_power_curve(replace(disc, cut_in=cut_in, cut_out=cut_out), speeds, rated or cut_out)
        else:
            elements, analyse = _analysis(turbine, method, pitch is not None)
            bounded = turbine.schedule or (pitch is None and power_ceiling(turbine) < math.inf)
            if rated is None and stress_limit is None and turbine.tip_speed_ratio and not bounded:
                remedy = f"Give {option('rated')} or {option('stress_limit', 'stress-limit')}."
                raise InputError("at a fixed tip-speed ratio the power has no bound", remedy=remedy)

            def loads_at(speeds: Sequence[float]) -> list[RotorLoads]:
                return analyse([operating_point(turbine, speed, fluid, pitch=pitch) for speed in speeds])

            if blade and stress_limit is not None:
                allowed = allowed_speed(elements, loads_at, blade, stress_limit * 1e6, cut_in, cut_out)
            rated = (allowed or cut_out) if rated is None else rated
            curve = bladed_power_curve(turbine, elements, power_curve(loads_at, cut_in, rated, cut_out, step))
            curve.warnings += self._fluid_warnings(fluid)
            if allowed and rated > allowed:
                text = f"at the rated speed of {rated:g} m/s the blade is over its stress limit"
                curve.warnings.insert(0, CodedWarning("over-stress-limit", text))
            if blade:
                by_speed = stresses_by_speed(elements, loads_at, blade, cut_in, rated)
                worst = max(by_speed, key=lambda speed: by_speed[speed].total.max())
                stresses = by_speed[worst].columns()
        if site and assumes_cut_out:
            text = (
                f"{self.name} has no cut-out, so it is taken to run from {cut_in:g} to {cut_out:g} m/s; give "
                f"{option('cut_in', 'cut-in')} and {option('cut_out', 'cut-out')}, or those keys in a turbine file"
            )
            curve.warnings.append(CodedWarning(f"no-cut-out:{self.name}", text))
        energy = weibull_yield(curve["speed"], curve["power"], site, binned) if site else None
        stress_panels = [("r_m", "total_mpa")] if stresses else []
        table = Columns(curve, self.name, [("speed", "power"), ("speed", "cp"), *stress_panels])
        table._drawn = stresses
        return Yield(table, energy, Columns(stresses, self.name, stress_panels), worst, allowed, curve.warnings)

    def _as_disc(self, fluid: Fluid) -> Turbine | None:
        """By its curves or its thrust coefficient, if it has no blades that know their speed."""
        models = self._type.models
        if models[0] == "blades" and (has_rotor_speed(self._type) or len(models) == 1):
            return None
        return in_fluid(self._type.modelled_as(next(model for model in models if model != "blades")), fluid)

    def _as_blades(self, fluid: Fluid, speed_given: bool) -> tuple[Turbine, list[CodedWarning]]:
        """With its controller, unless the caller gives the rotor's speed."""
        turbine = self._type.modelled_as("blades")
        blades_of(turbine)
        notes = self._fluid_warnings(fluid)
        if speed_given:
            return replace(turbine, regulation=None), notes
        if has_rotor_speed(turbine) or not turbine.initial_rpm:
            return in_fluid(turbine, fluid), notes
        text = (
            f"{turbine.name} is shown at {turbine.initial_rpm:g} rpm, which is only its initial condition; "
            f"give {option('tsr')} or {option('rpm')}, or a file with tip_speed_ratio, rated_power or a schedule"
        )
        return replace(turbine, rpm=turbine.initial_rpm), [*notes, CodedWarning("initial-speed", text)]

    def _fluid_warnings(self, fluid: Fluid) -> list[CodedWarning]:
        """For blades. Curves know no viscosity."""
        return fluid_warnings(fluid) + stated_fluid_warnings(self._type, fluid)


@reading_once()
def load_turbine(path: Path | str | Mapping[str, Any]) -> LoadedTurbine:
    """Read a turbine in any format that is known, or build one from the keys of a turbine file."""
    if isinstance(path, Mapping):
        keys = validate(TurbineFile, path)
        return LoadedTurbine(build_turbine(keys, Path()), keys.model_dump(exclude_none=True))
    return LoadedTurbine(read_turbine(path), str(Path(path).absolute()))


def _analysis(turbine: Turbine, method: str, pitch_given: bool) -> tuple[Elements, Analysis]:
    """Blades whose pitch the caller gives keep it, whatever their power."""
    return lone_analysis(replace(turbine, regulation=None) if pitch_given else turbine, method)


def _usual_range(turbine: Turbine) -> tuple[float, float]:
    return turbine.cut_in or _USUAL_CUT_IN, turbine.cut_out or _USUAL_CUT_OUT


def _conditions(method: str = "bem", fluid: str = "air", **properties: float | None) -> tuple[str, Fluid, float]:
    return method, named_fluid(fluid, **properties), usual_speed(fluid)

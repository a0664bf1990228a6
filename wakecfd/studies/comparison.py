"""The scores and plots of a study file's runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from wakecfd.actuator.loads import TurbineResult
from wakecfd.case.schema.flow import FluidSpec
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.formats.laboratory.traverse import CENTRELINE
from wakecfd.results.comparing import QUANTITIES, TKE, Quantity, measured_points, profile_error, rests_on_isotropy
from wakecfd.results.plots import Plot, Series
from wakecfd.results.profiles import CrossPlane, Profile
from wakecfd.results.solution import SolvedFlow
from wakecfd.results.wake_plots import wake_plot
from wakecfd.rotor.bem import solve_bem
from wakecfd.rotor.elements import divide
from wakecfd.studies.findings import OURS, Findings, Score
from wakecfd.studies.plan import SolutionOf
from wakecfd.studies.schema import Errors, Run, Station, StudyFile, Target
from wakecfd.turbine.placed import PlacedTurbine
from wakecfd.turbine.type import blades_of

_STYLES: tuple[Literal["line", "dashed"], ...] = ("line", "dashed")
_LOADS = {"cp": "CP", "ct": "CT", "power": "power (W)", "thrust": "thrust (N)"}
_EDGE = 0.7  # rotor radii: beyond this lie the tip vortices, and within it the wakes of nacelle and tower


@dataclass(frozen=True, eq=False)
class PerformanceCurves:
    """The measured CP and CT of a turbine."""

    measured: Measurement
    turbine: PlacedTurbine
    fluid: FluidSpec


@dataclass(frozen=True, eq=False)
class Comparison:
    """`measured` is by the names of run and profile."""

    study: StudyFile
    measured: dict[tuple[str, str], list[Measurement]]
    curves: PerformanceCurves | None


class _Errors(NamedTuple):
    """Those of each model in one quantity at one station; None if it lacks its measurements."""

    run: Run
    profile: str
    key: str
    by_model: dict[str, float] | None


def compare(comparison: Comparison, findings: Findings, solution_of: SolutionOf) -> None:
    """Each run has one solution, and then a second if another model is shown beside it."""
    study, curves = comparison.study, comparison.curves
    errors: list[_Errors] = []
    rotors: list[dict[str, TurbineResult]] = []
    for run in study.runs:
        results = {OURS: solution_of(run.name)}
        if study.beside:
            results[study.beside.name] = solution_of(f"{run.name}, {study.beside.name}")
        findings.scores += _load_scores(comparison, run, results)
        rotors += [{model: result.turbine(curves.turbine.name) for model, result in results.items()}] if curves else []
        for name, key in product(run.profiles, QUANTITIES):
            profiles = {
                model: _as_measured(result.profile(name), run.profiles[name]) for model, result in results.items()
            }
            found = _compare_profiles(comparison, run, name, key, profiles, findings)
            if found or getattr(run.profiles[name], f"{key}_error"):
                errors.append(_Errors(run, name, key, found or None))
    for name, mean in study.means.items():
        chosen = [error for error in errors if error.profile in mean.profiles]
        findings.scores += _mean_scores(mean, f", {name}", chosen, study.sources.errors)
    findings.scores += _mean_scores(study.mean, "", errors, study.sources.errors)
    if curves:
        findings.plots += _curve_plots(curves, rotors)


def _as_measured(profile: Profile, station: Station) -> Profile:
    """With its positions from the measurements' origin."""
    return replace(profile, position=profile.position + station.axis_at)


def _mean_scores(targets: Errors, suffix: str, errors: Sequence[_Errors], source: str) -> Iterator[Score]:
    for key, quantity in QUANTITIES.items():
        stations = [error for error in errors if error.key == key]
        found = [station.by_model for station in stations if station.by_model]
        # A mean over some of the stations would pass for the mean over all of them.
        if (target := getattr(targets, f"{key}_error")) and found and len(found) == len(stations):
            means = {model: float(np.mean([error[model] for error in found])) for model in found[0]}
            fitted = sum(station.run.is_fitted(station.profile) for station in stations)
            note = f"{fitted} of its {len(stations)} stations were fitted." if fitted else ""
            yield replace(target.score(f"Mean {quantity.name} error{suffix}", means, source), note=note)


def _compare_profiles(
    comparison: Comparison, run: Run, name: str, key: str, profiles: Mapping[str, Profile], findings: Findings
) -> dict[str, float]:
    """Add one quantity's scores and plot at a station, and return each model's error if there are measurements."""
    quantity, station, sources = QUANTITIES[key], run.profiles[name], comparison.study.sources
    label, measured, fitted = f"{run.name}, {name}", comparison.measured[run.name, name], run.is_fitted(name)
    errors = {
        model: e for model, line in profiles.items() if (e := profile_error(line, measured, quantity)) is not None
    }
    if errors:
        target = getattr(station, f"{key}_error") or Target()
        score = target.score(f"{label}: {quantity.name} error", errors, sources.errors, fitted)
        isotropic = quantity is TKE and rests_on_isotropy(measured)
        findings.scores.append(replace(score, note="k is taken as 1.5 u′u′.") if isotropic else score)
    beside = {model: profile for model, profile in profiles.items() if model != OURS}
    plot = wake_plot(f"{label}: {quantity.name}", quantity, {OURS: profiles[OURS]}, measured, beside)
    if peak := getattr(station, f"peak_{key}"):
        peaks = {model: _peak(profile, quantity) for model, profile in profiles.items()}
        findings.scores.append(peak.score(f"{label}: peak {quantity.name}", peaks, sources.values, fitted))
        if peak.reference is not None and not errors and isinstance(plot, Plot):
            level = Series("measured peak", np.linspace(-1.2, 1.2, 13), np.full(13, peak.reference), "dashed")
            plot = replace(plot, series=[*plot.series, level])
    if quantity is TKE and station.edge_tke:
        peaks = {model: _peak(profile, TKE, _EDGE) for model, profile in profiles.items()}
        score = station.edge_tke.score(f"{label}: peak TKE at the wake's edge", peaks, sources.values, fitted)
        findings.scores.append(_beside_measured_edge(score, measured))
    findings.plots.append(plot)
    return errors


def _peak(profile: Profile, quantity: Quantity, beyond: float = 0.0) -> float:
    """The largest value in the wake, at least `beyond` radii from its axis. The walls' boundary layers are left out."""
    if profile.coordinate == CENTRELINE:
        return float(profile[quantity.column][profile.position > 0].max())
    turns = np.exp(1j * np.radians(np.arange(0, 360, 5))) if isinstance(profile, CrossPlane) else np.array([-1, 1])
    places = np.outer(turns, np.linspace(beyond, quantity.reach, 501)).ravel()
    positions = np.column_stack([places.real, places.imag]) if isinstance(profile, CrossPlane) else places
    return float(profile.at(quantity.column, positions).max())


def _beside_measured_edge(score: Score, measured: list[Measurement]) -> Score:
    """Unless the study gives a reference, it is the largest of the measured points in the same range."""
    position, tke, _ = measured_points(measured, TKE.column)
    radius = np.linalg.norm(position, axis=1) if position.ndim > 1 else np.abs(position)
    at_edge = tke[(radius > _EDGE) & (radius <= TKE.reach)]
    if score.reference is not None or not len(at_edge):
        return score
    return replace(score, reference=float(at_edge.max()), source="measured")


def _load_scores(comparison: Comparison, run: Run, results: Mapping[str, SolvedFlow]) -> Iterator[Score]:
    curves = comparison.curves
    for name, loads in run.turbines.items():
        turbines = {model: result.turbine(name) for model, result in results.items()}
        for key, target in ((key, target) for key, target in loads if target):
            values = {model: getattr(turbine, key) for model, turbine in turbines.items()}
            score = target.score(f"{run.name}, {name}: {_LOADS[key]}", values, comparison.study.sources.values)
            if curves and curves.turbine.name == name and key in curves.measured.values and target.reference is None:
                score = _beside_measured_curve(score, curves, key, round(turbines[OURS].tip_speed_ratio, 9))
            yield score


def _beside_measured_curve(score: Score, curves: PerformanceCurves, key: str, ratio: float) -> Score:
    tsr, measured, bars = measured_points([curves.measured], key)
    if not tsr[0] <= ratio <= tsr[-1]:
        return replace(score, note=f"Nothing was measured at TSR {ratio:.3g}.")
    reference, bar = (float(np.interp(ratio, tsr, values)) for values in (measured, bars))
    uncertainty = float(f"{bar:.2g}") if key in curves.measured.uncertainty else score.uncertainty
    return replace(score, reference=reference, source="measured", uncertainty=uncertainty)


def _curve_plots(curves: PerformanceCurves, rotors: list[dict[str, TurbineResult]]) -> Iterator[Plot]:
    """`rotors` is indexed by run and model."""
    turbine, fluid, measured = curves.turbine, curves.fluid, curves.measured
    elements, speed = divide(blades_of(turbine.type)), turbine.free_speed
    ratios = np.linspace(max(measured.position[0], 0.1), measured.position[-1], 45)
    bem = [
        solve_bem(elements, speed, omega, turbine.type.pitch, fluid.density, fluid.kinematic_viscosity)
        for omega in ratios * speed / turbine.radius
    ]
    rotors = sorted(rotors, key=lambda run: run[OURS].tip_speed_ratio)
    for key in measured.values:
        series = [
            Series(model, [r[model].tip_speed_ratio for r in rotors], [getattr(r[model], key) for r in rotors], style)
            for model, style in zip(rotors[0], _STYLES, strict=False)
        ]
        series.append(Series("BEM in a free stream", ratios, [getattr(loads, key) for loads in bem], "dashed"))
        tsr, values, uncertainty = measured_points([measured], key)
        series.append(Series("measured", tsr, values, "points", uncertainty))
        yield Plot(f"{_LOADS[key]} of {turbine.name}", "tip-speed ratio", _LOADS[key], series)

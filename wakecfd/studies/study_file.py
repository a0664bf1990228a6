"""Reading a study file, with every case and measurement that it names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from wakecfd._errors import InputError, quoted, suggest
from wakecfd.case.files import free_stream
from wakecfd.case.model import Model
from wakecfd.case.resolve import resolve
from wakecfd.case.schema.case import Case
from wakecfd.case.schema.turbines import ProfileEntry
from wakecfd.formats.files.schema import validate
from wakecfd.formats.files.text import find_file, is_table, named_file
from wakecfd.formats.files.yaml_file import Document, KeyPath, read_yaml
from wakecfd.formats.laboratory.measurement import Measurement, warnings_of
from wakecfd.formats.laboratory.performance import read_performance
from wakecfd.formats.laboratory.schema import MeasuredFile, listed
from wakecfd.formats.laboratory.traverse import CENTRELINE, CROSS_PLANE
from wakecfd.formats.laboratory.wake import read_wake
from wakecfd.results.comparing import QUANTITIES, scored_points
from wakecfd.studies.comparison import Comparison, PerformanceCurves, compare
from wakecfd.studies.findings import Findings, add_once
from wakecfd.studies.plan import Inputs, Plan
from wakecfd.studies.schema import PerformanceSpec, Run, Station, StudyFile, Target


def plan_study(path: Path, inputs: Inputs) -> Plan:
    document = read_yaml(path)
    if not isinstance(document.data, dict) or "domain" in document.data:
        raise InputError("this is not a study", path, remedy="Give a file with a title, a case and runs.")
    study = validate(StudyFile, document.data, document)
    findings = Findings(study.title, study.description, fitted=study.fitted, users_targets=True)
    reader = _StudyReader(document, inputs, findings)
    cases: dict[str, Case] = {}
    measured, curves = {}, None
    for index, run in enumerate(study.runs):
        at: KeyPath = ("runs", index)
        layers: dict[KeyPath, dict[str, Any]] = {("set",): study.set, (*at, "set"): run.set}
        alike = {run.name: reader.case(study.case, ("case",), layers)}
        if beside := study.beside:
            layers["beside", "set"] = beside.set
            alike[f"{run.name}, {beside.name}"] = reader.case(beside.case or study.case, ("beside", "case"), layers)
        models = {label: resolve(case) for label, case in alike.items()}
        for case, model in zip(alike.values(), models.values(), strict=True):
            reader.check_names(run.profiles, [entry.name for entry in case.profiles], (*at, "profiles"))
            reader.check_names(run.turbines, [turbine.name for turbine in model.turbines], (*at, "turbines"))
        for name, station in run.profiles.items():
            entry = next(entry for entry in alike[run.name].profiles if entry.name == name)
            measured[run.name, name] = reader.profile(station, entry, models[run.name], (*at, "profiles", name))
        cases |= alike
    for name, mean in study.means.items():
        scored = {profile for run in study.runs for profile in run.profiles}
        if unknown := [profile for profile in mean.profiles if profile not in scored]:
            cause = f"no run has {quoted(unknown[0])}"
            raise document.error(cause, ("means", name, "profiles"), "Add it to a run's profiles.")
    if study.performance:
        curves = reader.curves(study.performance, cases.values())
    for at, target in _targets(study, curves):
        if target.tolerance is not None and target.reference is None:
            raise document.error("a tolerance needs a reference", (*at, "tolerance"), "Add one, or give a limit.")
    return Plan(findings, cases, partial(compare, Comparison(study, measured, curves), findings))


@dataclass(frozen=True)
class _StudyReader:
    """Reads what a study names. Each `at` is the key that an error will point to."""

    document: Document
    inputs: Inputs
    findings: Findings

    def file(self, name: str, at: KeyPath) -> Path:
        try:
            return find_file(self.document.source(at).parent, name)
        except InputError as error:
            raise self.document.error(error.cause, at, error.remedy) from None

    def case(self, name: str, at: KeyPath, layers: dict[KeyPath, dict[str, Any]]) -> Case:
        path = self.file(name, at)
        try:
            return self.inputs.case(path, {key: value for layer in layers.values() for key, value in layer.items()})
        except InputError as error:
            self.inputs.case(path)  # a fault of the case itself is reported there
            keys = [(*place, key) for place, layer in layers.items() for key in layer]
            blamed = [key for key in keys if f"{key[-1]}.".startswith(f"{error.key}.")]
            cause = error.cause if blamed else ": ".join(filter(None, (error.key, error.cause)))
            raise self.document.error(cause, blamed[-1] if blamed else keys[-1][:-1], error.remedy) from None

    def check_names(self, names: Iterable[str], known: list[str], at: KeyPath) -> None:
        for name in names:
            if name not in known:
                remedy = suggest(name, known) if known else "Add it to the case."
                raise self.document.error(f"the case has no {quoted(name)}", (*at, name), remedy)

    def profile(self, station: Station, entry: ProfileEntry, model: Model, at: KeyPath) -> list[Measurement]:
        traverse = entry.traverse(model.turbines)
        for key, misfits in (("axis_at", (CENTRELINE, CROSS_PLANE)), ("edge_tke", (CENTRELINE,))):
            if getattr(station, key) and traverse.coordinate in misfits:
                raise self.document.error(f"has no meaning on a {traverse.orientation}", (*at, key), "Remove it.")
        holds = f"a CSV of {traverse.coordinate} and deficit, tke_over_U2 or uu_over_U2"
        files = [(self.table(given, (*at, "measured")), given) for given in listed(station.measured)]
        data = [(self.inputs.file(given.file, holds, self.findings), given) for given in listed(station.data)]
        files += [(file, given) for file, given in data if file]
        measured = [read_wake(file, given, traverse, free_stream(model.problem)) for file, given in files]
        self._note(*measured)
        for key, quantity in QUANTITIES.items():
            wanted = getattr(station, f"{key}_error") and all(file for file, _ in data)
            if wanted and not len(scored_points(measured, quantity)[0]):
                cause = f"no {quantity.name} was measured within {quantity.reach:g} R of the axis"
                remedy = f"Give a file with {quantity.column} at positions near the axis, or remove this target."
                raise self.document.error(cause, (*at, f"{key}_error"), remedy)
        return measured

    def curves(self, spec: PerformanceSpec, cases: Iterable[Case]) -> PerformanceCurves:
        """Loads in the table refer to the first run's wind and fluid."""
        name, found = spec.turbine, []
        for case in cases:
            bladed = {turbine.name: turbine for turbine in resolve(case).turbines if turbine.model == "blades"}
            if not bladed:
                cause = "no turbine has blades"
                raise self.document.error(cause, ("performance",), "Remove this, or give one a rotor.")
            name = name or next(iter(bladed))
            self.check_names([name], list(bladed), ("performance", "turbine"))
            found.append((bladed[name], case.fluid))
        (given,), (turbine, fluid) = listed(spec.measured), found[0]
        file = self.table(given, ("performance", "measured"))
        measured = read_performance(file, given, turbine.diameter, turbine.reference_speed, fluid.density)
        self._note(measured)
        shares = {str(key): share for key, share in spec.uncertainty.items() if key in measured.values}
        stated = {key: share * abs(measured.values[key]) for key, share in shares.items()}
        return PerformanceCurves(replace(measured, uncertainty=measured.uncertainty | stated), turbine, fluid)

    def table(self, given: MeasuredFile, at: KeyPath) -> Path:
        return named_file(Path(), given.file, "measured") if is_table(given.file) else self.file(given.file, at)

    def _note(self, *measured: Measurement) -> None:
        add_once(self.findings.warnings, *warnings_of([measured]))
        add_once(self.findings.tables, *(one.source for one in measured))


def _targets(study: StudyFile, curves: PerformanceCurves | None) -> Iterator[tuple[KeyPath, Target]]:
    """Every target but those whose reference is on the measured curves."""
    yield from ((("mean", key), target) for key, target in study.mean if target)
    for name, mean in study.means.items():
        yield from ((("means", name, key), target) for key, target in mean if isinstance(target, Target))
    for index, run in enumerate(study.runs):
        yield from ((("runs", index, *at), target) for at, target in _run_targets(run, curves))


def _run_targets(run: Run, curves: PerformanceCurves | None) -> Iterator[tuple[KeyPath, Target]]:
    for name, station in run.profiles.items():
        yield from ((("profiles", name, key), target) for key, target in station if isinstance(target, Target))
    for name, loads in run.turbines.items():
        on_curves = curves.measured.values if curves and curves.turbine.name == name else ()
        yield from ((("turbines", name, key), target) for key, target in loads if target and key not in on_curves)

"""Solving what planned studies ask for, with each model solved once."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, replace
from typing import Any

from wakecfd._errors import ConvergenceError
from wakecfd.actuator.loads import TurbineResult
from wakecfd.case.methods import methods_of, stopping_rule
from wakecfd.case.model import Model
from wakecfd.case.resolve import check_fits, resolve
from wakecfd.case.schema.case import Case, flattened
from wakecfd.formats.laboratory.measurement import warnings_of
from wakecfd.results.solution import SolvedFlow
from wakecfd.studies.findings import Findings, RunFacts
from wakecfd.studies.plan import Plan

Solve = Callable[[str, Case, Model], SolvedFlow]
"""Solves a model, which comes with its case and a label to show."""


def run_studies(plans: Mapping[str, Plan], solve: Solve) -> dict[str, Findings]:
    """A run that does not converge is noted among its study's failures. One that diverges ends that study alone."""
    models = {name: {label: resolve(case) for label, case in plan.cases.items()} for name, plan in plans.items()}
    for name, study in models.items():
        for label, model in study.items():
            check_fits(plans[name].cases[label], model)
    wanted = Counter(_key(model) for study in models.values() for model in study.values())
    outcomes: dict[object, _Outcome] = {}
    for name, plan in plans.items():
        try:
            plan.assess(_Runs(name, plan, models[name], solve, outcomes, wanted))
        except ConvergenceError as error:
            plan.findings.failures.append(f"{error} The rest of this study was left out.")
    return {name: plan.findings for name, plan in plans.items()}


def _key(model: Model) -> object:
    return model.hash, astuple(model.settings)


def _keys(case: Case) -> dict[str, Any]:
    return dict(flattened(case.model_dump(mode="json", exclude_none=True, exclude={"name", "profiles"})))


def _code(warning: str) -> str:
    return getattr(warning, "code", warning)


@dataclass(frozen=True)
class _Outcome:
    """`turbines` is None after a divergence. Fields are large, so the `solution` is kept only while it is wanted."""

    solution: SolvedFlow | None
    turbines: list[TurbineResult] | None
    warnings: list[str]
    failure: str
    iterations: int = 0
    residual: float = math.nan


@dataclass(frozen=True)
class _Runs:
    """One study's runs. `outcomes` and the count of the times that each is still `wanted` are shared by all studies."""

    name: str
    plan: Plan
    models: dict[str, Model]
    solve: Solve
    outcomes: dict[object, _Outcome]
    wanted: Counter[object]

    def __call__(self, label: str) -> SolvedFlow:
        solution = self._outcome(label, fields=True).solution
        assert solution
        return replace(solution, case=self.plan.cases[label])

    def turbines(self, label: str) -> list[TurbineResult]:
        return self._outcome(label, fields=False).turbines or []

    def _outcome(self, label: str, fields: bool) -> _Outcome:
        key = _key(self.models[label])
        outcome = self.outcomes.get(key)
        if outcome is None or (fields and outcome.turbines is not None and outcome.solution is None):
            outcome = self._solved(label)
        self.wanted[key] -= 1
        self.outcomes[key] = outcome if fields and self.wanted[key] > 0 else replace(outcome, solution=None)
        if outcome.turbines is None:
            raise ConvergenceError(f"{label}: {outcome.failure}")
        if outcome.failure:
            self.plan.findings.failures.append(f"{label}: {outcome.failure}")
        # One warning of each kind, since a study's runs would repeat it with other numbers.
        known = {_code(warning) for warning in self.plan.findings.warnings}
        # Nor those of the case's own measurements, which a study does not draw.
        known |= {warning.code for warning in warnings_of(self.models[label].measured.values())}
        self.plan.findings.warnings += [warning for warning in outcome.warnings if _code(warning) not in known]
        self._describe(label, outcome)
        return outcome

    def _describe(self, label: str, outcome: _Outcome) -> None:
        """The first run stands for all, but another closure gets its own paragraph."""
        findings, case, model = self.plan.findings, self.plan.cases[label], self.models[label]
        methods = methods_of(case, model) | {"Residuals": stopping_rule(case)}
        if not findings.runs:
            findings.methods = methods
        elif methods["Turbulence"] not in findings.methods.values():
            findings.methods[f"Turbulence in {label}"] = methods["Turbulence"]
        first, own = (
            _keys(each) for each in (self.plan.cases[findings.runs[0].label] if findings.runs else case, case)
        )
        changes = {key: own.get(key) for key in own | first if own.get(key) != first.get(key)}
        findings.runs.append(RunFacts(label, changes, model.problem.grid.cells, outcome.iterations, outcome.residual))

    def _solved(self, label: str) -> _Outcome:
        try:
            solution, failure = self.solve(f"{self.name}: {label}", self.plan.cases[label], self.models[label]), ""
        except ConvergenceError as error:
            if error.solution is None:
                return _Outcome(None, None, [], str(error))
            solution, failure = error.solution, str(error)
        residual = float(solution.residuals["velocity_change"][-1])
        return _Outcome(solution, solution.turbines, solution.warnings, failure, solution.iterations, residual)

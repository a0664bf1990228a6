"""What a validation study hands to the report: scores, plots and words, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from wakecfd.results.plots import PlanePlot, Plot

OURS = "wakecfd"
CLOSURE_FITTED = "Three constants of k-epsilon-wake were fitted to these data, among others."
IN_VIEW = "No constant was fitted to these data, but they were in view when the defaults were chosen."


@dataclass(frozen=True)
class Score:
    """A computed figure beside a `reference`, which comes from `source` with an `uncertainty`, and beside its `rivals`.

    It is `fitted` if a constant was fitted to its data. A `tolerance` about the reference, or a `limit`, is a target.
    """

    name: str
    value: float
    reference: float | None = None
    tolerance: float | None = None
    limit: float | None = None
    note: str = ""
    source: str = "reference"
    uncertainty: float | None = None
    rivals: Mapping[str, float] = field(default_factory=dict)
    fitted: bool = False

    @property
    def met(self) -> bool | None:
        """None for a figure that is reported without a target."""
        if self.limit is not None:
            return bool(self.value <= self.limit)
        if self.reference is not None and self.tolerance is not None:
            return bool(abs(self.value - self.reference) <= self.tolerance)
        return None

    @property
    def verdict(self) -> str | None:
        target = f"≤ {self.limit:.3g}" if self.limit is not None else f"± {self.tolerance or 0:.3g}"
        return None if self.met is None else f"{target}: {'met' if self.met else 'MISSED'}"


def score_among(name: str, values: Mapping[str, float], note: str = "", source: str | None = None) -> Score:
    """From the values of several models, ours among them. That of `source`, if it is there, is the reference."""
    rivals = {model: value for model, value in values.items() if model not in (OURS, source)}
    score = Score(name, values[OURS], note=note, rivals=rivals)
    return replace(score, reference=values[source], source=source) if source and source in values else score


class RunFacts(NamedTuple):
    """`changes` are its keys that differ from the study's first run. `residual` is its last change of velocity."""

    label: str
    changes: dict[str, Any]
    cells: int
    iterations: int
    residual: float


@dataclass(eq=False)
class Findings:
    """`fitted` says which of this study's data any constant was fitted to, and `credits` whose the data are.

    `missing` lists the files that it lacked, `remedies` how to get them, and `failures` the runs that did not converge.
    Targets are shown to readers only if they are `users_targets`; the others are for tests.
    `tables` say how its measurements were understood. `methods` are those of its first run.
    """

    title: str
    description: str
    scores: list[Score] = field(default_factory=list)
    plots: list[Plot | PlanePlot] = field(default_factory=list)
    fitted: str = "Nothing was fitted to these data."
    missing: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)
    credits: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    users_targets: bool = False
    tables: list[str] = field(default_factory=list)
    methods: dict[str, str] = field(default_factory=dict)
    runs: list[RunFacts] = field(default_factory=list)

    def table(self) -> list[tuple[str, list[float | str | None]]]:
        """The scores' columns after their names, under headings. Those that would be empty are left out."""
        scores = self.scores
        columns: list[tuple[str, list[float | str | None]]] = [(OURS, [float(s.value) for s in scores])]
        for source in sorted(dict.fromkeys(s.source for s in scores), key=lambda source: source != "measured"):
            columns.append((source, [s.reference if s.source == source else None for s in scores]))
            columns.append(("±", [s.uncertainty if s.source == source else None for s in scores]))
        for rival in dict.fromkeys(rival for s in scores for rival in s.rivals):
            columns.append((rival, [s.rivals.get(rival) for s in scores]))
        columns.append(("target", [s.verdict if self.users_targets else None for s in scores]))
        return [(heading, cells) for heading, cells in columns if any(cell is not None for cell in cells)]


def add_once(notes: list[str], *new: str) -> None:
    notes += [note for note in dict.fromkeys(new) if note not in notes]

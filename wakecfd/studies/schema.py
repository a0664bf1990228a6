"""The keys of a study file. Paths are relative to it, but those under `data` are in the data folder."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from wakecfd._errors import InputError, quoted
from wakecfd.formats.files.quantities import Name
from wakecfd.formats.files.schema import Strict, only_one
from wakecfd.formats.laboratory.schema import Measured, OneMeasured
from wakecfd.studies.findings import OURS, Score, score_among


class Target(Strict):
    """With no keys, the figure is only reported."""

    reference: float | None = None
    tolerance: NonNegativeFloat | None = None
    limit: float | None = None
    uncertainty: NonNegativeFloat | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        only_one(self, "tolerance", "limit")
        return self

    def score(self, name: str, values: Mapping[str, float], source: str, fitted: bool = False) -> Score:
        """`values` are by model, and `source` says whose the reference is."""
        return replace(score_among(name, values), **dict(self), source=source, fitted=fitted)


class Errors(Strict):
    deficit_error: Target | None = None
    tke_error: Target | None = None


class Mean(Errors):
    """Mean errors over some of the profiles."""

    profiles: Annotated[list[str], Field(min_length=1)]


class Sources(Strict):
    """Whose the references are: those of errors, and those of peaks and loads."""

    errors: Name = "reference"
    values: Name = "reference"


class Station(Errors):
    """What is known along one of the case's profiles.

    `axis_at` is where the turbine's axis lies among the measured positions, in rotor radii.
    """

    measured: Measured = Field(default_factory=list)
    data: str | list[str] = Field(default_factory=list)
    axis_at: Annotated[float, Field(ge=-100, le=100)] = 0
    fitted: bool = False
    peak_deficit: Target | None = None
    peak_tke: Target | None = None
    edge_tke: Target | None = None


class Loads(Strict):
    cp: Target | None = None
    ct: Target | None = None
    power: Target | None = None
    thrust: Target | None = None


class Run(Strict):
    """`fitted` marks the scores of its profiles, if a constant was fitted to them."""

    name: Name
    fitted: bool = False
    set: dict[str, Any] = Field(default_factory=dict)
    profiles: dict[str, Station] = Field(default_factory=dict)
    turbines: dict[str, Loads] = Field(default_factory=dict)

    def is_fitted(self, profile: str) -> bool:
        return self.fitted or self.profiles[profile].fitted


class Beside(Strict):
    """Another model, which is solved for every run and shown beside the first."""

    name: Name
    case: str | None = None
    set: dict[str, Any] = Field(default_factory=dict)


class PerformanceSpec(Strict):
    """Measured CP and CT by tip-speed ratio, for the first turbine unless one is named.

    `uncertainty` is a fraction of each measured value.
    """

    measured: OneMeasured
    uncertainty: dict[Literal["cp", "ct"], Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)
    turbine: Name | None = None


class StudyFile(Strict):
    format: Literal[1] = 1
    title: Name
    description: str = ""
    fitted: str = ""
    case: str
    set: dict[str, Any] = Field(default_factory=dict)
    beside: Beside | None = None
    performance: PerformanceSpec | None = None
    runs: Annotated[list[Run], Field(min_length=1)]
    mean: Errors = Field(default_factory=Errors)
    means: dict[str, Mean] = Field(default_factory=dict)
    sources: Sources = Field(default_factory=Sources)

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        if self.beside and self.beside.name == OURS:
            raise InputError("this is the name of the first model", key="beside.name", remedy="Give it another.")
        for index, run in enumerate(self.runs):
            if any(run.name == earlier.name for earlier in self.runs[:index]):
                cause = f"{quoted(run.name)} is the name of an earlier run"
                raise InputError(cause, key=f"runs.{index}.name", remedy="Give each its own.")
        return self

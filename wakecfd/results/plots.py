"""What a figure is to show, as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from wakecfd._types import Array


@dataclass(frozen=True, eq=False)
class Series:
    """Our results are drawn as a line, measured or published ones as points, and another model's dashed.

    Points get bars of ± `uncertainty`, and a line gets a band.
    """

    label: str
    x: Sequence[float] | Array
    y: Sequence[float] | Array
    style: Literal["line", "points", "dashed"] = "line"
    uncertainty: Array | float = 0.0


@dataclass(frozen=True, eq=False)
class Plot:
    """If it is `upright`, x is a height, and is drawn upwards."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_y: bool = False
    upright: bool = False


@dataclass(frozen=True, eq=False)
class Panel:
    """Values at points (n, 2) of a cross-plane, in rotor radii; or at every pair of two rising axes, indexed [y, z]."""

    label: str
    points: Array | tuple[Array, Array]
    values: Array
    is_difference: bool = False


@dataclass(frozen=True, eq=False)
class PlanePlot:
    """Cross-planes side by side, within `region`, which has the ends of y and of z. `label` names their quantity."""

    title: str
    label: str
    signed: bool
    region: Array
    panels: Sequence[Panel]

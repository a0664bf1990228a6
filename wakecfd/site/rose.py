"""How often the wind blows from each direction and at each speed, and in what state."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wakecfd._errors import check_range, counted
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.site.directions import angle_difference
from wakecfd.site.sectors import nearest_fractions

# As they follow a number in a sentence.
UNITS = {"speed": " m/s", "direction": "°", "density": " kg/m³", "turbulence_intensity": "", "shear_exponent": ""}
UNITS |= dict.fromkeys(("height", "obukhov_length", "roughness_length"), " m")
# √(2k/3) over σu in a neutral surface layer, where σv ≈ 0.8 σu and σw ≈ 0.5 σu (IEC 61400-1). It is the factor of
# van der Laan et al. (2015), as PyWake's validation applies it.
TOTAL_OVER_STREAMWISE = 0.8

FROM_STREAMWISE = f"the turbulence intensity is taken as σu/U, and multiplied by {TOTAL_OVER_STREAMWISE:g}"
AS_GIVEN = "the turbulence intensity is taken as √(2k/3)/U; if it is σu/U, name it streamwise_turbulence_intensity"


@dataclass(frozen=True)
class Conditions:
    """In SI units and degrees, with None for what is not stated.

    `turbulence_intensity` is √(2k/3)/U. It and `speed` hold at `height`. An infinite `obukhov_length` is neutral.
    """

    speed: float | None = None
    direction: float | None = None
    height: float | None = None
    density: float | None = None
    turbulence_intensity: float | None = None
    shear_exponent: float | None = None
    obukhov_length: float | None = None
    roughness_length: float | None = None


BY_SECTOR = ("turbulence_intensity", "shear_exponent", "obukhov_length", "roughness_length")

_SPEED_EDGES = np.linspace(0, 50, 1001)  # m/s
# Weibull's mean cube over the cube of its mean depends on the shape alone.
_SHAPES = np.geomspace(20, 0.5, 400)
_ENERGY_FACTORS = np.array([math.gamma(1 + 3 / k) / math.gamma(1 + 1 / k) ** 3 for k in _SHAPES.tolist()])


@dataclass(frozen=True)
class Weibull:
    """A site's wind: the scale in m/s, and the shape."""

    scale: float
    shape: float

    def __post_init__(self) -> None:
        check_range("Weibull scale", self.scale, 0.01, 100, " m/s")
        check_range("Weibull shape", self.shape, 0.1, 50)

    @classmethod
    def fitting(cls, speeds: Array, shares: Array) -> "Weibull | None":
        """The one with the same mean speed and the same mean cube, and so the same power density; None if none has."""
        if not shares @ speeds > 0.01 * shares.sum():
            return None
        mean, cube = (float(np.average(speeds**power, weights=shares)) for power in (1, 3))
        shape = float(np.interp(cube / mean**3, _ENERGY_FACTORS, _SHAPES, left=np.nan, right=np.nan))
        return None if math.isnan(shape) or mean > 75 else cls(weibull_scale(mean, shape), shape)

    def exceedance(self, speed: Array) -> Array:
        """The share of the time that the wind is faster than `speed`."""
        return np.exp(-((speed / self.scale) ** self.shape))

    def density(self, speed: Array) -> Array:
        """The share of the time per m/s."""
        return self.shape / speed * (speed / self.scale) ** self.shape * self.exceedance(speed)


def weibull_scale(mean: float, shape: float) -> float:
    return mean / math.gamma(1 + 1 / shape)


@dataclass(frozen=True)
class Provenance:
    """Where a rose comes from. `columns` are headings, and `units` are as they were read, both by quantity.

    A record has its first and last time, the number of rows that were used, and the heights (m) that gave its shear.
    """

    file: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    period: tuple[str, str] | None = None
    rows: int | None = None
    shear_heights: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class WindRose:
    """Sectors centred on `directions`, which are where the wind comes from, in degrees from north, rising from 0.

    The wind is spread evenly over each sector's arc in `widths` (degrees); an arc of 0 is that one direction.
    `probability` is by sector and sums to 1. The speeds within a sector are either bins, `speeds` (m/s, rising)
    with `speed_probability` (sector by speed; each row sums to 1), or follow `weibull_a` (m/s) and `weibull_k`.

    The rest is None unless the file states it, and is defined as in `Conditions`. Those in `BY_SECTOR` have a value
    for each sector. `notes` say how the file was understood.
    """

    directions: Array
    widths: Array
    probability: Array
    speeds: Array | None = None
    speed_probability: Array | None = None
    weibull_a: Array | None = None
    weibull_k: Array | None = None
    height: float | None = None
    density: float | None = None
    turbulence_intensity: Array | None = None
    shear_exponent: Array | None = None
    obukhov_length: Array | None = None
    roughness_length: Array | None = None
    warnings: tuple[CodedWarning, ...] = ()
    notes: tuple[str, ...] = ()
    provenance: Provenance = field(default_factory=Provenance, compare=False)


def speed_bins(rose: WindRose) -> tuple[Array, Array]:
    """Speeds (m/s), and their probability within each sector. Weibull sectors get bins of 0.05 m/s."""
    if rose.speeds is not None and rose.speed_probability is not None:
        return rose.speeds, rose.speed_probability
    assert rose.weibull_a is not None and rose.weibull_k is not None
    sites = map(Weibull, rose.weibull_a, rose.weibull_k)
    return (_SPEED_EDGES[1:] + _SPEED_EDGES[:-1]) / 2, -np.diff([site.exceedance(_SPEED_EDGES) for site in sites])


def mean_speed(rose: WindRose) -> float:
    speeds, within = speed_bins(rose)
    return float(rose.probability @ within @ speeds)


def weibull_fit(rose: WindRose) -> Weibull | None:
    """Of the winds from all directions."""
    speeds, within = speed_bins(rose)
    return Weibull.fitting(speeds, rose.probability @ within)


def joint_probability(rose: WindRose, directions: ArrayLike) -> tuple[Array, Array]:
    """Speeds (m/s), and the probability of each with a wind nearest to each direction, shaped (directions, speeds)."""
    speeds, within = speed_bins(rose)
    return speeds, _nearest_shares(rose, np.asarray(directions, float)).T @ within


def conditions_at(rose: WindRose, direction: float, arc: float = 0.0) -> Conditions:
    """The mean state of the winds within an arc (degrees) round a direction; if none, that of the nearest sector."""
    reach = min(max(arc, 1e-3), 179.0)  # on the edge between two sectors, both count
    weights = _nearest_shares(rose, direction + np.array([0, -reach, reach]))[:, 0]
    if weights.sum() < 1e-12:
        distance = np.abs(angle_difference(direction, rose.directions)) - rose.widths / 2
        weights = 1.0 * (np.arange(len(distance)) == np.argmin(np.where(rose.probability > 0, distance, np.inf)))
    return Conditions(None, direction, rose.height, rose.density, **_means(rose, weights))


def mean_conditions(rose: WindRose) -> Conditions:
    """The mean state of all winds."""
    return Conditions(None, None, rose.height, rose.density, **_means(rose, rose.probability))


def uniform_conditions(rose: WindRose) -> Conditions:
    """What holds for every wind alike."""
    mean, blowing = mean_conditions(rose), rose.probability > 0
    given = {name: values[blowing] for name in BY_SECTOR if (values := getattr(rose, name)) is not None}
    varying: dict[str, Any] = {name: None for name, values in given.items() if not np.allclose(values, values[0])}
    return replace(mean, **varying)


def weighted_mean(name: str, values: Array, weights: Array) -> Array:
    """Along the last axis."""
    there, back = averaged_as(name)
    return back((weights / weights.sum(axis=-1, keepdims=True) * there(values)).sum(axis=-1))


def averaged_as(name: str) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    """There and back. Stability is averaged as 1/L and roughness as its logarithm, as they enter the profile."""
    if name == "obukhov_length":
        return _inverse, _inverse
    return (np.log, np.exp) if name == "roughness_length" else (np.asarray, np.asarray)


def _inverse(values: Array) -> Array:
    return np.divide(1, values, out=np.full(np.shape(values), np.inf), where=~(np.abs(values) <= 1e-12))


def describe_rose(rose: WindRose) -> str:
    """The arc and the height that each row stands for."""
    return f"{describe_arcs(rose.widths)}, at {f'{rose.height:g} m' if rose.height else 'the height of the inflow'}"


def describe_arcs(widths: Array) -> str:
    count, narrowest, widest = len(widths), widths.min(), widths.max()
    if widest == 0:
        return counted(count, "exact direction")
    arcs = f"{widest:.4g}°" if np.isclose(narrowest, widest) else f"{narrowest:.4g}° to {widest:.4g}°"
    return f"{counted(count, 'sector')} of {arcs}"


def _nearest_shares(rose: WindRose, directions: Array) -> Array:
    """The share of the time that the wind is in a sector and nearest to a direction, shaped (sectors, directions)."""
    return rose.probability[:, None] * nearest_fractions(rose.directions, rose.widths, directions)


def _means(rose: WindRose, weights: Array) -> dict[str, float]:
    # Rounded, so that winds in the same state compare equal however the sectors are split.
    given = {name: values for name in BY_SECTOR if (values := getattr(rose, name)) is not None}
    return {name: float(f"{weighted_mean(name, values, weights):.6g}") for name, values in given.items()}

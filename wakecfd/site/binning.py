"""A wind rose from rows of wind, whichever file they come from."""

from dataclasses import dataclass, field, replace

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array, Indices
from wakecfd._warnings import CodedWarning
from wakecfd.site.rose import BY_SECTOR, WindRose, describe_arcs, weighted_mean
from wakecfd.site.sectors import first_overlap, implied_sectors, joined_arcs, may_hide_wide_sectors

MAX_BINS = 1_000_000
_MAX_LISTED = 8
WORKING_SPEED = 4.0  # m/s: in less wind turbines stand still, and the turbulence intensity is far higher

# The values outside which a quantity can only be a mistake, and a remedy. What can be solved is for a case to say.
RANGES = {
    "speed": (0, 200, "Give m/s."),
    "weibull_a": (1e-3, 100, "Give m/s."),
    "weibull_k": (0.5, 20, "2 is usual."),
    "width": (0, 360, "Give degrees."),
    "height": (1e-3, 1e4, "Give m."),
    "density": (1e-3, 1e5, "Give kg/m³."),
    "turbulence_intensity": (0, 0.999, "Give a fraction: 10 % is 0.1."),
    "shear_exponent": (-1, 2, "0.14 is usual."),
    "obukhov_length": (-np.inf, np.inf, "Give m."),
    "roughness_length": (0, 10, "Give m."),
}


@dataclass(frozen=True, eq=False)
class Winds:
    """Rows, each with a `direction` (degrees), a `weight`, and `values` under the names of `RANGES`.

    The speeds are `speed`, or `weibull_a` and `weibull_k`. A value in `BY_SECTOR`, or a density, may be NaN.
    """

    direction: Array
    weight: Array
    values: dict[str, Array] = field(default_factory=dict)

    def take(self, rows: Indices) -> "Winds":
        return Winds(self.direction[rows], self.weight[rows], {key: each[rows] for key, each in self.values.items()})


def rose_from(winds: Winds, sums_to_one: bool = True) -> WindRose:
    """Rows of one direction become a sector. The weights are fractions or percentages, unless not `sums_to_one`.

    An InputError has no path, and its key is the name of a value or "probability".
    """
    winds, notes, warnings = _without_repeated_north(winds, sums_to_one)
    _check_total(float(winds.weight.sum()), sums_to_one)
    winds = replace(winds, weight=winds.weight / winds.weight.sum())
    if "width" not in winds.values:
        winds, of_widths = _with_implied_widths(winds, _sectors(winds.direction)[0])
        notes.append("the width of the sectors is taken from the spacing of the directions")
        warnings += of_widths
    winds = _with_north_joined(winds)
    directions, sector = _sectors(winds.direction)
    widths = _one_for_each("width", winds, sector)
    if (index := first_overlap(directions, widths)) is not None:
        cause = f"the sector of {widths[index]:g}° round {directions[index]:g}° overlaps the next"
        raise InputError(cause, key="width", remedy="Give each wind once.")
    probability = np.bincount(sector, winds.weight).astype(float)
    rose = WindRose(directions, widths, probability, height=_height(winds), notes=tuple(notes))
    if "speed" in winds.values:
        rose = _with_bins(rose, winds, sector)
    else:
        scale, shape = (_one_for_each(name, winds, sector) for name in ("weibull_a", "weibull_k"))
        rose = replace(rose, weibull_a=scale, weibull_k=shape)
    return _with_state(replace(rose, warnings=tuple(warnings)), winds, sector)


def varies_with_speed(name: str, low: float, high: float) -> list[CodedWarning]:
    """A warning, if the values that one sector has at working speeds differ by more than a tenth."""
    text = (
        f"the {name.replace('_', ' ')} varies with speed, from {low:.3g} to {high:.3g} in one sector; each sector's "
        f"mean over speeds from {WORKING_SPEED:g} m/s is used"
    )
    return (
        [CodedWarning(f"rose-by-speed:{name}", text)]
        if low < high and high - low > 0.1 * max(abs(low), abs(high))
        else []
    )


def _sectors(direction: Array) -> tuple[Array, Indices]:
    return np.unique(np.round(direction % 360, 9) % 360, return_inverse=True)


def _misfit(total: float) -> float:
    return min(abs(total - 1), abs(total / 100 - 1))


def _check_total(total: float, sums_to_one: bool) -> None:
    if not 0 < total < np.inf or (sums_to_one and _misfit(total) > 0.02):
        remedy = "Give every direction and speed, as fractions or in percent."
        raise InputError(f"the probabilities sum to {total:g}, not to 1 or 100", key="probability", remedy=remedy)


def _without_repeated_north(winds: Winds, sums_to_one: bool) -> tuple[Winds, list[str], list[CodedWarning]]:
    """Rows at 360° are either half of north, or a copy of those at 0° that closes a plot. Their sum tells which."""
    first, last = (np.flatnonzero((winds.direction == angle) & (winds.weight > 0)) for angle in (0, 360))
    if not (len(first) and len(last)):
        return winds, [], []
    rows = np.nan_to_num(np.column_stack([winds.weight, *winds.values.values()]))
    is_copy = sorted(rows[first].tolist()) == sorted(rows[last].tolist())
    others = winds.take(np.flatnonzero(winds.direction != 360))
    total = float(winds.weight.sum())
    if not is_copy or (_misfit(total) <= min(_misfit(float(others.weight.sum())), 0.02)):
        return winds, ["0° and 360° are added, as the two halves of north"], []
    text = "360° repeats 0° and is left out"
    if sums_to_one:
        return others, [text], []
    return others, [], [CodedWarning("rose-north", f"{text}; if they are the two halves of north, add them")]


def _with_implied_widths(winds: Winds, listed: Array) -> tuple[Winds, list[CodedWarning]]:
    """Of the `listed` directions, those without wind count only where those with wind leave the width in doubt."""
    blowing = _sectors(winds.direction[winds.weight > 0])[0]
    directions, sector = _sectors(winds.direction)
    centres, widths, is_sure = implied_sectors(directions)
    _, blowing_widths, blowing_is_sure = implied_sectors(blowing)
    if blowing_is_sure and not (is_sure and np.isclose(widths[0], blowing_widths[0])):
        return _with_implied_widths(winds.take(np.flatnonzero(np.isin(directions[sector], blowing))), listed)
    moved = np.where(centres[sector] == directions[sector], winds.direction, centres[sector])
    text = (
        f"the arc that each direction stands for is not stated, so the rose is taken as {describe_arcs(widths)}"
        f"{_windless(centres, widths)}; a table can state it in a column width_deg"
    )
    warnings = [] if is_sure and not may_hide_wide_sectors(listed, widths[0]) else [CodedWarning("rose-widths", text)]
    return Winds(moved, winds.weight, winds.values | {"width": widths[sector]}), warnings


def _windless(centres: Array, widths: Array) -> str:
    arcs = joined_arcs(centres, widths)
    pairs = zip(arcs, [*arcs[1:], (arcs[0][0] + 360, 0)], strict=True)
    gaps = [f"{end % 360:.4g}° to {start % 360:.4g}°" for (_, end), (start, _) in pairs if start - end > 1]
    more = f" and {len(gaps) - _MAX_LISTED} more arcs" if gaps[_MAX_LISTED:] else ""
    return f", with no wind from {', '.join(gaps[:_MAX_LISTED])}{more}" if gaps and widths.all() else ""


def _with_north_joined(winds: Winds) -> Winds:
    """Halves of north become one sector, or two side by side if their Weibull distributions differ."""
    first, last, width = winds.direction == 0, winds.direction == 360, winds.values["width"]
    if not (first.any() and last.any()):
        return winds
    north = first | last
    whole, others = width[north].max(), width[~north]
    if len(others) and whole < 0.75 * others.min():  # each half states its own width
        whole = width[first].max() + width[last].max()
    if "speed" in winds.values or not any(np.ptp(winds.values[name][north]) for name in ("weibull_a", "weibull_k")):
        return replace(winds, values=winds.values | {"width": np.where(north, whole, width)})
    halves = winds.values | {"width": np.where(north, whole / 2, width)}
    return Winds(winds.direction + whole / 4 * (1.0 * first - last), winds.weight, halves)


def _one_for_each(name: str, winds: Winds, sector: Indices) -> Array:
    values = np.zeros(sector.max() + 1)
    values[sector] = winds.values[name]
    if (differs := ~np.isclose(values[sector], winds.values[name])).any():
        cause = f"the direction {winds.direction[np.argmax(differs)]:g}° has more than one value"
        raise InputError(cause, key=name, remedy="Give each direction one.")
    return values


def _height(winds: Winds) -> float | None:
    if (heights := winds.values.get("height")) is None:
        return None
    if np.ptp(heights) > 1e-6:
        cause = f"the speeds are at several heights, from {heights.min():g} to {heights.max():g} m"
        raise InputError(cause, key="height", remedy="Keep the one that is nearest to the hubs.")
    return float(heights[0])


def _with_bins(rose: WindRose, winds: Winds, sector: Indices) -> WindRose:
    speeds, column = np.unique(winds.values["speed"], return_inverse=True)
    if len(rose.directions) * len(speeds) > MAX_BINS:
        raise InputError(f"there are more bins than the limit of {MAX_BINS}", remedy="Use fewer speeds or directions.")
    joint = np.zeros((len(rose.directions), len(speeds)))
    np.add.at(joint, (sector, column), winds.weight)
    within = np.full(joint.shape, 1 / len(speeds))  # where the wind never blows, any distribution will do
    totals = joint.sum(axis=1, keepdims=True)
    np.divide(joint, totals, out=within, where=totals > 0)
    return replace(rose, speeds=speeds, speed_probability=within)


def _with_state(rose: WindRose, winds: Winds, sector: Indices) -> WindRose:
    """Means by sector, over the winds in which turbines work. A sector that has no value takes the mean of all."""
    working = winds.values.get("speed", np.full(len(sector), np.inf)) >= WORKING_SPEED
    weight = np.maximum(winds.weight * np.where(working, 1, 1e-12), 1e-200)
    rows_of = np.split(np.argsort(sector, kind="stable"), np.cumsum(np.bincount(sector))[:-1])
    means, warnings = {}, list(rose.warnings)
    for name in (name for name in (*BY_SECTOR, "density") if name in winds.values):
        values = winds.values[name]
        known = ~np.isnan(values) & ((np.abs(values) > 1e-12) | (name == "shear_exponent"))
        if not known.any():
            warnings.append(CodedWarning(f"rose-unused:{name}", f"every {name} is 0 or missing, so it is not used"))
            continue
        overall = weighted_mean(name, values[known], weight[known])
        groups = [rows[known[rows]] for rows in rows_of]
        means[name] = np.array([weighted_mean(name, values[g], weight[g]) if len(g) else overall for g in groups])
        counted = [values[g][working[g] & (winds.weight[g] > 0)] for g in groups]
        if spans := [(each.min(), each.max()) for each in counted if len(each) and name != "density"]:
            warnings += varies_with_speed(name, *max(spans, key=lambda span: span[0] != span[1] and span[1] - span[0]))
    density = None
    if (densities := means.pop("density", None)) is not None:
        density, blowing = float(f"{rose.probability @ densities:.6g}"), densities[rose.probability > 0]
        if np.ptp(blowing) > 0.02 * density:
            text = f"the density varies by sector, from {blowing.min():.4g} to {blowing.max():.4g}; its mean is used"
            warnings.append(CodedWarning("rose-density", text))
    return replace(rose, density=density, warnings=tuple(warnings), **means)  # type: ignore[arg-type]

"""Where a table's points lie, and which of them are on a traverse."""

import numpy as np

from wakecfd._errors import quoted
from wakecfd._types import Array
from wakecfd.flow.grid import AXES, X, Z
from wakecfd.formats.laboratory.table import LabTable
from wakecfd.formats.laboratory.traverse import Traverse
from wakecfd.formats.tables.columns import LENGTH
from wakecfd.formats.tables.doubts import Doubt

# In diameters:
_NEAR = 0.05  # a point is on a traverse
_SCATTER = 0.01  # points are at one station
_USUAL_SPANS = (8.0, 2.0, 2.0)  # of a traverse along each axis


class OtherLineError(Doubt):
    """The table is a line in another direction, in a form that version 0.2 could read."""


def points_on(table: LabTable, traverse: Traverse) -> Array:
    """The points (m) of the table's rows on this traverse, in the flow's frame. Its other rows are dropped."""
    _check_direction(table, traverse)
    given = [axis for axis in AXES if axis in traverse.axes or _tells_rows_apart(table, axis)]
    if bare := [axis for axis in given if not table.unit("xyz"[axis])]:
        units = {"xyz"[axis]: _likely_unit(table, traverse, axis) for axis in bare}
        cause = f"{' and '.join(quoted(table.heading(name)) for name in units)} could be in m, cm, mm, in, D or R"
        raise table.doubt(cause, units=units)
    for axis in given:
        if axis not in traverse.axes:
            _keep_station(table, traverse, axis)
    points = np.tile(traverse.centre, (table.rows, 1))
    for axis in traverse.axes:
        points[:, axis] = _coordinate(table, traverse, axis)
        if len(given) > len(traverse.axes) and not np.ptp(points[:, axis]):
            cause = f"{'xyz'[axis]} does not change along the rows that lie on this {traverse.orientation} profile"
            raise table.error(cause, "Give one line of points, or a plane, through the rotor's axis.")
    return points


def check_origin(table: LabTable, traverse: Traverse, points: Array, wake: Array, walls: Array) -> None:
    """Refuse positions that seem to start from the floor or a wall, at these lowest coordinates (m), and not the axis.

    `wake` is any measure of the wake's strength at each point.
    """
    weights = np.nan_to_num(wake - np.nanmin(wake)) + 1e-12
    for axis in set(traverse.axes) - {X}:
        name, places, to_axis = "xyz"[axis], points[:, axis] - traverse.hub[axis], traverse.hub[axis] - walls[axis]
        unsaid = getattr(table.given.origin, name) is None and name not in table.given.reverse
        one_sided = 0 <= places.min() < to_axis < places.max() - traverse.diameter / 4
        if unsaid and one_sided and np.average(places, weights=weights) > to_axis / 2:
            start = "the floor" if axis == Z else "the right wall"
            cause = (
                f"{quoted(table.heading(name))} looks measured from {start}, and not from the rotor's axis, which is "
                f"at {name} = {traverse.hub[axis]:g} m"
            )
            raise table.doubt(cause, origin={name: float(walls[axis])})


def _check_direction(table: LabTable, traverse: Traverse) -> None:
    changing = [name for name in "xyz" if name in table and np.ptp(table[name])]
    wanted = ["xyz"[axis] for axis in traverse.axes]
    for name in (name for name in wanted if name not in changing):
        if not (others := [other for other in changing if other not in wanted]):
            if name not in table:
                raise table.missing([name])
            continue
        other = others[-1]
        if name not in table and table.spare_headings and other == "x":  # which tells stations apart
            raise table.missing([name])
        cause = f"a {traverse.orientation} profile runs along {traverse.coordinate}, but the table along {other}"
        swapped = {name: table.heading(other)} | ({other: table.heading(name)} if name in table else {})
        was_read = table.unit(other) in ("d", "r") and any(each in table for each in ("deficit", "k", "uu"))
        kind = OtherLineError if was_read else Doubt
        raise kind(f"{cause}; either the orientation or its axes differ", table.path).guessing(columns=swapped)


def _tells_rows_apart(table: LabTable, axis: int) -> bool:
    """A constant without a unit tells nothing."""
    name = "xyz"[axis]
    return name in table and bool(table.unit(name) or np.ptp(table[name]))


def _sizes(traverse: Traverse) -> dict[str, float]:
    return {"d": traverse.diameter, "r": traverse.diameter / 2}


def _coordinate(table: LabTable, traverse: Traverse, axis: int) -> Array:
    name, sizes = "xyz"[axis], _sizes(traverse)
    lengths, origin = table.use(name, lambda unit: sizes.get(unit, 1.0)).values, getattr(table.given.origin, name)
    return (traverse.hub[axis] if origin is None else origin) + (-lengths if name in table.given.reverse else lengths)


def _keep_station(table: LabTable, traverse: Traverse, axis: int) -> None:
    """Of an axis along which the traverse does not run. A table with one station is used wherever that is."""
    name, hub, diameter = "xyz"[axis], traverse.hub[axis], traverse.diameter
    places, wanted = (_coordinate(table, traverse, axis) - hub) / diameter, (traverse.centre[axis] - hub) / diameter
    several, gaps = np.ptp(places) > _NEAR, np.abs(places - wanted)
    if gaps.min() <= _NEAR:
        table.keep(gaps <= (gaps.min() + _SCATTER if several else np.inf))
        return
    stations = [f"{place:g}" for place in np.unique(places.round(2)) + 0.0]
    found = ", ".join(stations) if len(stations) <= 8 else f"{stations[0]} to {stations[-1]}"
    cause = f"the table is at {name} = {found} D from the hub, and the profile at {wanted:g} D"
    if getattr(table.given.origin, name) is None and np.abs(places - wanted - hub / diameter).min() <= _NEAR:
        start = ("the inlet", "the middle", "the floor")[axis]
        if several:
            raise table.doubt(f"{cause}, so its {name} may be from {start}", origin={name: 0.0})
        table.warn("other-station", f"{cause}. If its {name} is from {start}", origin={name: 0.0})
    elif several:
        raise table.error(cause, "Move the profile, or say where the table's zero is with `origin`.")
    else:
        table.warn("other-station", f"{cause}; they are compared all the same")


def _likely_unit(table: LabTable, traverse: Traverse, axis: int) -> str:
    """The one that gives a traverse its usual span, or that puts a station on it."""
    sizes = {unit: LENGTH[unit] for unit in ("mm", "m", "cm")} | _sizes(traverse)
    numbers, hub = table["xyz"[axis]], traverse.hub[axis]

    def misfit(unit: str) -> float:
        lengths = numbers * sizes[unit] / traverse.diameter
        if axis == X and axis not in traverse.axes:
            gaps = np.abs(lengths[:, None] - traverse.distance - np.array([0, hub / traverse.diameter]))
            return max(float(gaps.min()), _SCATTER)
        return abs(np.log(max(np.ptp(lengths), 1e-9) / _USUAL_SPANS[axis]))

    return {"d": "D", "r": "R"}.get(best := min(sizes, key=misfit), best)

"""A measured wake, as its deficit and its turbulence along a traverse."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wakecfd._errors import quoted
from wakecfd._types import Array
from wakecfd.flow.grid import Z
from wakecfd.formats.laboratory.columns import DIMENSIONAL, FLOW, WAKE, is_intensity
from wakecfd.formats.laboratory.headings import unit_of
from wakecfd.formats.laboratory.measurement import Measurement, Reading
from wakecfd.formats.laboratory.positions import check_origin, points_on
from wakecfd.formats.laboratory.schema import MeasuredFile, in_a_file
from wakecfd.formats.laboratory.table import LabTable
from wakecfd.formats.laboratory.traverse import CENTRELINE, Traverse
from wakecfd.formats.tables.columns import FRACTION
from wakecfd.formats.tables.doubts import Spelling, beyond_doubt

_FASTEST = (0.25, 1.7)  # the range of a traverse's highest speed, over the inflow's
_ALIKE = {"deficit": 0.03, "tke_over_U2": 0.005, "uu_over_U2": 0.005}  # how far repeats may typically lie apart


@dataclass(frozen=True, eq=False)
class FreeStream:
    """The reference `speed` (m/s), and the undisturbed `speeds` at the centres of the cells between `faces` (m)."""

    speed: float
    speeds: Array
    faces: tuple[Array, ...]

    def shear_at(self, heights: Array) -> Array:
        """The undisturbed speed over the reference."""
        return np.interp(heights, (self.faces[Z][1:] + self.faces[Z][:-1]) / 2, self.speeds) / self.speed


def read_wake(
    path: Path, given: MeasuredFile, traverse: Traverse, stream: FreeStream, spell: Spelling = in_a_file
) -> Measurement:
    """Any of deficit, tke_over_U2 and uu_over_U2, from the rows of a table that lie on the traverse."""
    first = "xyz"[traverse.axes[0]]
    return beyond_doubt(lambda keys: _wake(LabTable(path, keys, WAKE, first, spell), traverse, stream), given, spell)


def _wake(table: LabTable, traverse: Traverse, stream: FreeStream) -> Measurement:
    points = points_on(table, traverse)
    hint = f"{traverse.distance:g}"  # a table may have a column for each station
    table.refuse_if_unnamed(("U", "deficit"), hint)
    table.refuse_if_unnamed(("k", "uu", "u_rms", "TI"), hint)
    readings = _Flow(table, stream.speed, stream.shear_at(points[:, Z])).readings()
    if not readings:
        raise table.missing([column.name for column in FLOW], hint)
    low, high = np.transpose([faces[[0, -1]] for faces in stream.faces])
    check_origin(table, traverse, points, next(iter(readings.values())).values, low)
    outside = int(((points < low - 1e-9) | (points > high + 1e-9)).any(axis=1).sum())
    if outside > (0 if traverse.coordinate == CENTRELINE else len(points) / 3):  # a line across may just pass a wall
        text = f"{outside} of its {len(points)} points are outside the domain; check their unit and their origin"
        table.warn("points-outside", text)
    _check_repeats(table, points, readings)
    return table.measurement(traverse.coordinate, traverse.positions(points), readings)


class _Flow:
    """A table's speeds and stresses over the reference speed. `shear` is the undisturbed speed over it, by row."""

    def __init__(self, table: LabTable, speed: float, shear: Array) -> None:
        self._table, self._stated_speed, self._shear = table, table.given.speed or speed, shear
        self._mean: Array | None = None  # the local speed over the reference
        self._in_si = False  # whether that was given in m/s

    def readings(self) -> dict[str, Reading]:
        found = {}
        if deficit := self._deficit():
            found["deficit"], self._mean = deficit, (1 - deficit.values) * self._shear
        if "k" in self._table:
            return found | {"tke_over_U2": self._energy("k")}
        if not (along := self._variance("u")):
            return found
        if not (across := [variance for component in "vw" if (variance := self._variance(component))]):
            return found | {"uu_over_U2": along}
        if len(across) == 1:
            self._table.warn("two-components", "it has two normal stresses, so the third is taken to equal the second")
        parts = [along.times(0.5), *(variance.times(1 / len(across)) for variance in across)]
        values, uncertainties = np.swapaxes(parts, 0, 1)
        return found | {"tke_over_U2": Reading(values.sum(axis=0), np.linalg.norm(uncertainties, axis=0))}

    def _scale(self, unit: str) -> Array | float:
        """From a speed in this unit to one over the reference, which a column may give for each row."""
        if unit not in DIMENSIONAL:
            return 1.0
        if "Uinf" not in self._table or self._table.given.speed:
            return 1 / self._stated_speed
        self._table.refuse("Uinf", self._table["Uinf"] <= 0, "is no speed", "Give the tunnel's speed in every row.")
        return 1 / self._table.use("Uinf").values

    def _deficit(self) -> Reading | None:
        table = self._table
        if "deficit" in table and (table.unit("deficit") in ("", *FRACTION) or "U" not in table):
            deficit = table.use("deficit", self._scale)
            table.refuse_large("deficit", deficit.values)
            return deficit if table.unit("deficit") in ("", *FRACTION) else deficit.times(1 / self._shear)
        if "U" not in table:
            return None
        unit = table.unit("U") or self._only_possible_unit()
        mean, self._in_si = table.use("U", self._scale, unit), unit_of(unit) == "ms"
        table.refuse_large("U", mean.values)
        if not _FASTEST[0] <= (fastest := np.nanmax(mean.values)) <= _FASTEST[1]:
            cause = f"{quoted(table.heading('U'))} reaches {fastest:.3g} times the inflow's speed"
            speed = float(f"{np.clip(np.nanmax(table['U']), 1e-3, 200):.3g}")
            raise table.doubt(f"{cause}, so its unit is wrong, or it was measured at another speed", speed=speed)
        ratio = mean.times(1 / self._shear)
        return Reading(1 - ratio.values, ratio.uncertainty)

    def _only_possible_unit(self) -> str:
        table, (low, high) = self._table, _FASTEST
        speed = np.mean(table["Uinf"]) if "Uinf" in table and not table.given.speed else self._stated_speed
        fastest = np.nanmax(table["U"])
        possible = [unit for unit, size in (("m/s", speed), ("Uinf", 1)) if low * size <= fastest <= high * size]
        if len(possible) != 1:
            cause = f"{quoted(table.heading('U'))} could be in m/s, cm/s, mm/s or km/h, or over Uinf"
            sizes = {"m/s": speed, "cm/s": 100 * speed, "mm/s": 1000 * speed, "km/h": 3.6 * speed, "Uinf": 1}
            raise table.doubt(cause, units={"U": min(sizes, key=lambda unit: abs(fastest / sizes[unit] - 1))})
        return possible[0]

    def _fluctuation(self, name: str, power: int) -> Reading:
        """A speed, or with the `power` 2 its square. One without a unit is in SI units only beside speeds that are."""
        table, (si, relative) = self._table, ("m/s", "Uinf") if power == 1 else ("m2/s2", "Uinf^2")
        table.refuse(name, table[name] < 0, "is negative", "Give the value itself, not its logarithm.")
        if not table.unit(name) and not self._in_si:
            likely = si if np.nanmax(table[name]) ** (1 / power) > 0.4 else relative
            cause = f"{quoted(table.heading(name))} could be in {si}, or over {relative}"
            raise table.doubt(cause, units={name: likely})
        return table.use(name, lambda unit: self._scale(unit) ** power, si)

    def _energy(self, name: str) -> Reading:
        energy = self._fluctuation(name, 2)
        self._table.refuse_large(name, energy.values)
        return energy

    def _variance(self, component: str) -> Reading | None:
        table, name = self._table, f"{component}_rms"
        if 2 * component in table:
            return self._energy(2 * component)
        if name in table:
            deviation = self._fluctuation(name, 1)
        elif component == "u" and (name := "TI") in table:
            table.refuse(name, table[name] < 0, "is negative", "Correct it.")
            deviation = table.use(name)
        else:
            return None
        table.refuse_large(name, deviation.values, most=1 if name == "TI" and not table.unit(name) else 5)
        return deviation.times(self._intensity_speed(name) if is_intensity(name, table.unit(name)) else 1).squared()

    def _intensity_speed(self, name: str) -> Array | float:
        """The speed that an intensity refers to, over the reference. Laboratories use either."""
        table, heading = self._table, quoted(self._table.heading(name))
        if table.given.intensity_over == "inflow":
            return 1.0
        if self._mean is None:
            cause = f"{heading} could be over the inflow's speed, or over the local one, which the table lacks"
            raise table.doubt(cause, intensity_over="inflow")
        if table.given.intensity_over is None:
            text = f"{heading} is taken over the local mean speed. If it is over the inflow's"
            table.warn("intensity-over", text, intensity_over="inflow")
        return self._mean


def _check_repeats(table: LabTable, points: Array, readings: dict[str, Reading]) -> None:
    """Rows of other stations or settings would be averaged as if they were repeats."""
    _, which, counts = np.unique(points.round(9), axis=0, return_inverse=True, return_counts=True)
    which = which.ravel()
    if (repeated := counts[which] > 1).mean() < 0.5:
        return
    for name, (values, _) in readings.items():
        offsets = (values - (np.bincount(which, values) / counts)[which])[repeated]
        if np.sqrt(np.mean(np.nan_to_num(offsets) ** 2)) > _ALIKE[name] / 2:
            text = (
                "its positions repeat with unlike values, which are averaged. If it holds several stations or "
                "settings, name its column of x, or choose the rows with `where`"
            )
            table.warn("unlike-repeats", text)
            return

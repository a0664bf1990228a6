"""The speed and turbulence of an empty tunnel, by height."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.laboratory.columns import COORDINATES, DEVIATIONS, DIMENSIONAL, INTENSITY, MEAN, TKE, is_intensity
from wakecfd.formats.tables.table import Table, not_used, read_table

_HEIGHT = replace(COORDINATES[-1], aliases=(*COORDINATES[-1].aliases, "y", "h"))
_TURBULENCE = (TKE, replace(DEVIATIONS[0], aliases=(*DEVIATIONS[0].aliases, "std")), INTENSITY)  # the first is used
_COLUMNS = [replace(column, blanks=False) for column in (_HEIGHT, MEAN, *_TURBULENCE)]
_MAX_INTENSITY = 1.0  # of the highest speed


@dataclass(frozen=True, eq=False)
class InletProfile:
    """Rising `heights` (m) above the floor, with the speed (m/s) and perhaps k (m²/s²) at each."""

    heights: Array
    speeds: Array
    k: Array | None
    warnings: tuple[CodedWarning, ...] = ()


def read_inlet_profile(path: Path, speed: float, diameter: float | None) -> InletProfile:
    """Relative columns refer to this `speed` (m/s) and rotor `diameter` (m). The turbulence is taken as isotropic."""
    table = read_table(path, _COLUMNS)
    for name, what, examples in (("z", "heights", "z [m] or z/D"), ("U", "speeds", "U [m/s] or U/Uinf")):
        if name not in table:
            raise table.error(f"there is no column of {what}", None, f"Head one {examples}.")
    table, share = table.sorted_by("z"), {"d": 1.0, "r": 0.5}.get(table.units.get("z", ""))
    if len(table.lines) < 2:
        raise table.error("a profile needs two heights or more", None, "Add rows.")
    if share and diameter is None:
        raise table.error("heights are in diameters, but the case has no rotor", "z", "Give them in m.")
    table.refuse("z", table["z"] < 0, "is below the floor", "Give heights from the floor.")
    stopped = (table["U"] < 0) | ((table["U"] == 0) & (table["z"] > 0))
    table.refuse("U", stopped, "is no speed into the tunnel", "Give speeds above 0.")
    heights, speeds = (
        table["z"] * (share * diameter if share and diameter else 1),
        table["U"] * _size(table, "U", speed),
    )
    turbulence = [column.name for column in _TURBULENCE if column.name in table]
    k = _energy(table, turbulence[0], speeds, speed) if turbulence else None
    unused = [*(table.headings[name] for name in turbulence[1:]), *table.ignored]
    warnings = [CodedWarning("unused-column", f"{path}: {not_used([heading])}") for heading in unused]
    return InletProfile(heights, speeds, k, (*table.row_warnings, *warnings))


def _size(table: Table, name: str, reference: float) -> float:
    """Of a column's unit of speed (m/s)."""
    return 1.0 if table.units.get(name, "ms") in DIMENSIONAL else reference


def _energy(table: Table, name: str, speeds: Array, reference: float) -> Array:
    values = table[name]
    table.refuse(name, values < 0, "is negative", "Correct it.")
    is_local = is_intensity(name, table.units.get(name, ""))
    scale = speeds if is_local else _size(table, name, reference)
    k = values * scale**2 if name == "k" else 1.5 * (values * scale) ** 2
    too_large = np.sqrt(2 * k / 3) > _MAX_INTENSITY * (speeds if is_local else speeds.max())
    table.refuse(name, too_large, "is an intensity above 100 %", "Give a fraction, or put the unit in the header.")
    return k

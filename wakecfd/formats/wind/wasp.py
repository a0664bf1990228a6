"""WAsP's observed wind climates (.tab).

Under a title come the latitude, longitude and height; the number of sectors, a factor on the speeds and an offset to
the directions; each sector's frequency; and for each speed bin, its upper limit and its share of each sector.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.tables.structure import number_rows
from wakecfd.site.binning import Winds, rose_from
from wakecfd.site.rose import WindRose, mean_speed

_Row = tuple[int, list[float]]  # a line's number, and its numbers


def parse_tab(text: str, path: Path) -> WindRose:
    """Each bin's wind is at the bin's middle."""
    place, (line, (count, factor, offset, *variant)), frequencies, *bins = number_rows(text)
    lines = text.split("\n")
    while bins and not bins[-1][1] and not lines[bins[-1][0] - 1].strip()[0].isdigit():
        bins.pop()  # a remark under the table
    if any(variant):
        cause = f"this is variant {variant[0]:g} of WAsP's .tab format, which is not read"
        raise InputError(cause, path, line, remedy="Export it with the frequencies in per mille of each sector.")
    if count != int(count) or not 0 < factor < 100 or abs(offset) > 360:
        remedy = "Give the number of sectors, a positive factor on the speeds, and an offset in degrees."
        raise InputError("this line of a WAsP .tab file is not valid", path, line, remedy=remedy)
    shares, table = _numbers([frequencies], int(count), path)[0], _numbers(bins or [(line, [])], int(count) + 1, path)
    notes = ["a WAsP observed wind climate, with each bin's wind at its middle"]
    if factor != 1 and "brightwind" in lines[0].casefold():  # up to version 2.7 at least
        notes.append(f"brightwind writes its bins' width, {factor:g} m/s, in place of the speed factor, which is 1")
        factor = 1
    edges, within = factor * np.append(0, table[:, 0]), table[:, 1:].T
    if (falls := (np.diff(edges) <= 0) & (edges[:-1] > 0) | (edges[1:] > 200)).any():
        line = bins[int(np.argmax(falls))][0]
        raise InputError("the bins' upper limits must rise, up to 200 m/s", path, line, remedy="Correct this one.")
    totals = within.sum(axis=1)
    if (empty := (totals == 0) & (shares > 0)).any():
        cause = f"sector {np.argmax(empty) + 1} has a frequency but no speeds"
        raise InputError(cause, path, frequencies[0], remedy="Correct its column.")
    values = {
        "speed": np.tile((edges[1:] + edges[:-1]) / 2, len(shares)),
        "width": np.full(within.size, 360 / count),
    }
    if 0 < (height := place[1][2]) <= 1e4:
        values["height"] = np.full(within.size, height)
    directions = np.repeat((offset + np.arange(count) * 360 / count) % 360, len(table))
    weights = shares[:, None] * within / np.where(totals > 0, totals, 1)[:, None]
    rose = rose_from(Winds(directions, weights.ravel(), values), sums_to_one=False)
    warnings = _warnings(shares, totals[shares > 0], np.diff(edges)[within.any(axis=0)])
    if factor != 1:
        mean = mean_speed(rose)
        text = (
            f"the speeds are multiplied by the factor of {factor:g} on line {line}, as in WAsP, which gives a mean of "
            f"{mean:.2f} m/s; some programs write the bins' width there, and the mean is then {mean / factor:.2f} m/s"
        )
        warnings += (CodedWarning("rose-speed-factor", text),)
    return replace(rose, warnings=warnings, notes=tuple(notes))


def _numbers(rows: list[_Row], count: int, path: Path) -> Array:
    for line, numbers in rows:
        if len(numbers) != count or not 0 <= min(numbers) <= max(numbers) < 1e12:
            cause = f"this line of a WAsP .tab file should have {count} numbers, none of them negative"
            raise InputError(cause, path, line, remedy="Correct it, or the number of sectors on the third line.")
    return np.array([numbers for _, numbers in rows])


def _warnings(shares: Array, totals: Array, steps: Array) -> tuple[CodedWarning, ...]:
    found = []
    if not any(abs(shares.sum() / whole - 1) < 0.02 for whole in (1, 100, 1000)):
        text = f"the sectors' frequencies sum to {shares.sum():g}, and are scaled to 100 %"
        found.append(CodedWarning("rose-total", text))
    if 500 < totals.min() < 980 and totals.max() < 1020:
        text = f"a sector's bins sum to {totals.min():g} per mille, and are scaled to 1000; is the file cut short?"
        found.append(CodedWarning("rose-bins-total", text))
    if steps.max() > 2.01:
        text = f"speed bins up to {steps.max():g} m/s wide are taken at their middles, so the energy is rough"
        found.append(CodedWarning("rose-coarse-bins", text))
    return tuple(found)

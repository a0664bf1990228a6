"""Whether a wind climate can be a site's, whatever file it came from."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError
from wakecfd._units import KM_PER_HOUR, KNOT, MILE_PER_HOUR
from wakecfd._warnings import CodedWarning
from wakecfd.plausibility.record import screened
from wakecfd.site.records.record import WindRecord
from wakecfd.site.records.rose import rose_from_record
from wakecfd.site.rose import WindRose, mean_speed

# Yearly means at a hub (m/s). IEC 61400-1's windiest class has 10, and the best sites that have been built on about 12.
_CALMEST, _WINDIEST = 2.0, 13.0
_OTHER_UNITS = {"mph": MILE_PER_HOUR, "knots": KNOT, "km/h": KM_PER_HOUR}
_FEW_SPEEDS, _FEW_SECTORS = 5, 4  # fewer are winds that someone chose, and no site's climate
_EXTRAPOLATION = 1.5  # MEASNET asks for a mast of at least two thirds of the hub height


def judged_rose(climate: WindRose | WindRecord, path: Path, hub: float | None = None) -> WindRose:
    """The rose for hubs at this height (m), with warnings that name its file."""
    try:
        rose = rose_from_record(screened(climate, hub), hub) if isinstance(climate, WindRecord) else climate
    except InputError as error:
        raise InputError(error.cause, path, None, error.key, error.remedy) from None
    found = (*rose.warnings, *_impossible_mean(rose), *_single_speeds(rose))
    warnings = tuple(w if w.startswith(str(path)) else CodedWarning(w.code, f"{path}: {w}") for w in found)
    return replace(rose, warnings=warnings, provenance=replace(rose.provenance, file=path.name))


def long_extrapolation(height: float, hub: float, exponent: float, origin: str, speed: float) -> list[CodedWarning]:
    """From where the speeds hold to the hubs (m), where the mean is `speed` (m/s). `origin` is that of the shear."""
    if 1 / _EXTRAPOLATION <= hub / height <= _EXTRAPOLATION:
        return []
    text = (
        f"the wind is extrapolated a long way, from {height:g} m to the hubs at {hub:.4g} m, by a shear exponent of "
        f"{exponent:.2f} that is {origin}. It gives them a mean of {speed:.2f} m/s, which would change by "
        f"{100 * ((max(hub, height) / min(hub, height)) ** 0.05 - 1):.1f} % for each 0.05 in the exponent"
    )
    return [CodedWarning("rose-extrapolation", text)]


def other_height(given: float, stated: float | None) -> list[CodedWarning]:
    """A warning, if the user's height (m) is not the one that the file states."""
    if stated is None or abs(stated - given) <= 0.5:
        return []
    text = f"the speeds are taken to hold at {given:g} m, as its key height says, though the file says {stated:g} m"
    return [CodedWarning("rose-height:given", text)]


def _impossible_mean(rose: WindRose) -> list[CodedWarning]:
    mean = mean_speed(rose)
    if _CALMEST <= mean <= _WINDIEST or (rose.speeds is not None and len(rose.speeds) < _FEW_SPEEDS):
        return []
    text = f"no wind farm's site has a yearly mean of {mean:.3g} m/s, but the speeds are used as they are"
    if mean > _WINDIEST:
        text += "; they would give " + ", ".join(f"{mean * size:.3g} in {unit}" for unit, size in _OTHER_UNITS.items())
    return [CodedWarning("rose-mean", f"{text}. Check their column, and give their unit as in units: {{speed: km/h}}")]


def _single_speeds(rose: WindRose) -> list[CodedWarning]:
    """A table of each sector's mean. One speed for all is a wind that someone chose, unless it is called a mean."""
    if rose.speed_probability is None or rose.provenance.rows or "speed" not in rose.provenance.columns:
        return []
    blows = rose.speed_probability[rose.probability > 0] > 0
    is_mean = any(word in rose.provenance.columns["speed"].casefold() for word in ("mean", "avg", "average"))
    if np.any(blows.sum(axis=1) > 1) or not (is_mean or (len(blows) >= _FEW_SECTORS and blows.any(axis=0).sum() > 1)):
        return []
    text = (
        "every sector has a single speed, which is taken to blow steadily; if it is a mean, the energy is far out, so "
        "add a column k with the Weibull shape"
    )
    return [CodedWarning("rose-single-speeds", text)]

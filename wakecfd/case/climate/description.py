"""What `check` says of a wind climate, alone or under a case."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._warnings import CodedWarning
from wakecfd.case.climate.files import rose_of
from wakecfd.case.climate.precedence import Climate
from wakecfd.case.climate.summary import rose_lines, summarise_wind
from wakecfd.case.load import set_key
from wakecfd.case.schema.case import Case
from wakecfd.formats.files.schema import validate
from wakecfd.formats.wind.reader import read_wind_rose
from wakecfd.formats.wind.schema import WindFile
from wakecfd.site.rose import Weibull, WindRose, joint_probability

_BAR = 30  # characters, for the commonest of twelve sectors
_Described = tuple[list[str], tuple[CodedWarning, ...]]


def describe_wind_file(path: Path, overrides: Mapping[str, Any]) -> _Described:
    """The overrides are the keys of a case's wind_rose."""
    keys = {"file": str(path)}
    for key, value in overrides.items():
        set_key(keys, key.removeprefix("wind_rose."), value)
    return describe_wind(read_wind_rose(path, validate(WindFile, keys)))


def describe_wind(rose: WindRose) -> _Described:
    return _with_sectors(rose_lines(rose), rose), rose.warnings


def describe_climate(case: Case) -> _Described:
    if (rose := rose_of(case, needed=False)) is None:
        return [], ()
    climate = Climate(case, rose)
    wind = summarise_wind(climate, climate.case)
    return _with_sectors(wind.figures["lines"], rose), (*climate.warnings, *wind.warnings)


def _with_sectors(lines: list[str], rose: WindRose) -> list[str]:
    return [f"Wind rose   {lines[0]}", *(f"  {line}" for line in (*lines[1:], *_sector_lines(rose)))]


def _sector_lines(rose: WindRose) -> list[str]:
    """The rose in twelve sectors, each with its Weibull fit."""
    directions = np.arange(0.0, 360, 30)
    speeds, joint = joint_probability(rose, directions)
    lines = ["from  time %  mean m/s  A m/s     k"]
    for direction, shares in zip(directions, joint, strict=True):
        if (share := shares.sum()) > 1e-9:
            fit, bar = Weibull.fitting(speeds, shares), "#" * round(_BAR * share / joint.sum(axis=1).max())
            weibull = f"{fit.scale:6.2f} {fit.shape:5.2f}" if fit else f"{'-':>6} {'-':>5}"
            lines.append(
                f"{direction:3.0f}° {100 * share:7.1f} {shares @ speeds / share:9.2f} {weibull}  {bar}".rstrip()
            )
    return lines

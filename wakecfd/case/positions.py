"""A case's turbines and masts, in metres on the ground."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from wakecfd.case.files import layout_entries
from wakecfd.case.schema.case import Case
from wakecfd.case.schema.turbines import Mast, TurbineEntry
from wakecfd.formats.files.text import remembered
from wakecfd.formats.maps.projection import Plane, plane_for

_Placed = TypeVar("_Placed", TurbineEntry, Mast)
_Points = tuple[tuple[float, float], ...]


def plane_of(case: Case) -> Plane | None:
    """None if the case states no coordinate system, and so is in metres."""
    return remembered(_plane, case.crs, _points(_as_stated(case))) if case.crs else None


def entries_of(case: Case) -> list[TurbineEntry]:
    return _in_metres(_as_stated(case), case)


def masts_of(case: Case) -> list[Mast]:
    return _in_metres(case.masts, case)


def _as_stated(case: Case) -> list[TurbineEntry]:
    return remembered(layout_entries, case._origin.folder, case.layout, case.crs) if case.layout else case.turbines


def _in_metres(placed: list[_Placed], case: Case) -> list[_Placed]:
    if not placed or (plane := plane_of(case)) is None:
        return placed
    positions = remembered(_projected, plane, _points(placed))
    return [each.model_copy(update={"position": (x, y)}) for each, (x, y) in zip(placed, positions, strict=True)]


def _points(placed: Sequence[TurbineEntry | Mast]) -> _Points:
    return tuple(each.position for each in placed)


def _plane(crs: str, points: _Points) -> Plane:
    return plane_for(crs, np.array(points))


def _projected(plane: Plane, points: _Points) -> list[list[float]]:
    return plane(np.array(points)).tolist()

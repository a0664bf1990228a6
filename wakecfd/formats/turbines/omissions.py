"""What another program's turbine file holds, and we do not model."""

from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.plausibility.fluid import are_alike
from wakecfd.rotor.loads import AIR, Fluid
from wakecfd.turbine.type import StatedFluid

_PROSE = ("name", "description", "comments", "title", "notes", "reference")
_SLIGHT_BEND = 0.01  # of the tip radius, which changes the swept area by about 0.1 %


def not_modelled(path: Path, things: Iterable[str]) -> tuple[CodedWarning, ...]:
    """The file's one warning, if there is anything to name."""
    listed = ", ".join(dict.fromkeys(things))
    return (CodedWarning(f"not-modelled:{path.name}", f"{path.name}: not modelled: {listed}"),) if listed else ()


def other_keys(data: Any, known: Container[str]) -> list[str]:
    """The keys of a mapping that hold something, and are neither known nor prose."""
    items = data.items() if isinstance(data, dict) else ()
    return [key for key, value in items if key not in known and key not in _PROSE and value is not None]


def other_fluid(fluid: Fluid, source: str) -> StatedFluid | None:
    """Unless it is standard air, which files state for want of a site. The case or the command gives the fluid."""
    return None if are_alike(fluid, AIR) else StatedFluid(fluid, source)


def bends(offsets: dict[str, Array], tip_radius: float) -> list[str]:
    """Those of a blade's offsets (m) from a straight line that are more than slight, by name."""
    sizes = {name: float(np.abs(values).max(initial=0)) for name, values in offsets.items()}
    return [f"{name} of {size:.3g} m" for name, size in sizes.items() if size > _SLIGHT_BEND * tip_radius]

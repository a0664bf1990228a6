"""The closure, inflow and mesh of a tunnel case."""

from collections.abc import Sequence

import numpy as np

from wakecfd._errors import InputError
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.case.checks import check_masts
from wakecfd.case.domains.inlet import RotorPlace, inlet_warnings, sheared_inflow, uniform_inflow
from wakecfd.case.schema.case import Case
from wakecfd.case.schema.flow import TunnelSpec
from wakecfd.case.schema.numerics import Axis, Block
from wakecfd.case.turbines import ResolvedEntry
from wakecfd.flow.problem import STANDARD, Closure, Inflow, Problem
from wakecfd.mesh.tunnel import TunnelMesh
from wakecfd.turbine.geometry import Geometry

K_EPSILON = STANDARD
_THIN_LAYERS = 0.15  # of the cross-section


def min_cells(closure: Closure) -> float:
    """Across a rotor: 10, less the grid's rounding."""
    return 9.5


def inflow_of(case: Case, closure: Closure, entries: list[ResolvedEntry]) -> Inflow:
    if any(turbine.entry.sectors for turbine in entries):
        raise InputError("a tunnel has no wind directions, so its turbines take no sectors", key="turbines")
    return (sheared_inflow if case.inflow.is_sheared else uniform_inflow)(case, closure, _rotors(entries))


def _rotors(entries: list[ResolvedEntry]) -> list[RotorPlace]:
    return [RotorPlace(each.name, each.entry.position[0], each.hub_height, each.type.diameter) for each in entries]


def warnings_of(case: Case, entries: list[ResolvedEntry], problem: Problem) -> list[CodedWarning]:
    found = list(inlet_warnings(case, problem.inflow, problem.closure, _rotors(entries))) if problem.closure else []
    domain = case.domain
    assert isinstance(domain, TunnelSpec)
    if domain.roof_rise and domain.walls != "displacement":
        text = f"domain.roof_rise is not used with {domain.walls} walls; it goes with displacement"
        found.append(CodedWarning("level-roof", text))
    length, width, height = domain.size
    layer = problem.inflow.wall_offsets(np.array([length]), problem.viscosity)[0].item()
    if (share := 2 * layer * (1 / width + 1 / height)) > _THIN_LAYERS:
        text = f"the walls' layers displace {share:.0%} of the outlet, too much for flat plates; use log-law walls"
        found.append(CodedWarning("thick-wall-layers", text))
    return found


def length_of(case: Case, entries: list[ResolvedEntry]) -> float:
    """The size (m) that the cells and the steps refer to. An empty tunnel takes half of its narrower side."""
    assert isinstance(case.domain, TunnelSpec)
    return min((entry.type.diameter for entry in entries), default=min(case.domain.size[1:]) / 2)


def mesh_of(case: Case, entries: list[ResolvedEntry], turbines: Sequence[Geometry], masts: Array) -> TunnelMesh:
    """`masts` are points (m), which must lie within it."""
    assert isinstance(case.domain, TunnelSpec)
    length, width, height = case.domain.size
    check_masts(case, masts, [(0, length), (-width / 2, width / 2), (0, height)])
    cell_size = length_of(case, entries) / (case.grid.cells_per_diameter or 30)
    return TunnelMesh(
        case.domain.size, cell_size, case.grid.refine, tuple(map(_faces, case.grid.axes, (0, -width / 2, 0)))
    )


def _faces(axis: Axis | None, start: float) -> int | Array | None:
    if not isinstance(axis, list):
        return axis
    growths = [
        (block.length, block.ratio ** np.linspace(0, 1, block.cells)) for block in axis if isinstance(block, Block)
    ]
    widths = [length * growth / growth.sum() for length, growth in growths]
    return start + np.cumsum(np.concatenate([[0], *widths])) if widths else np.array(axis, dtype=float)

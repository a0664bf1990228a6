"""The closure, inflow and mesh of a case in the atmosphere."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.case.checks import check_masts
from wakecfd.case.files import layout_of
from wakecfd.case.positions import plane_of
from wakecfd.case.schema.case import Case
from wakecfd.case.turbines import ResolvedEntry
from wakecfd.flow.grid import X, Z
from wakecfd.flow.problem import ATMOSPHERIC, Closure, Inflow, Problem
from wakecfd.inflow.boundary_layer import boundary_layer
from wakecfd.inflow.surface_layer import surface_layer
from wakecfd.mesh.atmosphere import AtmosphereMesh
from wakecfd.mesh.memory import MOST_MEMORY, check_memory
from wakecfd.plausibility.layout import grid_north, position_slips, size_slips
from wakecfd.site.rose import TOTAL_OVER_STREAMWISE
from wakecfd.turbine.geometry import Geometry

K_EPSILON = ATMOSPHERIC  # these constants balance the log law, with or without f_P
_RESOLVED_DEPTH = 1200.0  # m: the top of a boundary layer needs cells too
_MAST_REACH = 1000  # diameters from the farm's middle
MIN_CELLS = 7.5  # across a rotor: 8, less the grid's rounding


def inflow_of(case: Case, closure: Closure, entries: list[ResolvedEntry]) -> Inflow:
    given, height = case.inflow, _height(case, entries)
    turbulence = intensity_of(case), given.roughness_length
    if given.latitude is None:
        return surface_layer(given.speed, height, closure, *turbulence, given.obukhov_length, given.shear_exponent)
    rotors = [(entry.hub_height, entry.type.diameter) for entry in entries]
    vertical = _mesh(case, min(diameter for _, diameter in rotors)).vertical(rotors)
    check_memory([vertical.cells] * 3, case.solver.precision, MOST_MEMORY)  # the other axes have more
    site = (tuple(vertical.faces().tolist()), given.speed, height, given.latitude)
    return boundary_layer(*site, closure, case.fluid.kinematic_viscosity, *turbulence, given.boundary_layer_depth)


def check_inflow(case: Case, hub: float) -> None:
    """Refuse a stability that the turbulence rules out, for hubs at this height (m). Nothing is solved."""
    if (given := case.inflow).obukhov_length:
        turbulence = intensity_of(case), given.roughness_length
        surface_layer(given.speed, given.height or hub, K_EPSILON, *turbulence, given.obukhov_length)


def intensity_of(case: Case) -> float | None:
    """√(2k/3)/U at the reference height, if the case gives it in either form."""
    streamwise = case.inflow.streamwise_turbulence_intensity
    return TOTAL_OVER_STREAMWISE * streamwise if streamwise else case.inflow.turbulence_intensity


def warnings_of(case: Case, entries: list[ResolvedEntry], problem: Problem) -> list[CodedWarning]:
    heights = sorted({entry.hub_height for entry in entries})
    text = (
        f"hub heights run from {heights[0]:g} to {heights[-1]:g} m, so the wind speed is taken to hold at their mean, "
        f"{_height(case, entries):.4g} m; give inflow.height if it holds elsewhere"
    )
    found = [CodedWarning("inflow-height", text)] if len(heights) > 1 and case.inflow.height is None else []
    if 0 < (length := case.inflow.obukhov_length or 0) < heights[-1]:
        text = (
            f"an Obukhov length of {length:g} m is below the hubs, beyond similarity theory; there the model lets "
            "disturbances of the turbulence grow downwind, so distant wakes are unreliable"
        )
        found.append(CodedWarning("very-stable", text))
    return found


def slips_of(case: Case, entries: list[ResolvedEntry]) -> list[CodedWarning]:
    hubs, plane = np.array([(*each.entry.position, each.hub_height) for each in entries]), plane_of(case)
    is_mapped = bool(plane or (case.layout and layout_of(case._origin.folder, case.layout, None).crs))
    return [
        *position_slips([each.name for each in entries], hubs[:, :Z], is_mapped),
        *size_slips(hubs, np.array([each.type.diameter for each in entries])),
        *(grid_north(plane.grid_north, plane.source) if plane else ()),
    ]


def _height(case: Case, entries: list[ResolvedEntry]) -> float:
    return case.inflow.height or statistics.mean(entry.hub_height for entry in entries)  # exact, so in any order


def length_of(case: Case, turbines: Sequence[Geometry]) -> float:
    """The size (m) that the cells and the steps refer to."""
    return min(turbine.diameter for turbine in turbines)


def mesh_of(case: Case, turbines: Sequence[Geometry], masts: Array) -> AtmosphereMesh:
    """The resolved wake is lengthened to the last of the `masts`, which are points (m)."""
    mesh = _mesh(case, length_of(case, turbines))
    hubs, diameter = np.array([turbine.hub for turbine in turbines]), max(turbine.diameter for turbine in turbines)
    reach = [(middle - _MAST_REACH * diameter, middle + _MAST_REACH * diameter) for middle in hubs.mean(axis=0)]
    if len(masts):
        check_masts(case, masts, [*reach[:Z], mesh.spacings(turbines)[Z].span])
        return replace(mesh, downstream=max(mesh.downstream, (masts[:, X].max() - hubs[:, X].max()) / diameter + 1))
    return mesh


def _mesh(case: Case, diameter: float) -> AtmosphereMesh:
    assert case.grid.cells_per_diameter
    depth, margins = 0.0 if case.inflow.latitude is None else _RESOLVED_DEPTH, case.domain.model_dump(exclude={"kind"})
    return AtmosphereMesh(diameter / case.grid.cells_per_diameter, case.grid.refine, **margins, depth=depth)

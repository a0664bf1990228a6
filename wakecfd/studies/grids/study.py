"""Choosing a grid study's grids, and what is compared on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wakecfd._errors import InputError, check_range
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning, by_code
from wakecfd.actuator.loads import farm_power
from wakecfd.case.load import override
from wakecfd.case.model import Model
from wakecfd.case.resolve import check_fits, resolve
from wakecfd.case.schema.case import Case, is_tunnel
from wakecfd.flow.grid import X, Y, Z
from wakecfd.formats.laboratory.traverse import CENTRELINE, Traverse
from wakecfd.results.comparing import DEFICIT, QUANTITIES
from wakecfd.results.profiles import Profile
from wakecfd.results.sampling import interpolate
from wakecfd.results.solution import SolvedFlow, profile_along, traverse_of
from wakecfd.studies.grids.richardson import (
    Convergence,
    ProfileConvergence,
    Ratios,
    convergence_of,
    profile_convergence,
)

GRIDS = ("coarse", "medium", "fine")
_LEAST_RATIO = 1.1
_BEHIND = (1.0, 15.0)  # diameters: the part of a centreline that is compared, clear of the nacelle
_STEP = 0.02  # between a profile's points, in its own unit
_PLANE_STEP = 0.05
_NOISE = 0.2  # of the tolerance: the iteration's error in a load or a mean, which is less than in the worst cell


@dataclass(frozen=True, eq=False)
class ComparedProfile:
    """`profiles` are those of the three grids, at the same positions. `quantities` are by "deficit" and "tke"."""

    profiles: Sequence[Profile]
    quantities: dict[str, ProfileConvergence]


@dataclass(eq=False, repr=False)
class GridResults:
    """`solutions` run from the coarsest grid to the case's own. `quantities` are by names such as "T1.cp"."""

    solutions: Sequence[SolvedFlow]
    ratios: Ratios
    quantities: dict[str, Convergence]
    profiles: dict[str, ComparedProfile]
    warnings: list[str]

    def __repr__(self) -> str:
        cells = ", ".join(str(solution.cells) for solution in self.solutions)
        return f"<{type(self).__name__}: {len(self.quantities)} quantities on {cells} cells>"


def three_grids(case: Case, ratio: float) -> dict[str, tuple[Case, Model]]:
    """The case's own grid, and two that have fewer cells along every axis, by this ratio each time."""
    check_range("ratio of the cells' sizes", ratio, 1.2, 3)
    fine = override(case, {})
    check_fits(fine, model := resolve(fine))
    # Measurements are compared in a run's report, and would only be read again.
    plain: dict[str, Any] = {f"profiles.{n}.measured": [] for n in range(len(fine.profiles))}
    cases = [override(fine, plain | {"grid.refine": fine.grid.refine / ratio**n}) for n in (2, 1)]
    grids = dict(zip(GRIDS, [*((each, resolve(each)) for each in cases), (fine, model)], strict=True))
    if min(_ratios([model.problem.grid.shape for _, model in grids.values()])) < _LEAST_RATIO:
        raise InputError("the grid has too few cells to be made coarser twice", key="grid", remedy="Give it more.")
    return grids


def compare_grids(solutions: Sequence[SolvedFlow]) -> GridResults:
    fine, ratios = solutions[-1], _ratios([solution.p.shape for solution in solutions])
    noise, names = _NOISE * fine.case.solver.tolerance, [entry.name for entry in fine.case.profiles]
    values = [dict(_loads(solution)) | dict(_winds(solution)) for solution in solutions]
    profiles = {name: _compared(solutions, name, ratios, noise) for name in names}
    for name, compared in profiles.items():
        for key, each in compared.quantities.items():
            for own, line in zip(values, each.values, strict=True):
                own |= {f"{name}.mean_{key}": float(line.mean()), f"{name}.peak_{key}": float(line.max())}
    quantities = {}
    for name in values[-1]:
        coarse, medium, finest = (own[name] for own in values)
        quantities[name] = convergence_of(coarse, medium, finest, ratios, noise * abs(finest))
    return GridResults(solutions, ratios, quantities, profiles, _warnings(solutions))


def _ratios(shapes: Sequence[Sequence[int]]) -> Ratios:
    """From the counts of cells. An axis that cannot have fewer, as in a plane flow, does not count."""
    factors = np.divide(shapes[1:], shapes[:-1])
    changed = (factors != 1).any(axis=0)
    first, second = np.prod(factors[:, changed], axis=1) ** (1 / max(changed.sum(), 1))
    return float(first), float(second)


def _loads(solution: SolvedFlow) -> Iterator[tuple[str, float]]:
    own = [turbine for turbine in solution.turbines if not turbine.neighbour]
    if len(own) > 1:
        whole = "total"
        while any(turbine.name == whole for turbine in own):
            whole += "_"
        yield f"{whole}.power", farm_power(own)
        yield f"{whole}.thrust", sum(turbine.thrust for turbine in own)
    for turbine in own:
        yield from ((f"{turbine.name}.{name}", getattr(turbine, name)) for name in ("power", "thrust", "cp", "ct"))


def _winds(solution: SolvedFlow) -> Iterator[tuple[str, float]]:
    """At each mast. A tunnel without turbines is judged by the middle of its outlet too."""
    for mast in solution.masts:
        point = solution.frame.to_flow(np.array([*mast.position, mast.height]))
        linear, cubic = (1 - interpolate(solution.centres, solution.deficit, point, each) for each in (False, True))
        yield f"{mast.name}.wind_speed", mast.wind_speed * float(cubic / linear)
    if is_tunnel(solution.case) and not solution.turbines:
        middle = np.array([solution.faces[X][-1], *(solution.faces[axis][[0, -1]].mean() for axis in (Y, Z))])
        yield "outlet.centre_speed", float(interpolate(solution.centres, solution.U[..., X], middle, cubic=True))


def _compared(solutions: Sequence[SolvedFlow], name: str, ratios: Ratios, noise: float) -> ComparedProfile:
    fine, traverse = solutions[-1], traverse_of(solutions[-1], name)
    positions = _positions(traverse, solutions[0])
    profiles = [profile_along(solution, traverse, positions, cubic=True) for solution in solutions]
    quantities = {}
    for key, quantity in QUANTITIES.items():
        if quantity is DEFICIT or fine.k.any():
            values = np.array([profile[quantity.column] for profile in profiles])
            quantities[key] = profile_convergence(values, ratios, noise * np.abs(values).max())
    return ComparedProfile(profiles, quantities)


def _positions(traverse: Traverse, coarse: SolvedFlow) -> Array:
    """Even steps through the wake, as far as every grid has cell centres on both sides."""
    cells, along = traverse.through(coarse.centres), traverse.coordinate == CENTRELINE
    wanted, axes = _BEHIND if along else (-DEFICIT.reach, DEFICIT.reach), []
    for own in cells.reshape(-1, len(traverse.axes)).T:
        first, last = np.clip(wanted, own.min(), own.max())
        step = _STEP if cells.ndim == 1 and not along else _PLANE_STEP
        axes.append(np.linspace(first, last, max(round((last - first) / step), 1) + 1))
    return axes[0] if len(axes) == 1 else np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


def _warnings(solutions: Sequence[SolvedFlow]) -> list[str]:
    """Those of the case's own grid, and those that only a coarser one has. That it is coarse is the point."""
    found: list[str] = []
    of_grids = reversed(list(zip(GRIDS, solutions, strict=True)))
    for alike in by_code((grid, each) for grid, solution in of_grids for each in solution.warnings):  # type: ignore[misc]
        grid, warning = next(iter(alike.items()))
        if grid == GRIDS[-1]:
            found.append(warning)
        elif warning.code != "coarse-grid":
            found.append(CodedWarning(warning.code, f"on the {grid} grid, {warning}"))
    return found

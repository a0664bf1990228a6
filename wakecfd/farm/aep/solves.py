"""The solves behind an annual energy: made on demand, saved as they finish, and never made twice."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from wakecfd.case.climate.precedence import Climate
from wakecfd.case.load import override
from wakecfd.farm.aep.speeds import SolvedWind
from wakecfd.farm.points import DIRECTION, SPEED, Journal, Point, Record, resolved
from wakecfd.farm.solving import Executor
from wakecfd.site.directions import DIRECTION_STEP
from wakecfd.solver.progress import Callback, Progress
from wakecfd.turbine.performance import LoneLoads

_DOWNSTREAM = 3  # diameters of resolved wake behind the last turbine: more changes the power by 0.02 %
_COARSE_TOLERANCE = 0.002  # far below a coarse grid's own error, and corrected with it


class Wind(NamedTuple):
    """Degrees and m/s. Without `cells_per_diameter` the grid is the case's own."""

    direction: float
    speed: float
    cells_per_diameter: float | None
    neighbours_running: bool = True


@dataclass(eq=False)
class Solves:
    """`cells_to_come` is the caller's guess at the cells of all the solves that it has yet to ask for.

    A coarse solve cannot keep every core busy by itself, so those go to `coarse_jobs` processes.
    """

    climate: Climate
    executor: Executor
    coarse_jobs: int
    journal: Journal
    progress: Callback
    cells_to_come: float = 0.0
    records: dict[Point, Record] = field(default_factory=dict)
    lone: LoneLoads = field(default_factory=LoneLoads)
    _solved: dict[Wind, SolvedWind | None] = field(default_factory=dict)
    _cells: float = 0.0
    _seconds: float = 0.0

    def __call__(self, winds: Iterable[Wind]) -> dict[Wind, SolvedWind]:
        """Those that do not converge are left out."""
        winds = list(dict.fromkeys(winds))
        points = {self.point(wind): wind for wind in winds if wind not in self._solved}
        saved = self.journal.saved(list(points))
        records = {point: outcome.record for point, outcome in saved.items()}
        left = sum(point.model.problem.grid.cells for point in points if point not in saved)
        self.cells_to_come = max(self.cells_to_come - sum(point.model.problem.grid.cells for point in points), 0)
        jobs = self.coarse_jobs if all(wind.cells_per_diameter for wind in winds) else self.executor.jobs
        executor = replace(self.executor, jobs=jobs)
        last = time.monotonic()
        for point, outcome in executor.solve([[point] for point in points], saved, self.journal, self.progress):
            records[point], cells = outcome.record, point.model.problem.grid.cells
            self._cells, self._seconds = self._cells + cells, self._seconds + time.monotonic() - last
            last, left = time.monotonic(), left - cells
            to_go = _duration((left + self.cells_to_come) * self._seconds / self._cells)
            message = f"[{len(self.records) + len(records)}] {point.label}: {outcome.record}"
            message += f"; about {to_go} left" if left else ""  # only the caller knows whether any more will come
            self.progress(Progress("sweeping", message=message))
        for point, wind in points.items():
            self.records[point] = record = records[point]
            self._solved[wind] = SolvedWind.of(point.model, record, self.lone) if record.converged else None
        return {wind: solved for wind in winds if (solved := self._solved[wind])}

    def point(self, wind: Wind) -> Point:
        values: dict[str, Any] = {DIRECTION: wind.direction, SPEED: wind.speed}
        changes = dict(values)
        changes["domain.downstream"] = min(vars(self.climate.case.domain)["downstream"], _DOWNSTREAM)
        if wind.cells_per_diameter:
            changes["solver.tolerance"] = max(self.climate.case.solver.tolerance, _COARSE_TOLERANCE)
            values["grid.cells_per_diameter"] = wind.cells_per_diameter
            changes |= {"grid.cells_per_diameter": wind.cells_per_diameter, "grid.refine": 1}
        if not wind.neighbours_running:  # stopped and not removed, so that the grid stays the same
            values["neighbours"] = "stopped"
            turbines = resolved(values, self.climate.case).turbines
            for n in (n for n, turbine in enumerate(turbines) if turbine.neighbour):
                changes |= {f"turbines.{n}.running": False, f"turbines.{n}.sectors": []}
        case = self.climate.applied(self.climate.case, wind.direction, DIRECTION_STEP / 2)
        case = override(case, changes | {"profiles": [], "masts": []})
        return Point(values, case, resolved(values, case))


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 90 else f"{seconds / 60:.0f} min"

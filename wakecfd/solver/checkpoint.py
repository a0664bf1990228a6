"""A run's state on disk, so that it can go on later to the same answer."""

import json
import math
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from wakecfd._errors import InputError, option
from wakecfd._hashing import code_version
from wakecfd.case.model import CONTENT, Model, changed_keys
from wakecfd.flow.grid import AXES, Grid
from wakecfd.formats.files.writing import replacing
from wakecfd.mesh.atmosphere import OUTLET, AtmosphereMesh
from wakecfd.mesh.grading import graded, grid_of
from wakecfd.solver.coupled import CoupledFlow
from wakecfd.solver.progress import Callback, Progress

_FORMAT = 1


class Checkpoint:
    """`identity` is that of the case which is being solved."""

    def __init__(self, path: Path, identity: dict[str, Any]) -> None:
        self.path, self._identity, self._same_code = path, identity, True

    def save(self, flow: CoupledFlow) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        header = json.dumps({"format": _FORMAT, "case": self._identity, "code": code_version()})
        arrays: dict[str, Any] = flow.snapshot() | dict(zip("xyz", flow.state.grid.faces, strict=True))
        with replacing(self.path) as partial, partial.open("wb") as file:
            np.savez(file, header=np.array(header), **arrays)

    def verify(self) -> None:
        """Refuse a checkpoint that is missing or that belongs to another case."""
        if not self.path.exists():
            cause = "there is no checkpoint to resume from"
            raise InputError(cause, self.path, remedy=f"Leave out {option('resume')}.")
        try:
            header = json.loads(self._read("header").item())
            version, stored = header["format"], dict(header["case"])
            self._same_code = header.get("code") == code_version()
        except (ValueError, KeyError, TypeError):
            raise self._error("this checkpoint is damaged") from None
        if version != _FORMAT:
            raise InputError(f"this checkpoint has format {version}", self.path, remedy="Upgrade wakecfd.")
        if not self._same_code:  # its hash was of another model, but its state will only be a first guess
            stored |= {key: self._identity.get(key) for key in (CONTENT, "turbulence")}  # whose default may differ
        if changed := changed_keys(stored, self._identity):
            raise self._error(f"the case has changed since this checkpoint, in: {', '.join(changed)}")

    def restore(self, flow: CoupledFlow, progress: Callback) -> None:
        """Go on exactly; or, if other code wrote the checkpoint, start from its flow."""
        if self._same_code:
            shapes = {name: array.shape for name, array in flow.snapshot().items()}
            flow.restore(lambda name: self._checked(name, (None, 4) if name == "history" else shapes[name]))
            return
        progress(Progress("retrying", message="The checkpoint is from another version, so it serves as a first guess"))
        state = flow.state
        grid = self._grid(flow)
        fields = {name: self._checked(name, grid.padded_shape) for name in state.arrays()}
        if all(map(np.array_equal, grid.faces, state.grid.faces)):
            state.block[:] = list(fields.values())
            state.set_inflow(flow.model.problem)  # the other version may have had another default
            return
        staggers = dict(zip("uvw", AXES, strict=True))
        state.interpolate(grid, {name: grid.at_centres(field, staggers.get(name)) for name, field in fields.items()})

    def _grid(self, flow: CoupledFlow) -> Grid:
        """Version 0.1 stored no faces."""
        with np.load(self.path) as file:
            has_faces = "x" in file
        return Grid(*(self._checked(axis, (None,)) for axis in "xyz")) if has_faces else _first_grid(flow.model)

    def _checked(self, name: str, shape: tuple[int | None, ...]) -> Any:
        values = self._read(name)
        fits = values.ndim == len(shape) and all(n in (None, m) for n, m in zip(shape, values.shape, strict=True))
        if not fits or values.dtype.kind not in "fi" or not np.isfinite(values).all():
            raise self._error("this checkpoint is damaged")
        return values

    def _read(self, name: str) -> Any:
        try:
            with self.path.open("rb") as file:
                return np.load(file, allow_pickle=False)[name]
        except (OSError, ValueError, KeyError, EOFError, IndexError, zipfile.BadZipFile):
            raise self._error("this checkpoint is damaged") from None

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self.path, remedy=f"Resume the same case, or start again without {option('resume')}.")


def _first_grid(model: Model) -> Grid:
    """The grid that version 0.1 gave a case. Its atmosphere had narrower margins and a low top."""
    mesh, turbines = model.mesh, model.turbines
    if not isinstance(mesh, AtmosphereMesh):
        return model.problem.grid
    diameter, hubs = max(turbine.diameter for turbine in turbines), np.array([turbine.hub for turbine in turbines])
    (first, right, _), (last, left, highest) = hubs.min(axis=0), hubs.max(axis=0)
    farm = math.hypot(last - first, left - right) / diameter
    upstream, side = (diameter * (margin or 12 + farm / 2) for margin in (mesh.upstream, mesh.side))
    spans = (
        (first - upstream, last + (mesh.downstream + OUTLET) * diameter),
        (right - side, left + side),
        (0.0, diameter * mesh.height if mesh.height else highest + 9 * diameter),
    )
    return grid_of([graded(*axis).refined(mesh.refine) for axis in zip(spans, mesh.zones(turbines), strict=True)])

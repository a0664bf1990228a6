"""Polars, the design of blades, and corrections from a closed tunnel to free air."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wakecfd._errors import MAX_POINTS, InputError, check_range, option, quoted, suggest
from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.api.columns import Columns, loads_title
from wakecfd.formats.airfoils.coordinates import read_shape
from wakecfd.formats.airfoils.reader import polar_columns, read_airfoil
from wakecfd.formats.files.text import reading_once
from wakecfd.formats.files.yaml_file import is_named_yaml
from wakecfd.formats.tables.columns import Column
from wakecfd.formats.tables.given import table_file, table_files
from wakecfd.formats.tables.table import Table, read_table
from wakecfd.output.files import save_file, write_turbine
from wakecfd.plausibility.fluid import fluid_warnings
from wakecfd.plausibility.polar import airfoil_warnings
from wakecfd.rotor.airfoil import shapes
from wakecfd.rotor.airfoil.polar import Airfoil, Polar
from wakecfd.rotor.airfoil.stall import extend_viterna
from wakecfd.rotor.analysis import prepare, spanwise_loads
from wakecfd.rotor.bem import CRITICAL_INDUCTION
from wakecfd.rotor.blockage import (
    SPEED_POWERS,
    WingTest,
    correct_polar,
    correct_rotor,
    free_induction,
    highest_ct,
    momentum_factor,
)
from wakecfd.rotor.design import METHODS, DesignPoint
from wakecfd.rotor.loads import OperatingPoint, named_fluid, usual_speed

_USUAL_HUB = 0.15  # of the tip radius


class Polars(Columns):
    """An airfoil's reynolds, alpha_deg, cl and cd. Wherever a polar's file is taken, so are these."""

    def __init__(self, airfoil: Airfoil) -> None:
        panels = [("alpha_deg", "cl"), ("alpha_deg", "cd"), ("cd", "cl"), ("alpha_deg", "lift_to_drag")]
        groups = [
            f"Re {polar.reynolds:,.0f}" if polar.reynolds else "" for polar in airfoil.polars for _ in polar.alpha
        ]
        super().__init__(polar_columns(airfoil), airfoil.name, panels, groups)
        self._airfoil, self.warnings = airfoil, [warning for polar in airfoil.polars for warning in polar.warnings]

    def extended(self, aspect_ratio: float = 10.0) -> "Polars":
        """To ±180° by Viterna's method, for a blade with this tip radius over its chord at three quarters of it."""
        check_range("aspect ratio", aspect_ratio, 0.1, 1e3)
        return self._changed(lambda polar: extend_viterna(polar, aspect_ratio))

    def in_free_air(
        self, chord: float, volume: float, height: float, area: float, body_factor: float = 0.52, barlow: bool = False
    ) -> "Polars":
        """Of a wing's chord (m) and volume (m³), measured in a closed section of this height (m) and area (m²)."""
        test = WingTest(chord, volume, height, area, body_factor)
        return self._changed(lambda polar: correct_polar(polar, test, barlow=barlow))

    def _changed(self, change: Callable[[Polar], Polar]) -> "Polars":
        polars = Polars(Airfoil(self.title, tuple(map(change, self._airfoil.polars))))
        polars.warnings = self.warnings
        return polars


class Design(Columns):
    """A blade's stations. `turbine` holds the keys of its turbine file, and can be a `type` in a case."""

    turbine: dict[str, Any]

    def save_turbine(self, path: Path | str, force: bool = False) -> None:
        """Write the turbine file, with its tables beside it."""
        if not is_named_yaml(Path(path)):
            raise InputError("a turbine file ends in .yaml", path, remedy="The blade's table alone is saved as CSV.")
        save_file(Path(path), partial(write_turbine, self.turbine), force)


@reading_once()
def load_polars(files: Any) -> Polars:
    """One airfoil's polars, from a file in any known format or a table, or from a list of them."""
    if isinstance(files, Polars):
        return files
    polars = Polars(read_airfoil(table_files(files, "polar")))
    polars.warnings += airfoil_warnings([polars._airfoil])
    return polars


def compute_polars(
    shape: Path | str,
    reynolds: ArrayLike,
    alpha: ArrayLike | None = None,
    *,
    ncrit: float = 9.0,
    turbulence: float | None = None,
    chord: float | None = None,
) -> Polars:
    """With NeuralFoil, from a file of coordinates or a NACA name. RMS gusts (m/s) and a chord (m) may set Ncrit."""
    numbers, angles = np.ravel(reynolds).tolist(), np.arange(-10, 20.25, 0.5) if alpha is None else np.ravel(alpha)
    if not 0 < len(numbers) * len(angles) <= MAX_POINTS:
        raise InputError(f"that is no row, or more than {MAX_POINTS} rows", remedy="Take larger steps.")
    if (turbulence is None) != (chord is None):
        raise InputError(f"{option('turbulence')} and {option('chord')} go together", remedy="Give both, or neither.")
    n_crit = ncrit if turbulence is None or chord is None else partial(shapes.transition_factor, turbulence, chord)
    airfoil, confidence = shapes.compute_polars(*read_shape(str(shape)), numbers, angles.astype(float), n_crit)
    polars = Polars(airfoil)
    polars.warnings += shapes.confidence_warnings(airfoil, confidence)
    return polars


def design_rotor(
    airfoil: Any,
    diameter: float,
    tsr: float,
    *,
    method: str = "lifting-line",
    blades: int = 3,
    hub_radius: float | None = None,
    speed: float | None = None,
    alpha: float | None = None,
    stations: int = 20,
    name: str | None = None,
    hub_height: float | None = None,
    fluid: str = "air",
    viscosity: float | None = None,
) -> Design:
    """The optimum blade for one tip-speed ratio, from what `load_polars` takes. Lengths are in m."""
    if method not in METHODS:
        raise InputError(f"there is no method {quoted(method)}", remedy=suggest(method, METHODS))
    polars, radius, (shape, analysis) = load_polars(airfoil), diameter / 2, METHODS[method]
    hub_radius = _USUAL_HUB * radius if hub_radius is None else hub_radius
    medium = named_fluid(fluid, None, viscosity)
    speed, viscosity = usual_speed(fluid) if speed is None else speed, medium.viscosity
    point = DesignPoint(polars._airfoil, hub_radius, radius, tsr, blades, speed, viscosity, alpha, stations)
    if hub_height is not None and not radius < hub_height < math.inf:
        cause = f"at a hub height of {hub_height:g} m the blades would strike the ground"
        raise InputError(cause, key=option("hub_height", "hub-height"))
    rotor, name = shape(point), name or f"{method} design"
    along = spanwise_loads(*prepare(rotor, analysis), OperatingPoint(speed, tsr * speed / radius, viscosity=viscosity))
    columns = {"r_m": rotor.radius, "chord_m": rotor.chord, "twist_deg": rotor.twist}
    title = f"{loads_title(name, along.totals)} ({analysis})"
    design = Design(columns, title, [("r_m", "chord_m"), ("r_m", "twist_deg")])
    design.totals, design.warnings = along.totals, [*polars.warnings, *fluid_warnings(medium), *along.warnings]
    tables = {"blade": columns, "airfoils": {polars.title: dict(polars)}}
    sizes = {"diameter": float(diameter), "hub_height": float(hub_height or diameter), "tip_speed_ratio": float(tsr)}
    design.turbine = {
        "name": name,
        **sizes,
        "rotor": {"blades": int(blades), "hub_radius": float(hub_radius), **tables},
    }
    return design


@reading_once()
def correct_blockage(measured: Any, factor: float | None = None, area_ratio: float | None = None) -> Columns:
    """A rotor's tsr, cp and perhaps ct and cq, from a closed tunnel to free air. `measured` is a file or a table.

    It takes one of a `factor` on the speed, the disc's share of the section, and a column named factor.
    """
    optional = [Column(name, required=False) for name in ("ct", "cq", "factor")]
    table = read_table(
        table_file(measured, "measured"), [Column("tsr", ("tip speed ratio", "lambda")), "cp", *optional]
    )
    factors, warnings = _blockage_factors(table, factor, area_ratio)
    before = {name: table[name] for name in SPEED_POWERS if name in table}
    after, panels = correct_rotor(before, factors), [("tsr", name) for name in before if name != "tsr"]
    groups = ["in the tunnel"] * len(factors) + ["in free air"] * len(factors)
    result = Columns(after | {"applied_factor": factors}, table.path.name, panels, groups)
    result._drawn = {name: np.append(before[name], after[name]) for name in before}
    result.warnings = [*table.warnings, *warnings]
    return result


def _blockage_factors(table: Table, factor: float | None, area_ratio: float | None) -> tuple[Array, list[CodedWarning]]:
    """From a column named factor, from one `factor` for all rows, or from CT and the disc's share of the section."""
    if (factor is not None) + (area_ratio is not None) + ("factor" in table) != 1:
        choices = f"{option('factor')}, {option('area_ratio', 'area-ratio')} and a column named factor"
        raise InputError(f"the correction needs exactly one of {choices}")
    if factor is not None:
        return np.full_like(table["tsr"], factor), []
    if area_ratio is None:
        given = table["factor"]
        table.refuse("factor", (given <= 0) | (given >= 2), "is no blockage factor", "Give a ratio of speeds, near 1.")
        return given, []
    if "ct" not in table:
        raise table.error("an area ratio needs the thrust coefficient", "ct", "Add that column.")
    ct, most = table["ct"], highest_ct(area_ratio)
    fault = f"is beyond momentum theory, which needs CT between 0 and {most:.3g} at this blockage"
    table.refuse("ct", (ct < 0) | (ct >= most), fault, "Remove the row, or give measured factors.")
    lines = [str(table.lines[row]) for row in np.flatnonzero(free_induction(ct, area_ratio) > CRITICAL_INDUCTION)]
    text = (
        f"{table.path}, {'lines' if len(lines) > 1 else 'line'} {', '.join(lines)}: at this thrust the wake "
        "is turbulent, where momentum theory overstates the correction; do not rely on it there"
    )
    return momentum_factor(ct, area_ratio), [CodedWarning("turbulent-wake", text)] if lines else []

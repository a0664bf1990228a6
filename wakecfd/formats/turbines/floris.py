"""Turbines from FLORIS, versions 3 and 4."""

import importlib.util
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from wakecfd._errors import InputError
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.quantities import Density, Efficiency, Length, Power, Speeds, ThrustCoefficient
from wakecfd.formats.files.schema import Lenient, Tabular, validate
from wakecfd.formats.files.text import find_file
from wakecfd.formats.files.yaml_file import Document
from wakecfd.formats.tables.table import read_table
from wakecfd.formats.turbines.omissions import not_modelled, other_keys
from wakecfd.formats.turbines.steps import dropping_steps
from wakecfd.plausibility.curves import power_fault
from wakecfd.turbine.curves import Curves
from wakecfd.turbine.type import Turbine

_TABLE = "power_thrust_table"
_PLAIN_MODELS = ("cosine-loss", "simple")  # the operation models that do no more than read the table when aligned
_MISALIGNMENT_KEYS = ("cosine_loss_exponent_yaw", "cosine_loss_exponent_tilt", "pP", "pT")
_TILT_KEYS = ("ref_tilt", "ref_tilt_cp_ct")
# These act only under an operation model or a switch that is named in their place.
_DORMANT = ("helix_", "peak_shaving_", "controller_dependent_", "floating_", "correct_cp_ct_for_tilt")
_COLUMNS = {
    "ws": "wind_speed",
    "power": "power",
    "thrust_coefficient": "thrust_coefficient",
    "Cp": "power",
    "Ct": "thrust",
}


class _Table(Tabular, Lenient):
    wind_speed: Speeds
    power: list[Power]
    thrust_coefficient: list[ThrustCoefficient] | None = None
    thrust: list[ThrustCoefficient] | None = None  # version 3, in which `power` is CP
    ref_air_density: Density | None = None

    _steps = dropping_steps("wind_speed", "power")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.thrust_coefficient is None and self.thrust is None:
            raise InputError("this key is required", key="thrust_coefficient", remedy="Add it.")
        return self


class _FlorisTurbine(Lenient):
    turbine_type: str | None = None
    hub_height: Length
    rotor_diameter: Length
    TSR: PositiveFloat | None = None
    power_thrust_table: dict[str, Any] = Field(default_factory=dict)
    generator_efficiency: Efficiency = 1.0
    ref_density_cp_ct: Density = 1.225
    operation_model: str = "cosine-loss"
    multi_dimensional_cp_ct: bool = False
    power_thrust_data_file: str | None = None
    turbine_library_path: str | None = None


def floris_turbine(
    document: Document, conditions: Mapping[str, float] | None = None, library: Sequence[Path] = ()
) -> Turbine:
    """The curves already hold the effect of the reference tilt, so the turbine is given none.

    `conditions` are a farm's `multidim_conditions`, which choose among the tables of a multi-dimensional turbine.
    Those are looked for first in the farm's `library` of folders.
    """
    spec, path = validate(_FlorisTurbine, document.data, document), document.path
    given, source, ignored = spec.power_thrust_table, f"{path.name}: a FLORIS turbine", []
    if spec.multi_dimensional_cp_ct:
        columns, chosen, is_guess = _chosen_table(spec, document, conditions or {}, library)
        given, source = given | columns, f"{source}, with the table {chosen}"
        ignored += [f"the multi-dimensional tables other than that {chosen}"] if is_guess else []
    table = validate(_Table, given, document, (_TABLE,))
    speed, density = np.array(table.wind_speed), table.ref_air_density or spec.ref_density_cp_ct
    if table.thrust_coefficient is not None:
        curves = Curves(speed, 1e3 * np.array(table.power), np.array(table.thrust_coefficient), density)
        if spec.generator_efficiency < 1:
            ignored.append("generator_efficiency (the power is electrical already)")
    else:
        cp = spec.generator_efficiency * np.array(table.power)
        curves = Curves.from_cp(speed, cp, np.array(table.thrust), spec.rotor_diameter, density)
    if fault := power_fault(curves, spec.rotor_diameter):
        raise document.error(fault, (_TABLE, "power"), "FLORIS 4 takes kW, and FLORIS 3 takes CP.")
    keys = document.data | spec.power_thrust_table
    return Turbine(
        spec.turbine_type or path.stem,
        spec.rotor_diameter,
        curves=curves,
        hub_height=spec.hub_height,
        tip_speed_ratio=spec.TSR,
        rated_power=float(curves.power.max()),
        warnings=not_modelled(path, ignored + _ignored(spec, keys)) + _misalignment(spec, keys, path.name),
        sources=(source,),
    )


def library_folders(here: Path, stated: str | None) -> list[Path]:
    """Where a file in the folder `here` may keep its turbines and their tables, given its turbine_library_path."""
    return [*([here / stated, Path(stated)] if stated else []), here, here / "turbine_library"]


def library_files(folders: Sequence[Path], name: str) -> Iterator[Path]:
    """The files of this name in these folders, and last in the library of an installed FLORIS."""
    package = importlib.util.find_spec("floris")  # found, not imported
    installed = [Path(each, "turbine_library") for each in package.submodule_search_locations or ()] if package else []
    for folder in (*folders, *installed):
        with suppress(InputError):
            yield find_file(folder, name)


def _chosen_table(
    spec: _FlorisTurbine, document: Document, conditions: Mapping[str, float], library: Sequence[Path]
) -> tuple[dict[str, list[float]], str, bool]:
    """The columns at the nearest conditions, those in words, and whether any was not given, so the first was taken."""
    name = str(spec.power_thrust_table.get("power_thrust_data_file") or spec.power_thrust_data_file)
    try:
        folders = [*library, *library_folders(document.path.parent, spec.turbine_library_path)]
        file = next(library_files(folders, name), None) or find_file(document.path.parent, name)
        table = read_table(file, ["ws", *read_table(file, ["ws"]).ignored])
    except InputError as error:
        cause = f"the tables of this multi-dimensional FLORIS turbine cannot be read: {error.cause}"
        raise document.error(cause, (_TABLE, "power_thrust_data_file"), error.remedy) from None
    chosen, is_guess = [], False
    for dimension in [column for column in table.numbers if column not in _COLUMNS]:
        values = table[dimension]
        value = values[np.argmin(np.abs(values - conditions.get(dimension, values[0])))]
        is_guess |= dimension not in conditions and bool(np.ptp(values) > 0)
        table = table.take(np.flatnonzero(values == value).tolist())
        chosen.append(f"{dimension} = {value:g}")
    columns = {key: table[column].tolist() for column, key in _COLUMNS.items() if column in table.numbers}
    return columns, f"for {' and '.join(chosen) or 'all conditions'} in {table.path.name}", is_guess


def _ignored(spec: _FlorisTurbine, keys: dict[str, Any]) -> list[str]:
    found = [] if spec.operation_model in _PLAIN_MODELS else [f"operation_model {spec.operation_model}"]
    if keys.get("floating_tilt_table") and keys.get("correct_cp_ct_for_tilt", True):
        found.append("floating_tilt_table")
    known = {*_FlorisTurbine.model_fields, *_Table.model_fields, *_MISALIGNMENT_KEYS, *_TILT_KEYS}
    return found + [key for key in other_keys(keys, known) if not key.startswith(_DORMANT)]


def _misalignment(spec: _FlorisTurbine, keys: dict[str, Any], name: str) -> tuple[CodedWarning, ...]:
    """A warning that matters only to a turbine that a case yaws or tilts."""
    stated = [f"{key} {keys[key]}" for key in _MISALIGNMENT_KEYS if key in keys]
    stated += ["operation_model simple"] if spec.operation_model == "simple" else []
    parts = [f"the loss in yaw or tilt comes from the flow, not from {', '.join(stated)}"] if stated else []
    parts += [f"a case's tilt is added to the table's {key} of {keys[key]}°" for key in _TILT_KEYS if keys.get(key)]
    return (CodedWarning(f"misalignment:{name}", f"{name}: {'; '.join(parts)}"),) if parts else ()

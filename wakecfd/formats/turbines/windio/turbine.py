"""Turbines with blades from windIO. Version 2 renamed many keys, and turned radians into degrees."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning
from wakecfd.formats.files.schema import Lenient, Tabular, validate
from wakecfd.formats.files.yaml_file import Document, KeyPath
from wakecfd.formats.turbines.blade import make_rotor
from wakecfd.formats.turbines.omissions import bends, not_modelled, other_fluid
from wakecfd.formats.turbines.windio.airfoils import Distribution, NamedAirfoil, NamedSection, blend, named_airfoil
from wakecfd.formats.turbines.windio.control import controlled, gather, value_at
from wakecfd.rotor.airfoil.polar import Airfoil
from wakecfd.rotor.loads import AIR, WATER, Fluid
from wakecfd.turbine.type import StatedFluid, Turbine


class _Positions(Tabular, Lenient):
    grid: Annotated[list[float], Field(min_length=1)]
    labels: list[str]


class _Shape(Lenient):
    chord: Distribution
    twist: Distribution
    rthick: Distribution | None = None


class _ShapeV1(_Shape):
    airfoil_position: _Positions


class _ShapeV2(_Shape):
    airfoils: Annotated[list[NamedSection], Field(min_length=1)]


class _Axis(Lenient):
    z: Distribution
    x: Distribution | None = None
    y: Distribution | None = None


class _Settings(Lenient):
    """Single values from all over the file. Angles are in the file's unit."""

    hub_diameter: Annotated[float, Field(ge=0, le=1e4)]
    blades: Annotated[int, Field(ge=1, le=100)] = 3
    hub_height: Annotated[float, Field(ge=0, le=1e4)] | None = None
    rotor_diameter: Annotated[float, Field(ge=0, le=1e4)] = 0.0
    orientation: str = "upwind"
    cone: Annotated[float, Field(ge=-45, le=45)] = 0.0
    tilt: Annotated[float, Field(ge=-45, le=45)] = 0.0


# Where each setting may stand, newest version first.
_PLACES = {
    "hub_diameter": ("components.hub.diameter", "components.hub.outer_shape_bem.diameter"),
    "blades": ("assembly.number_of_blades",),
    "hub_height": ("assembly.hub_height",),
    "rotor_diameter": ("assembly.rotor_diameter",),
    "orientation": ("assembly.rotor_orientation",),
    "cone": ("components.hub.cone_angle", "components.hub.outer_shape_bem.cone_angle"),
    "tilt": (
        "components.drivetrain.outer_shape.uptilt",
        "components.nacelle.drivetrain.uptilt",
        "components.nacelle.drivetrain.uptilt_angle",
        "components.nacelle.outer_shape_bem.uptilt_angle",
    ),
}
_GREAT_STRETCH = 1.5  # WISDEM's examples scale a blade by up to 1.16, and a radius for the diameter halves it
_BLADE = ("components", "blade")
_OTHER_PARTS = {
    "the tower": ("components", "tower"),
    "the floating platform's motion": ("components", "floating_platform"),
    "the blade's flaps": (*_BLADE, "aerodynamic_control"),
}


def windio_turbine(document: Document) -> Turbine:
    """The blade is taken straight, with a station at each point of the grid of any distribution."""
    is_v1 = value_at(document.data, (*_BLADE, "outer_shape_bem")) is not None
    degrees = 180 / math.pi if is_v1 else 1.0
    shape_at = (*_BLADE, "outer_shape_bem" if is_v1 else "outer_shape")
    axis_at = (*(shape_at if is_v1 else _BLADE), "reference_axis")
    shape = validate(_ShapeV1 if is_v1 else _ShapeV2, value_at(document.data, shape_at), document, shape_at)
    axis = validate(_Axis, value_at(document.data, axis_at), document, axis_at)
    settings, (named, named_at) = gather(_Settings, _PLACES, document), _named_sections(shape, shape_at)

    grids = [each.grid for each in (shape.chord, shape.twist, axis.z, shape.rthick) if each]
    span = np.concatenate([*grids, [section.spanwise_position for section in named]])
    span = np.unique(np.clip(span, axis.z.grid[0], axis.z.grid[-1]).round(9))
    twist = degrees * shape.twist.at(span)
    if np.abs(twist).max() > 90 or (not is_v1 and 0 < np.abs(twist).max() < 1):
        cause = f"the twist reaches {np.abs(twist).max():.3g}°, so it seems to be in the wrong unit"
        raise document.error(cause, (*shape_at, "twist"), "windIO 1 takes radians, and windIO 2 degrees.")
    # windIO counts cone and tilt away from the tower, whichever side of it the rotor is on.
    lean = -degrees if settings.orientation.casefold() == "downwind" else degrees
    hub_radius, stretch = settings.hub_diameter / 2, _stretch(settings, axis.z.values[-1], degrees, document)
    tip_radius = hub_radius + stretch * axis.z.values[-1]
    airfoils, unused = _sections(document, shape, named, named_at, span)
    rotor = make_rotor(
        np.column_stack([hub_radius + stretch * axis.z.at(span), shape.chord.at(span), twist]),
        airfoils,
        [document.line((*shape_at, "chord")) or 1] * len(span),
        document.path,
        hub_radius,
        tip_radius,
        blades=settings.blades,
        cone=lean * settings.cone,
    )
    name, hub_height = str(document.data.get("name") or document.path.stem), settings.hub_height or None
    turbine = Turbine(name, 2 * tip_radius, rotor, hub_height=hub_height, tilt=lean * settings.tilt)
    turbine, ignored = controlled(replace(turbine, stated_fluid=_stated_fluid(document)), document, is_v1)
    offsets = {name: np.array(each.values) for name, each in (("prebend", axis.x), ("sweep", axis.y)) if each}
    ignored = [*bends(offsets, tip_radius), *unused, *ignored]
    ignored += [name for name, place in _OTHER_PARTS.items() if value_at(document.data, place)]
    source = f"{document.path.name}: the blade, its polars and the controller of a windIO {2 - is_v1} turbine"
    source += "" if stretch == 1 else f", with the blade's length scaled by {stretch:.4g} to fit rotor_diameter"
    warnings = turbine.warnings + not_modelled(document.path, ignored)
    if not 1 / _GREAT_STRETCH < stretch < _GREAT_STRETCH:
        text = (
            f"{document.path.name}: the blade's length is scaled by {stretch:.3g} to fit rotor_diameter, and its chord "
            "is not; check that this is a diameter, and that the reference axis is in m"
        )
        warnings += (CodedWarning(f"blade-scaled:{document.path.name}", text),)
    return replace(turbine, warnings=warnings, sources=(source,))


def _stated_fluid(document: Document) -> StatedFluid | None:
    """Version 1 has an environment, and WEIS marks a turbine that stands in its water."""
    name, usual = ("water", WATER) if value_at(document.data, ("assembly", "marine_hydro")) is True else ("air", AIR)
    stated = {
        key: value_at(document.data, ("environment", key)) for key in (f"{name}_density", f"{name}_dyn_viscosity")
    }
    density, dynamic = (value if isinstance(value, int | float) and value > 0 else None for value in stated.values())
    density = density or usual.density
    source = " and ".join(key for key, value in stated.items() if value) or "marine_hydro"
    return other_fluid(
        Fluid(density, dynamic / density if dynamic else usual.viscosity), f"{source} in {document.path.name}"
    )


def _stretch(settings: _Settings, length: float, degrees: float, document: Document) -> float:
    """The factor on the blade's length that gives the stated diameter, as in WISDEM. Older files leave out the cone."""
    stated, cone = settings.rotor_diameter, math.cos(math.radians(degrees * settings.cone))
    unconed = settings.hub_diameter + 2 * length
    if not stated or length < 1e-6 or any(abs(unconed * share / stated - 1) < 1e-3 for share in (cone, 1)):
        return 1.0
    if not 0.2 < (stretch := (stated / max(cone, 1e-6) - settings.hub_diameter) / (2 * length)) < 5:
        cause = f"{stated:g} m is far from the {unconed:.4g} m of the hub and the blades"
        raise document.error(cause, ("assembly", "rotor_diameter"), "Give lengths in m.")
    return stretch


def _named_sections(shape: _Shape, at: KeyPath) -> tuple[list[NamedSection], KeyPath]:
    """From root to tip, and their place in the file."""
    if isinstance(shape, _ShapeV2):
        named, at = shape.airfoils, (*at, "airfoils")
    elif isinstance(shape, _ShapeV1):
        places, at = shape.airfoil_position, (*at, "airfoil_position")
        named = [NamedSection(name=b, spanwise_position=a) for a, b in zip(places.grid, places.labels, strict=True)]
    return sorted(named, key=lambda section: section.spanwise_position), at


def _sections(
    document: Document, shape: _Shape, named: list[NamedSection], at: KeyPath, span: Array
) -> tuple[list[Airfoil], list[str]]:
    """The airfoil at each station, and what is left unused.

    It is a blend of the named airfoils on either side: by thickness if the file gives that, else by distance.
    """
    loaded: dict[str, NamedAirfoil] = {}
    keys = [repr((section.name, section.configuration, section.weight)) for section in named]
    for key, section in dict(zip(keys, named, strict=True)).items():
        loaded[key] = named_airfoil(document, section, at, isinstance(shape, _ShapeV1))
    index = np.interp(span, [section.spanwise_position for section in named], np.arange(len(named)))
    airfoils = []
    for station, place in zip(span, index, strict=True):
        inner, outer, share = loaded[keys[math.floor(place)]], loaded[keys[math.ceil(place)]], place % 1
        if shape.rthick and inner.thickness and outer.thickness and inner.thickness != outer.thickness:
            share = (shape.rthick.at(station) - inner.thickness) / (outer.thickness - inner.thickness)
        airfoils.append(blend(inner.airfoil, outer.airfoil, share))
    has_spare = any(each.has_spare_polars for each in loaded.values())
    return airfoils, ["further polars at the same Reynolds number"] if has_spare else []

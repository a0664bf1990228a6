"""Slips in a fluid's density and viscosity. Only mixtures of air's and water's figures are known for slips.

Any other fluid may be meant, such as a thick one for a laminar flow, or the compressed air of a pressure tunnel.
"""

import math

from wakecfd._warnings import CodedWarning
from wakecfd.rotor.loads import AIR, WATER, Fluid
from wakecfd.turbine.type import Turbine

_AIR, _WATER = (0.5, 1.7), (900.0, 1100.0)  # kg/m³: from high mountains to polar cold, and from hot water to the sea
_AIR_VISCOSITY, _WATER_VISCOSITY = (1e-5, 2e-5), (0.5e-6, 2e-6)  # m²/s
_AIR_DYNAMIC = (1.7e-5, 2.0e-5)  # Pa s, from 0 °C to 60 °C at any pressure
_AS_KINEMATIC = "divide it by the density"


def fluid_warnings(fluid: Fluid) -> list[CodedWarning]:
    if (slip := _slip(fluid.density, fluid.viscosity)) is None:
        return []
    text = f"the fluid has a density of {fluid.density:g} kg/m³ and a kinematic viscosity of {fluid.viscosity:g} m²/s"
    return [CodedWarning("fluid-properties", f"{text}, so its Reynolds numbers may be wrong: {slip}")]


def stated_fluid_warnings(turbine: Turbine, fluid: Fluid) -> list[CodedWarning]:
    """If the turbine's files are for another fluid than this one."""
    if (stated := turbine.stated_fluid) is None or are_alike(stated.fluid, fluid):
        return []
    text = (
        f"{turbine.name} is for a fluid of {stated.fluid.density:g} kg/m³ and {stated.fluid.viscosity:.4g} m²/s, by "
        f"{stated.source}, which is not used; set that density and viscosity in the case or the command"
    )
    return [CodedWarning(f"stated-fluid:{turbine.name}", text)]


def are_alike(one: Fluid, other: Fluid) -> bool:
    """Loads are proportional to the density, but change only slowly with the Reynolds number."""
    same_density = math.isclose(one.density, other.density, rel_tol=0.002)
    return same_density and math.isclose(one.viscosity, other.viscosity, rel_tol=0.1)


def _slip(density: float, viscosity: float) -> str | None:
    is_air, is_water = _within(density, _AIR), _within(density, _WATER)
    usual = _WATER_VISCOSITY if is_water else _AIR_VISCOSITY
    if _within(viscosity, _AIR_VISCOSITY) and density > 100:
        return f"that is a liquid's density with air's viscosity; give its own, which for water is {WATER.viscosity:g}"
    if _within(viscosity, _AIR_VISCOSITY) and not _within(density, (_AIR[0] / 2, _AIR[1] * 2)):
        return (
            f"only air near {AIR.density:g} kg/m³ has that viscosity; check the density's unit, or give the viscosity"
        )
    if is_air and _within(viscosity, _WATER_VISCOSITY):
        return f"that is air's density with water's viscosity; give water's density too, about {WATER.density:.0f}"
    if is_water and _within(viscosity / density, _WATER_VISCOSITY):
        return f"that is water's dynamic viscosity, in Pa s; {_AS_KINEMATIC}"
    if is_air and _within(viscosity, _AIR_DYNAMIC) and viscosity * density > 1.05 * _AIR_DYNAMIC[1]:
        return f"that is air's dynamic viscosity, in Pa s; {_AS_KINEMATIC}"
    if (is_air or is_water) and _within(viscosity / 1e6, usual):
        return "that viscosity seems to be in mm²/s; multiply it by 1e-6"
    return None


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]

"""From the loads on a disc's patches to those that a balance measures, on the whole rotor and on one blade."""

import numpy as np

from wakecfd._types import Array
from wakecfd.actuator.disc import Disc
from wakecfd.actuator.loads import DiscLoads
from wakecfd.flow.grid import X, Y, Z
from wakecfd.turbine.placed import PlacedTurbine

_SECTION = 0.75  # of the radius: the section that stands for a blade


def rotor_loads(turbine: PlacedTurbine, disc: Disc, loads: DiscLoads, density: float) -> dict[str, float]:
    """The force (N) on the rotor in the flow's frame, and its moments (N m) about the hub."""
    forces = -density * disc.reaction(loads.normal_force, loads.torque)
    force, moment = forces.sum(axis=0), np.cross(disc.centroids, forces).sum(axis=0)
    return {
        "streamwise_force": float(force[X]),
        "side_force": float(force[Y]),
        "vertical_force": float(force[Z]),
        "yaw_moment": float(moment[Z]),
        "tilt_moment": float(moment @ turbine.axes[Y]),
    }


def along_span(turbine: PlacedTurbine, loads: DiscLoads, density: float) -> dict[str, list[float]]:
    """Averaged round the rotor. Forces are for one blade, per unit span."""
    if (sections := loads.sections) is None:
        return {}
    normal, tangential = _blade_forces(turbine, loads, density)
    columns = {
        "alpha_deg": sections.alpha,
        "reynolds": sections.reynolds,
        "cl": sections.cl,
        "cd": sections.cd,
        "circulation_m2_s": sections.circulation,
        "normal_force_N_m": normal,
        "tangential_force_N_m": tangential,
    }
    means = {name: values.mean(axis=1).tolist() for name, values in columns.items()}
    return {"r_over_R": (sections.elements.radius / turbine.radius).tolist(), **means}


def round_rotor(turbine: PlacedTurbine, disc: Disc, loads: DiscLoads, density: float) -> dict[str, list[float]]:
    """One blade's loads at each azimuth, which is 0° at the top and grows as the rotor turns."""
    if (sections := loads.sections) is None:
        return {}
    elements, (normal, tangential) = sections.elements, _blade_forces(turbine, loads, density)
    width, from_root = elements.width, elements.radius - elements.rotor.hub_radius

    def at_section(values: Array) -> Array:
        return np.array([np.interp(_SECTION * turbine.radius, elements.radius, column) for column in values.T])

    columns = {
        "azimuth_deg": np.degrees(-turbine.spin * disc.azimuths).round(9) % 360,
        "thrust_N": np.cos(turbine.cone_rad) * width @ normal,
        "torque_N_m": np.cos(turbine.cone_rad) * width * elements.radius @ tangential,
        "root_out_of_plane_N_m": width * from_root @ normal,
        "root_in_plane_N_m": width * from_root @ tangential,
        "alpha_75_deg": at_section(sections.alpha),
        "normal_force_75_N_m": at_section(normal),
        "tangential_force_75_N_m": at_section(tangential),
    }
    order = np.argsort(columns["azimuth_deg"])
    return {name: column[order].tolist() for name, column in columns.items()}


def _blade_forces(turbine: PlacedTurbine, loads: DiscLoads, density: float) -> tuple[Array, Array]:
    """Normal to the swept surface and along the blade's path (N/m), on a blade that stands in each sector."""
    assert loads.sections is not None and loads.torque is not None
    elements, sectors = loads.sections.elements, loads.torque.shape[1]
    per_span = density * sectors / (elements.rotor.blades * elements.width[:, None])
    arm = elements.radius[:, None] * np.cos(turbine.cone_rad)
    return per_span * loads.normal_force, per_span * loads.torque / arm

"""A check of a solved atmosphere against what its inflow can supply.

Turbines only take energy from the wind. Blockage and a lid trade speed for pressure, so they do not raise the total
pressure of the layer that the rotors stand in. Mixing with the air above should do little more than restore it.
"""

import numpy as np

from wakecfd._warnings import CodedWarning
from wakecfd.flow.grid import X, Y, Z
from wakecfd.results.solution import SolvedFlow

ABOVE_INFLOW = "above-inflow"
_SLACK = 0.05  # of the speed, for the faster air that wakes and a yawed rotor's vortices bring down from above


def excess_speed(solution: SolvedFlow) -> tuple[float, float, float]:
    """The most by which the total pressure exceeds the inlet's, as a share of the speed; and its x and y (m)."""
    faces, turbines = solution.faces[Z], solution.turbines
    low, high = (pick(t.hub[Z] + side * t.diameter / 2 for t in turbines) for pick, side in ((min, -1), (max, 1)))
    depths = np.diff(faces.clip(low, high))
    levels, weights = depths > 0, depths[depths > 0] / depths.sum()
    squared_speed = np.square(solution.U[:, :, levels]).sum(axis=-1) @ weights
    head = squared_speed + 2 * solution.p[:, :, levels] @ weights / solution.case.fluid.density
    gain = (head - head[0].max()) / squared_speed[0].mean()
    i, j = np.unravel_index(np.argmax(gain), gain.shape)
    return float(np.sqrt(1 + gain[i, j]) - 1), float(solution.centres[X][i]), float(solution.centres[Y][j])


def supply_warnings(solution: SolvedFlow) -> list[CodedWarning]:
    excess, x, y = excess_speed(solution)
    text = (
        f"near x = {x:.4g}, y = {y:.4g} m the wind at the rotors' heights is {100 * excess:.0f} % stronger than the "
        "inflow can supply there; the model brings too much fast air down through stable or strongly sheared air, so "
        "do not trust the wind or the power in that part of the flow"
    )
    return [CodedWarning(ABOVE_INFLOW, text)] if excess > _SLACK else []

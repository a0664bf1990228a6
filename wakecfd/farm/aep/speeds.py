"""Carrying a solved wind to other speeds.

While thrust coefficients stay the same, the flow keeps its shape at any speed (van der Laan et al. 2019). Where they
change, each turbine's solved deficit is scaled by the thrust of those whose wakes reach it.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wakecfd._types import Array
from wakecfd.case.model import Model
from wakecfd.farm.overlap import UNWAKED, unwaked, wake_overlap
from wakecfd.farm.points import Record
from wakecfd.turbine.performance import WINDS, LoneLoads

_MAX_THRUST_RATIO = 2.0


class _Tables(NamedTuple):
    """A lone turbine at each of the tabulated winds: its gross power, and its power (W) and CT as it is run."""

    gross: Array
    power: Array
    ct: Array


@dataclass(frozen=True, eq=False)
class SolvedWind:
    """One solve. Arrays are by turbine: `deficit` is the share of the inflow at its hub that the turbine lacks, and
    `sharpness` how far that stands above the deficits of nearby directions.
    """

    model: Model
    tables: list[_Tables]
    power: Array
    deficit: Array
    sharpness: Array | float = 0.0

    @classmethod
    def of(cls, model: Model, record: Record, lone: LoneLoads) -> Self:
        tables, powers, deficits = [], [], []
        for n, turbine in enumerate(model.turbines):
            gross, _ = lone.at(turbine, model.fluid, WINDS)
            table = _Tables(gross, *(turbine.running * each for each in lone.at(turbine, model.fluid, WINDS, True)))
            power, wind = record.turbines[n].power, record.turbines[n].wind_speed
            wind *= turbine.free_speed / record.lone_wind[n]
            if not turbine.calibrated and (available := record.available_power[n]):
                # The solver's own error is taken out. Such a turbine's estimate of the wind follows its power roughly.
                power *= np.interp(turbine.free_speed, WINDS, table.power) / available
                if 0 < power < 0.98 * table.power.max():
                    wind = np.interp(power, np.maximum.accumulate(table.power), WINDS)
            tables.append(table)
            powers.append(power)
            deficits.append(1 - wind / (turbine.free_speed * turbine.alignment))
        return cls(model, tables, np.array(powers), np.array(deficits))

    def alone(self, speeds: Array, gross: bool = False) -> Array:
        """Available or gross power (W), by speed and turbine."""
        pairs = zip(self.model.turbines, self.tables, strict=True)
        return np.transpose([np.interp(speeds * t.shear, WINDS, own.gross if gross else own.power) for t, own in pairs])

    def unwaked(self) -> NDArray[np.bool_]:
        return unwaked(self._wakes())

    def in_farm(self, speeds: Array, deficit: Array, exponent: float) -> Array:
        """Power (W) by speed and turbine. A deficit grows as the thrust coefficients upwind, to the `exponent`."""
        turbines, wakes = self.model.turbines, self._wakes()
        speeds = np.append(speeds, self.model.problem.speed)
        power, ct = np.zeros((2, len(turbines), len(speeds)))
        for n in np.argsort([turbine.hub[0] for turbine in turbines]):
            _, power_table, ct_table = self.tables[n]
            free = speeds * turbines[n].shear * turbines[n].alignment
            # Blockage and a yawed rotor's own induction follow its own thrust.
            cause = wakes[n] @ ct + UNWAKED * np.interp(free, WINDS, ct_table)
            ratio = np.minimum(cause / cause[-1], _MAX_THRUST_RATIO) if cause[-1] > 0 else 1.0
            wind = free * (1 - deficit[n] * ratio**exponent)
            power[n], ct[n] = np.interp(wind, WINDS, power_table), np.interp(wind, WINDS, ct_table)
        return power[:, :-1].T

    def _wakes(self) -> Array:
        turbines = self.model.turbines
        return wake_overlap(np.array([t.hub for t in turbines]), np.array([t.diameter for t in turbines]))

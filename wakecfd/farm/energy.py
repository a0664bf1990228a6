"""Annual energy, as sweeps, `aep` and a rotor's yield all define it."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from wakecfd._types import Array
from wakecfd.site.rose import Weibull

_MEGAWATT_HOURS = 8760 / 1e6  # a year of one watt


class Power(NamedTuple):
    """In the wind from one direction, in W by speed and turbine. Neighbours are left out."""

    gross: Array  # alone, facing the wind, and never stopped or limited
    available: Array  # alone and facing the wind, but stopped or limited as in the farm
    net: Array  # in the farm


class Energy(NamedTuple):
    """MWh a year, by turbine or for a whole farm. The names are those of `Power`."""

    gross: Any
    available: Any
    net: Any

    @property
    def curtailed(self) -> Any:
        return self.gross - self.available

    @property
    def curtailment_loss(self) -> Any:
        return share(self.curtailed, self.gross)

    @property
    def wake_loss(self) -> Any:
        """The share of what curtailment leaves that is lost to wakes, blockage and yaw."""
        return share(self.available - self.net, self.available)

    def total(self) -> "Energy":
        return Energy(*(float(np.sum(part)) for part in self))


def energy_of(probability: Array, powers: Iterable[Power]) -> Energy:
    """From each direction's power, and each wind's share of the year by direction and speed."""
    means = [[shares @ part for part in power] for shares, power in zip(probability, powers, strict=True)]
    return Energy(*_MEGAWATT_HOURS * np.sum(means, axis=0))


def energy_in(data: Any) -> Energy:
    """By turbine, from the Dataset of a sweep or an annual energy."""
    return Energy(data.gross_MWh, data.gross_MWh - data.curtailed_MWh, data.net_MWh)


def wind_in(data: Any) -> dict[str, Any] | None:
    """What was understood of the climate that a Dataset rests on, which it holds as JSON."""
    return json.loads(data.attrs.get("wind", "null"))


def efficiency_of(net: Array, available: Array) -> Array:
    """Of a turbine or a farm in one wind; NaN if it would give nothing alone."""
    return np.divide(net, available, out=np.full(np.shape(net), np.nan), where=available > 0)


def share(part: Any, whole: Any) -> Any:
    """0 where there is nothing to share."""
    return part / (whole + (whole == 0))


def weibull_yield(speed: Array, power: Array, site: Weibull, binned: bool = False) -> float:
    """kWh a year from a power curve (m/s, W) that is straight between its points and zero outside them.

    `binned` sums it at each whole m/s instead, which counts half a bin below cut-in.
    """
    if binned:
        speeds = np.arange(np.ceil(speed[0]), np.floor(speed[-1]) + 1)
        probability = site.density(speeds)
    else:
        edges = np.linspace(speed[0], speed[-1], 4001)
        speeds, probability = (edges[:-1] + edges[1:]) / 2, -np.diff(site.exceedance(edges))
    alone = np.interp(speeds, speed, power)[:, None]
    return 1000 * energy_of(probability[None], [Power(alone, alone, alone)]).total().net

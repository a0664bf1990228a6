"""Measurements in the solver's own terms."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from wakecfd._types import Array
from wakecfd._warnings import CodedWarning


class Reading(NamedTuple):
    """Values with their uncertainty, which is 0 where none is stated."""

    values: Array
    uncertainty: Array

    def times(self, factor: Array | float) -> "Reading":
        return Reading(self.values * factor, self.uncertainty * np.abs(factor))

    def squared(self) -> "Reading":
        return Reading(self.values**2, 2 * np.abs(self.values) * self.uncertainty)


@dataclass(frozen=True, eq=False)
class Measurement:
    """Quantities along one coordinate, or over two. `position` is sorted and may repeat; what was not measured is NaN.

    `uncertainty` has the quantities that state one. `source` says how the table was understood.
    """

    coordinate: str
    position: Array
    values: dict[str, Array]
    uncertainty: dict[str, Array] = field(default_factory=dict)
    source: str = ""
    warnings: tuple[CodedWarning, ...] = ()

    @classmethod
    def of(
        cls,
        coordinate: str,
        position: Array,
        readings: Mapping[str, Reading],
        source: str,
        warnings: tuple[CodedWarning, ...],
    ) -> Self:
        """Repeated positions are ordered by their values, so that the order of a file's rows never matters."""
        position = position.round(9) + 0.0  # so that a change of units leaves no trace
        order = np.lexsort([*(each.values for each in readings.values()), *np.atleast_2d(position.T)[::-1]])
        values = {name: each.values[order] for name, each in readings.items()}
        stated = {name: np.nan_to_num(each.uncertainty[order]) for name, each in readings.items()}
        stated = {name: uncertainty for name, uncertainty in stated.items() if uncertainty.any()}
        return cls(coordinate, position[order], values, stated, source, warnings)


def warnings_of(measured: Iterable[Iterable[Measurement]]) -> list[CodedWarning]:
    """Of several profiles' measurements, each once."""
    return list(dict.fromkeys(warning for given in measured for one in given for warning in one.warnings))

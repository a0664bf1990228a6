"""Other units in SI, and quantities as people read them, under the prefix that suits their size."""

from collections.abc import Iterable

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))

FOOT = 0.3048  # m
KM_PER_HOUR, KNOT, MILE_PER_HOUR = 1 / 3.6, 1852 / 3600, 0.44704  # m/s


def prefix_for(values: Iterable[float | None]) -> tuple[float, str]:
    """The factor and the prefix that suit the largest of these."""
    largest = max((abs(value) for value in values if value is not None and value == value), default=0.0)
    return next(((factor, prefix) for factor, prefix in _PREFIXES if largest >= 0.99995 * factor), (1.0, ""))


def with_prefix(value: float, unit: str) -> str:
    """To four digits, as in 49.82 MW."""
    factor, prefix = prefix_for([value])
    return f"{value / factor:z.4g} {prefix}{unit}"


def watts(power: float) -> str:
    return with_prefix(power, "W")

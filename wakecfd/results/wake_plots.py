"""Plots of profiles and cross-planes, beside their measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from wakecfd._types import Array, Mask
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.formats.laboratory.traverse import CENTRELINE, VERTICAL
from wakecfd.results.comparing import TKE, TKE_FLOOR, Quantity, points_of, rests_on_isotropy
from wakecfd.results.plots import Panel, PlanePlot, Plot, Series
from wakecfd.results.profiles import CrossPlane, Profile

# What is shown, if measurements reach no further.
_ACROSS, _IN_PLANE = 3.0, 2.0  # rotor radii from the axis
_ALONG = (-2.0, 15.0)  # diameters


def wake_plot(
    title: str,
    quantity: Quantity,
    profiles: Mapping[str, Profile],
    measurements: Sequence[Measurement] = (),
    beside: Mapping[str, Profile] | None = None,
) -> Plot | PlanePlot:
    """Of lines or of planes. A plane that has measurements is drawn without the models `beside` it."""
    if isinstance(next(iter(profiles.values())), CrossPlane):
        return _plane_plot(title, quantity, profiles if measurements else {**profiles, **(beside or {})}, measurements)
    return profile_plot(title, quantity, profiles, measurements, beside)


def profile_plot(
    title: str,
    quantity: Quantity,
    profiles: Mapping[str, Profile],
    measurements: Sequence[Measurement] = (),
    beside: Mapping[str, Profile] | None = None,
) -> Plot:
    """Profiles are given by their labels, and those `beside` are dashed."""
    position, value, uncertainty = points_of(measurements, quantity)
    series = [
        _line(name, profile, quantity.column, position, "line" if name in profiles else "dashed")
        for name, profile in {**profiles, **(beside or {})}.items()
    ]
    if len(position):
        series.append(Series(_measured_label(measurements, quantity), position, value, "points", uncertainty))
    return _along(next(iter(profiles.values())), title, quantity, series)


def tke_parts_plot(name: str, profile: Profile) -> Plot:
    """The TKE that a probe would measure, with the two parts that make it up."""
    parts = {"total": TKE.column, "turbulence": "k_turbulent_over_U2", "tip vortices": "k_coherent_over_U2"}
    series = [
        _line(label, profile, column, np.zeros(0), "line" if column == TKE.column else "dashed")
        for label, column in parts.items()
    ]
    return _along(profile, f"{name}: the parts of the TKE", TKE, series)


def _shown(profile: Profile, measured: Array) -> Mask:
    """Which points of a line are worth drawing, beside measurements at these positions."""
    if profile.coordinate == CENTRELINE:
        first, last = measured.min(initial=_ALONG[0]), measured.max(initial=_ALONG[1])
        return (first <= profile.position) & (profile.position <= last)
    distances = np.abs(profile.position)
    return distances <= max(np.abs(measured).max(initial=_ACROSS), distances.min())


def _line(label: str, profile: Profile, column: str, measured: Array, style: Literal["line", "dashed"]) -> Series:
    near = _shown(profile, measured)
    return Series(label, profile.position[near], profile[column][near], style)


def _along(profile: Profile, title: str, quantity: Quantity, series: list[Series]) -> Plot:
    """TKE is scored by its logarithm, so it is always drawn by that."""
    if quantity is TKE:
        series = [replace(each, y=np.maximum(each.y, TKE_FLOOR / 10)) for each in series]
    along = profile.coordinate.replace("_over_", " / ")
    return Plot(title, along, quantity.label, series, quantity is TKE, profile.coordinate == VERTICAL)


def _measured_label(measurements: Sequence[Measurement], quantity: Quantity) -> str:
    return "measured 1.5 u′u′" if quantity is TKE and rests_on_isotropy(measurements) else "measured"


def _plane_plot(
    title: str, quantity: Quantity, planes: Mapping[str, Profile], measurements: Sequence[Measurement]
) -> PlanePlot:
    position, value, _ = points_of(measurements, quantity)
    reach, panels = 1.05 * np.abs(position).max() if len(position) else _IN_PLANE, []
    for label, plane in planes.items():
        assert isinstance(plane, CrossPlane)
        panels.append(Panel(label, plane.axes, getattr(plane, quantity.column)))
        region = np.clip([-reach, reach], *np.transpose([along[[0, -1]] for along in plane.axes])[..., None])
    if len(position):
        difference = plane.at(quantity.column, position) - value
        panels.append(Panel(_measured_label(measurements, quantity), position, value))
        panels.append(Panel(f"{label} less measured", position, difference, is_difference=True))
    return PlanePlot(f"{title}, seen from upstream", quantity.label, quantity is not TKE, region, panels)

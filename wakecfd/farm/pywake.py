"""A farm's power by PyWake's wake models, which is an optional dependency."""

from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

from wakecfd._types import Array
from wakecfd.case.model import Model
from wakecfd.site.rose import TOTAL_OVER_STREAMWISE
from wakecfd.turbine.performance import WINDS, LoneLoads

MODELS = {"Niayifar": "Niayifar_PorteAgel_2016", "Zong": "Zong_PorteAgel_2020"}  # as its `literature` sets them up
_MOST_VALUES = 2e7  # of pairs of turbines times winds in one call, which bounds its memory


def pywake_version() -> str | None:
    """None if it is not installed."""
    if find_spec("py_wake") is None:
        return None
    from py_wake import __version__

    return str(__version__)


def streamwise_intensity(model: Model) -> float:
    """σu/U at the mean height of the farm's own hubs. It is what PyWake's models are fitted to."""
    speed, k, _ = model.problem.inflow.profiles(np.array([model.hub_height]))
    return (np.sqrt(2 * k / 3) / speed).item() / TOTAL_OVER_STREAMWISE


def pywake_power(name: str, model: Model, directions: Array, speeds: Array, lone: LoneLoads) -> Iterator[Array]:
    """For each direction (degrees), the power (W) by reference speed (m/s) and turbine.

    The turbines are stopped or limited as in the `model`, and have its free wind at their hubs, but all face the wind.
    """
    import xarray as xr
    from py_wake.literature import gaussian_models
    from py_wake.site import XRSite
    from py_wake.wind_turbines import WindTurbines
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    keys = [(t.type.digest, t.type.power_limit, t.hub[2], t.running) for t in model.turbines]
    kinds = dict(zip(keys, model.turbines, strict=True))
    tables = [[t.running * each for each in lone.at(t, model.fluid, WINDS, limited=True)] for t in kinds.values()]
    types = WindTurbines(
        *zip(*((t.type.name, t.diameter, t.hub[2]) for t in kinds.values()), strict=True),
        [PowerCtTabular(WINDS, power, "W", ct) for power, ct in tables],
    )
    shear = [turbine.shear for turbine in model.turbines]
    wind = {"Speedup": ("i", shear), "TI": streamwise_intensity(model), "P": 1.0}
    farm = getattr(gaussian_models, MODELS[name])(XRSite(xr.Dataset(wind, {"i": np.arange(len(shear))})), types)
    (x, y), kind = np.transpose([t.position for t in model.turbines]), [list(kinds).index(key) for key in keys]
    step = max(int(_MOST_VALUES / (len(x) ** 2 * len(speeds))), 1)
    for start in range(0, len(directions), step):
        solved = farm(x, y, type=kind, wd=directions[start : start + step] % 360, ws=speeds)
        yield from solved.Power.transpose("wd", "ws", "wt").values

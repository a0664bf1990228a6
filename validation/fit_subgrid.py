"""Fit the sub-grid constants that go with k-epsilon-limited to four of NTNU's wake profiles.

python validation/fit_subgrid.py DATA

DATA is the folder that `wakecfd validate --data` takes. The profiles are those of Blind Test 1 at a tip-speed ratio of
6, and that of Blind Test 3 B at 4.75 and 1 D. A profile costs its deficit error over 0.05, its TKE error over 0.2, and
the error in the logarithm of its peak TKE at the wake's edge over 0.4. The two tests count equally.

The data ask for a shorter tower_lifetime than 0.4, but with that the tower's wake hardly settles.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import wakecfd
from wakecfd._folders import CASES
from wakecfd._types import Array
from wakecfd.formats.laboratory.measurement import Measurement
from wakecfd.results.comparing import DEFICIT, TKE, points_of, profile_differences, rms
from wakecfd.results.profiles import Profile

_START = {
    "vortex_lifetime": 50.0,
    "wake_lifetime": 30.0,
    "coherent_energy": 0.5,
    "vortex_wander": 0.35,
    "vortex_width": 1.0,
    "vortex_breakdown": 2.0,
}
# For each case: the start of its files' names, their quantity of turbulence, the axis in their radii, and the profiles.
_DATA = {
    "ntnu_bt1": ("ntnu/bt1/tsr6", "tke", 0.0, ("x1D", "x3D", "x5D")),
    "ntnu_bt3": ("ntnu/bt3/tsr4.75", "uu", -0.4474, ("x1D",)),
}
_EDGE = 0.7  # rotor radii from the axis
_PULL = 0.15  # of each logarithm towards its start, since the data hardly fix the two lifetimes apart
_STEP = 0.05  # in a logarithm: wide enough for the solver's tolerance not to matter


def _residuals(profile: Profile, measured: list[Measurement]) -> Iterator[Array]:
    """Each is scaled so that its squares add up to its part of the cost."""
    position, tke, _ = points_of(measured, TKE)
    peak = profile.tke_over_U2[np.abs(profile.position) > _EDGE].max() / tke[np.abs(position) > _EDGE].max()
    parts = (profile_differences(profile, measured, DEFICIT), profile_differences(profile, measured, TKE))
    for differences, scale in zip((*parts, np.log10([peak])), (0.05, 0.2, 0.4), strict=True):
        yield differences / np.sqrt(len(differences) * scale * max(rms(differences), 0.1 * scale))


def _constants(logarithms: Array) -> dict[str, float]:
    return {name: start * float(np.exp(x)) for (name, start), x in zip(_START.items(), logarithms, strict=True)}


def _misfit(logarithms: Array, data: Path) -> Array:
    constants, parts = _constants(logarithms), [_PULL * logarithms]
    for case, (stem, turbulence, axis_at, names) in _DATA.items():
        files = {
            name: [str(data.absolute() / f"{stem}_{name}_{q}.csv") for q in ("deficit", turbulence)] for name in names
        }
        keys = {"profiles": [{"name": n, "turbine": "T2", "distance": int(n[1]), "measured": files[n]} for n in names]}
        solution = wakecfd.solve(wakecfd.load_case(CASES / f"{case}.yaml", {**keys, "turbulence.constants": constants}))
        for name in names:
            profile = solution.profile(name)
            shifted = replace(profile, position=profile.position + axis_at)
            parts += [residuals / np.sqrt(len(names)) for residuals in _residuals(shifted, solution.measured[name])]
    misfit = np.concatenate(parts)
    print(f"{misfit @ misfit:.4f}", *(f"{value:.3g}" for value in constants.values()), flush=True)
    return misfit


def _jacobian(logarithms: Array, data: Path) -> Array:
    here = _misfit(logarithms, data)
    return np.transpose([_misfit(logarithms + step, data) - here for step in _STEP * np.eye(len(_START))]) / _STEP


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data, start = parser.parse_args().data, np.zeros(len(_START))
    best = least_squares(_misfit, start, _jacobian, bounds=(-1.3, 1.3), x_scale=0.15, max_nfev=10, args=(data,))
    print("best:", {name: float(f"{value:.3g}") for name, value in _constants(best.x).items()})


if __name__ == "__main__":
    main()

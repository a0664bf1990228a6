"""Regression values: what wakecfd itself computed, not what is right. They show that a result has changed.

After changing a model on purpose, rewrite pinned.json, read its diff, and give the reason in the commit:

    cd tests && python -m regression.pinned
"""

import json
import re
import tempfile
from pathlib import Path

import numpy as np
from released.command_line import read_rows, wakecfd_command
from small_cases import PLAIN_BOX, solved

import wakecfd

HERE = Path(__file__).parent
PINNED = HERE / "pinned.json"
# A fifth of the default, so that the values do not depend on the path of the iteration or on where it stops.
SOLVER_TOLERANCE = 1e-4
POSITIONS = np.linspace(-1.5, 1.5, 13)  # rotor radii from the axis


def tunnel():
    """Coupled blades with nacelle, tower and sub-grid turbulence."""
    solution = solved("ntnu_bt1", 12, solver__tolerance=SOLVER_TOLERANCE, **PLAIN_BOX)
    return _loads(solution, "power", "thrust", "nacelle_drag", "tower_drag") | _profiles(solution)


def yawed_farm(**overrides):
    """Calibrated power curves, wake steering and the f_P limiter."""
    solution = wakecfd.solve(wakecfd.load_case(HERE / "farm.yaml", {"solver.tolerance": SOLVER_TOLERANCE, **overrides}))
    return _loads(solution, "power", "thrust") | _profiles(solution)


def wake_closure():
    """The same with the sources at the rotors."""
    return yawed_farm(turbulence={"model": "k-epsilon-wake"})


def annual_energy():
    """The same farm, unyawed, under Weibull sectors."""
    settings = ("turbines.0.yaw=0", "grid.cells_per_diameter=2", f"solver.tolerance={SOLVER_TOLERANCE}")
    with tempfile.TemporaryDirectory() as folder:
        wakecfd_command(
            *("sweep", HERE / "farm.yaml", "-o", folder, "--rose", HERE / "rose.csv"),
            *("--directions", "260:280:10", "--speeds", "7,11,17"),
            *(word for setting in settings for word in ("--set", setting)),
        )
        rows = read_rows(Path(folder) / "energy.csv")
    return {name: [float(row[name]) for row in rows] for name in ("gross_MWh", "net_MWh")}


def estimated_energy():
    """The same from `annual_energy`, with its corrections for the grid and for speed."""
    overrides = {"turbines.0.yaw": 0, "solver.tolerance": SOLVER_TOLERANCE}
    data = wakecfd.annual_energy(HERE / "farm.yaml", HERE / "rose.csv", overrides=overrides, max_error=0.1, jobs=1)
    return {name: data[name].values.tolist() for name in ("gross_MWh", "net_MWh")}


RESULTS = {compute.__name__: compute for compute in (tunnel, yawed_farm, wake_closure, annual_energy, estimated_energy)}


def _loads(solution, *names):
    return {name: [getattr(turbine, name) for turbine in solution.turbines] for name in names}


def _profiles(solution):
    profiles = {entry.name: solution.profile(entry.name) for entry in solution.case.profiles}
    return {
        f"{name} {column}": np.interp(POSITIONS, profile.position, getattr(profile, column)).tolist()
        for name, profile in profiles.items()
        for column in ("deficit", "tke_over_U2")
    }


def rewrite():
    values = {
        case: {name: [float(f"{value:.6g}") for value in row] for name, row in compute().items()}
        for case, compute in RESULTS.items()
    }
    note = "Regression values, computed by wakecfd and not measured. See pinned.py."
    text = json.dumps({"note": note, **values}, indent=2)
    PINNED.write_text(re.sub(r"\[[^]]*\]", lambda row: json.dumps(json.loads(row[0])), text) + "\n")


if __name__ == "__main__":
    rewrite()

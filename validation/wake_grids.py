"""A waked turbine's power over that of the one ahead, by the cells per diameter.

python validation/wake_grids.py [--turbine FILE] [--model k-epsilon-fp] [--cells 3 4 8]
"""

import argparse
from itertools import product
from typing import Any

import wakecfd
from wakecfd._folders import CASES

_SPACINGS = (4, 7, 14)  # diameters
_INTENSITIES = (0.06, 0.12)  # streamwise


def relative_power(turbine: str, model: str | None, spacing: float, intensity: float, cells: int) -> float:
    keys = dict[str, Any](
        domain={"kind": "atmosphere", "downstream": 3},
        inflow={"speed": 8, "streamwise_turbulence_intensity": intensity},
        grid={"cells_per_diameter": cells},
        turbulence={"model": model},
        layout=[[0, 0], [spacing * wakecfd.load_turbine(turbine).diameter, 0]],
        turbine_type=turbine,
    )
    first, second = wakecfd.solve(wakecfd.Case(**keys)).turbines
    return second.power / first.power


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turbine", default=str(CASES / "turbines" / "v80.yaml"))
    parser.add_argument("--model", help="the closure, if not the default")
    parser.add_argument("--cells", type=int, nargs="+", default=[2, 3, 4, 6, 8, 12, 16, 24])
    given = parser.parse_args()
    print(f"{'cells per diameter':20}", *(f"{cells:5}" for cells in given.cells))
    for spacing, intensity in product(_SPACINGS, _INTENSITIES):
        ratios = (relative_power(given.turbine, given.model, spacing, intensity, cells) for cells in given.cells)
        print(f"{f'{spacing} D, TI {intensity:.0%}':20}", *(f"{ratio:.3f}" for ratio in ratios), flush=True)


if __name__ == "__main__":
    main()

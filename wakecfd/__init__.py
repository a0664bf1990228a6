"""Steady RANS for wind-turbine wakes.

    solution = wakecfd.solve(wakecfd.load_case("case.yaml"))

The names in `__all__` are the whole public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wakecfd._errors import ConvergenceError, InputError
from wakecfd._version import __version__

if TYPE_CHECKING:
    from wakecfd.api.cases import check, copy_example, list_examples
    from wakecfd.api.design import compute_polars, correct_blockage, design_rotor, load_polars
    from wakecfd.api.farm import annual_energy, sweep
    from wakecfd.api.grid import grid_study
    from wakecfd.api.run import Solution, load_solution, save_figures, solve, write_report
    from wakecfd.api.turbine import load_turbine
    from wakecfd.api.validation import list_studies, validate
    from wakecfd.case.load import load_case
    from wakecfd.case.schema.case import Case
    from wakecfd.output.farm import load_sweep
    from wakecfd.solver.progress import Progress

# Imported on first use, so that the command line starts at once.
_MODULES = {
    "api.cases": ("check", "copy_example", "list_examples"),
    "case.load": ("load_case",),
    "api.design": ("compute_polars", "correct_blockage", "design_rotor", "load_polars"),
    "api.farm": ("annual_energy", "sweep"),
    "api.grid": ("grid_study",),
    "api.run": ("Solution", "load_solution", "save_figures", "solve", "write_report"),
    "api.turbine": ("load_turbine",),
    "api.validation": ("list_studies", "validate"),
    "case.schema.case": ("Case",),
    "output.farm": ("load_sweep",),
    "solver.progress": ("Progress",),
}
__all__ = ["ConvergenceError", "InputError", "__version__"]
__all__ += [name for names in _MODULES.values() for name in names]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"wakecfd.{module}"), name)
    raise AttributeError(f"module 'wakecfd' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

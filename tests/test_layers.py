"""Imports point one way, wherever they stand: at the top, in a function or under TYPE_CHECKING."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import wakecfd

PACKAGE = Path(wakecfd.__file__).parent
LAYERS = ("rotor", "turbine", "site", "plausibility", "flow", "inflow", "mesh", "actuator", "formats", "case")
LAYERS += ("results", "solver", "farm", "studies", "report", "output", "api", "cli")
MODULES = {
    ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for file in PACKAGE.rglob("*.py")
}


def imports(module):
    """The modules of wakecfd that a module imports, in any spelling."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            names = [name if name in MODULES else node.module for name in names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name for name in names if name in MODULES)


def rank(module):
    """Helpers such as _errors come first. The public names stand on the api, and the commands on them."""
    layer = (module + ".api").split(".")[1].replace("__main__", "cli")
    return -1 if layer.startswith("_") else LAYERS.index(layer)


def test_a_module_imports_only_from_its_own_layer_and_those_before_it():
    assert len(MODULES) > 100
    assert not [(module, name) for module in MODULES for name in imports(module) if rank(name) > rank(module)]


def test_no_imports_run_in_a_circle():
    graph = {module: set(imports(module)) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


@pytest.mark.parametrize("layer", LAYERS)
def test_every_layer_is_a_package(layer):
    assert f"wakecfd.{layer}" in MODULES


def test_the_flow_solver_knows_no_turbines():
    used = {name for module in MODULES if module.startswith("wakecfd.flow") for name in imports(module)}
    assert {rank(name) for name in used} == {-1, LAYERS.index("flow")}

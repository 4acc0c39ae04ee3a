"""Imports point back along the flow of data, never forward."""

import ast
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.support.cases import ROOT

LAYERS = [
    "resources",
    "model",
    "text",
    "language",
    "formats",
    "timing",
    "validation",
    "solvers",
    "analysis",
    "report",
    "api",
    "lsp",
    "cli",
]


MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "celllang").rglob("*.py")
}


@cache
def imports_of(module):
    """Ours only, and those inside functions too."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in names}
        elif isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
    return found & MODULES.keys()


def inside(package):
    return [name for name in MODULES if f"{name}.".startswith(f"celllang.{package}.")]


def test_every_package_has_a_place():
    packages = {path.parent.name for path in (ROOT / "celllang").glob("*/__init__.py")}
    assert packages == set(LAYERS[1:])


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_a_layer_imports_only_those_before_it(layer):
    # `celllang` itself offers the API.
    imported = {f"{name}.api".split(".")[1] for each in inside(layer) for name in imports_of(each)}
    assert imported <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_no_import_goes_round_in_a_circle():
    order = TopologicalSorter({name: imports_of(name) for name in MODULES}).static_order()
    assert len(list(order)) == len(MODULES)


@pytest.mark.parametrize(
    ("package", "kept_from"),
    [
        ("solvers.runtime", ("solvers.classic", "solvers.general", "solvers.parallel")),
        ("solvers.general", ("solvers.classic", "solvers.parallel")),
    ],
)
def test_what_is_general_rests_on_nothing_special(package, kept_from):
    imported = {name for each in inside(package) for name in imports_of(each)}
    assert not imported & {name for other in kept_from for name in inside(other)}

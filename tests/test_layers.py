"""Imports point back along the flow of data, never forward."""

import ast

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
    "lsp",
    "cli",
]


def imported_layers(layer):
    for path in (ROOT / "celllang" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            yield from (name.split(".")[1] for name in names if name.startswith("celllang."))


def test_every_package_has_a_place():
    packages = {path.parent.name for path in (ROOT / "celllang").glob("*/__init__.py")}
    assert packages == set(LAYERS[1:])


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_a_layer_imports_only_those_before_it(layer):
    assert set(imported_layers(layer)) <= set(LAYERS[: LAYERS.index(layer) + 1])

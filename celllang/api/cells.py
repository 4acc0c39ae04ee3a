"""Getting a cell."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real

from celllang.api.arguments import Number, Path, require, require_path
from celllang.language import Source
from celllang.language.origin import cell_with_origin
from celllang.language.spelling import wrong_type
from celllang.model.cell import Cell


def load(path: Path, /, **parameters: Number) -> Cell:
    """Read a .cell file, overriding `let` parameters. Raises CellError, with `.diagnostics`."""
    require_path(path)
    _require_numbers(parameters)
    return cell_with_origin(Source.read(path), parameters)


def parse(text: str, /, **parameters: Number) -> Cell:
    """As `load`, from the text of a cell."""
    require(text, str, "text", "the text of a cell (celllang.load reads a file)")
    _require_numbers(parameters)
    return cell_with_origin(Source(text), parameters)


def _require_numbers(parameters: Mapping[str, object]) -> None:
    for name, value in parameters.items():
        if not isinstance(value, Real | Decimal | str):
            raise wrong_type(f"the parameter {name}", "a number, or an expression as a str", value)


def generate(levels: str, seed: int = 1, *, machines: int = 2) -> Cell:
    """A random in-line cell of the thesis's design, at five levels such as "21333"."""
    from celllang.analysis.design import cell_text, draw

    require(seed, Integral, "seed", "a whole number")
    require(machines, Integral, "machines", "a whole number")
    return parse(cell_text(draw(str(levels), int(seed)), int(machines)))

"""`celllang new`."""

from os.path import lexists
from pathlib import Path

import click

from celllang.cli.common.options import output_option
from celllang.cli.common.output import say, stdout
from celllang.model.errors import InputError
from celllang.report.terminal.grid import Grid
from celllang.resources import bundled
from celllang.text.files import write_file
from celllang.text.names import name_key, unknown


@click.command("new", short_help="Start from a bundled model, or list them.")
@click.argument("model", required=False)
@output_option("Where to write it. Default: MODEL.cell.")
def command(model: str | None, output: str | None) -> None:
    """Copy the bundled MODEL into the current folder. With no MODEL, list them. An existing file
    is never overwritten.

    \b
    Example:
      celllang new tank-line -o plating.cell
    """
    files = sorted(bundled("models").glob("*.cell"), key=lambda path: path.stem)
    models = {path.stem: path.read_text(encoding="utf-8") for path in files}
    if model is None:
        rows = [(name, text.splitlines()[0].lstrip("# ")) for name, text in models.items()]
        stdout().print(Grid(("model", "what it is"), rows, left=("model", "what it is")))
        return
    name = name_key(model).removesuffix(".cell")
    if name not in models:
        raise InputError.saying(f"{unknown('model', model, models)} (`celllang new` lists them)")
    target = Path(output or f"{name}.cell")
    if target.is_dir():
        target /= f"{name}.cell"
    if lexists(target):
        raise InputError.saying("this file exists; name another with -o", str(target))
    write_file(target, models[name])
    say(f"Wrote {target}")

"""`celllang fmt`."""

from glob import glob
from os.path import lexists

import click

from celllang.cli.common.options import FILE
from celllang.cli.common.output import Exit, print_file, say
from celllang.language.formatter import format_cell
from celllang.model.errors import CellError, Diagnostic, InputError
from celllang.model.limits import MAX_CELL_BYTES
from celllang.text.decoding import decode
from celllang.text.files import file_name, read_bytes, write_file


@click.command("fmt", short_help="Lay cells out in the one canonical way.")
@click.argument("paths", metavar="CELL...", nargs=-1, required=True, type=FILE)
@click.option("--check", is_flag=True, help="Change nothing; exit 1 if a file would change.")
def command(paths: tuple[str, ...], check: bool) -> Exit:
    """Rewrite each CELL with canonical spacing and aligned tables. Comments and meaning are kept,
    and a file that does not parse is left alone. `-` formats standard input to standard output.

    \b
    Example:
      celllang fmt --check models/*.cell
    """
    errors: list[Diagnostic] = []
    changes = 0
    for path in (path for pattern in paths for path in _expanded(pattern)):
        try:
            changes += _format(path, check)
        except InputError as error:
            errors += error.diagnostics
    if errors:
        raise CellError(errors)
    return Exit.INVALID if check and changes else Exit.FINE


def _expanded(pattern: str) -> list[str]:
    """The shells of Windows leave `*.cell` to the program."""
    return [pattern] if lexists(pattern) else sorted(glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207


def _format(path: str, check: bool) -> bool:
    """Whether the layout differs from the file's."""
    name = file_name(path)
    data = read_bytes(path, MAX_CELL_BYTES, CellError)
    text = decode(data, name, CellError)
    formatted = format_cell(text, name)
    content = formatted.replace("\n", "\r\n") if b"\r\n" in data else formatted
    if path == "-" and not check:
        print_file(content)
    elif formatted != text:
        if not check:
            write_file(path, content)
        verb = "would format" if check else "formatted"
        say(f"{verb} {name}")
    return formatted != text

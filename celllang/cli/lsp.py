"""`celllang lsp`."""

from importlib.util import find_spec

import click

from celllang.model.errors import InputError


@click.command("lsp", short_help="Serve an editor by the Language Server Protocol.")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # VS Code's client adds it
def command() -> None:
    """Serve an editor over standard input and output: diagnostics while typing, hover, completion,
    go to definition and formatting. Your editor starts it, with this command:

    \b
    Example:
      celllang lsp
    """
    if find_spec("pygls") is None:
        raise InputError.saying(
            'the language server needs the `lsp` extra: run pip install "pygls>=2" in the'
            " environment that holds celllang"
        )
    from celllang.lsp.server import server

    server.start_io()

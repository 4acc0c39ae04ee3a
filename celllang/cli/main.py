"""The `celllang` command: finds the subcommand, and turns every failure into a message."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

import click

from celllang.cli.common.output import Exit, print_diagnostics, print_json
from celllang.model.errors import Diagnostic, InputError
from celllang.report.terminal.diagnostics import diagnostics_json

COMMANDS = (
    "new",
    "check",
    "solve",
    "validate",
    "explain",
    "report",
    "program",
    "convert",
    "compile",
    "compare",
    "sweep",
    "generate",
    "experiment",
    "fmt",
    "lsp",
)


class _Commands(click.Group):
    """Imports a command's module only when it is asked for, to keep start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"celllang.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _ending_at_a_closed_pipe(ctx):  # --help prints from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _ending_at_a_closed_pipe(ctx):
            return super().invoke(ctx)


@contextmanager
def _ending_at_a_closed_pipe(ctx: click.Context) -> Iterator[None]:
    """click would exit with 1, which is INVALID."""
    try:
        yield
    except BrokenPipeError:
        ctx.exit(Exit.CLOSED_PIPE)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="celllang")
def celllang() -> None:
    """Find and check the repeating robot program of a manufacturing cell.

    \b
    Exit status:
      0  fine
      1  the schedule is invalid, or the cell has no cycle
      2  bad input or usage
      3  nothing found within the limit
    """


def run(arguments: list[str]) -> int:
    """Run one command line, and give its exit status."""
    as_json = "--json" in arguments
    try:
        status = celllang.main(arguments, prog_name="celllang", standalone_mode=False)
    except InputError as error:
        return _refuse(error.diagnostics, as_json)
    except click.ClickException as error:
        if as_json:
            return _refuse((Diagnostic(message=error.format_message()),), as_json)
        error.show()
        return Exit.BAD_INPUT
    except click.Abort:
        return Exit.INTERRUPTED
    except OSError as error:
        file = error.filename and str(error.filename)
        return _refuse((Diagnostic(message=error.strerror or str(error), file=file),), as_json)
    except Exception as error:
        if os.environ.get("CELLLANG_DEBUG"):
            raise
        message = f"a fault in celllang ({error!r}); CELLLANG_DEBUG=1 shows where"
        _refuse((Diagnostic(message=message),), as_json)
        return Exit.OUR_FAULT
    return int(status or Exit.FINE)


def _refuse(diagnostics: tuple[Diagnostic, ...], as_json: bool) -> int:
    if as_json:
        print_json(diagnostics_json(diagnostics))
    else:
        print_diagnostics(diagnostics)
    return Exit.BAD_INPUT


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        # Redirected output may be in a code page that lacks a character of a user's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        status = run(sys.argv[1:])
    except BrokenPipeError:  # while a refusal was being printed
        status = Exit.CLOSED_PIPE
    if status == Exit.CLOSED_PIPE:
        # Python flushes both streams as it exits, and would complain of what is left in them.
        for descriptor in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    sys.exit(status)

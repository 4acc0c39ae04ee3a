"""`celllang generate`."""

import click

from celllang.analysis.design import cell_text, draw
from celllang.cli.common.options import json_option, machines_option, output_option
from celllang.cli.common.output import print_file, print_json
from celllang.text.files import write_file


@click.command("generate", short_help="Write a random cell of the thesis's design.")
@click.option("--levels", metavar="DIGITS", required=True, help="A level for each factor.")
@click.option("--seed", type=int, metavar="N", default=1, help="Default: 1.")
@machines_option
@output_option("Default: standard output.")
@json_option
def command(levels: str, seed: int, machines: int, output: str | None, as_json: bool) -> None:
    """Write a random in-line cell at five levels. The same levels and seed always give the same
    cell, and seed N gives the cell of the experiment's run N.

    \b
    digit  factor     1       2        3
    1st    parts      3-10    11-99    100-800
    2nd    mean time  5-50    51-4800
    3rd    range      10-139  140-149  150-640
    4th    eps        1-3     4-6      7-9
    5th    delta      1-3     4-6      7-9

    \b
    Example:
      celllang generate --levels 21333 --seed 4 -o random.cell
    """
    text = cell_text(draw(levels, seed), machines)
    if output:
        write_file(output, text)
    if as_json:
        print_json({"cell": text})
    elif not output:
        print_file(text)

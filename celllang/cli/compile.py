"""`celllang compile`: export the node/arc MILP."""

import click

from celllang.cli.check import read_cell
from celllang.cli.common import cell_argument, json_option, print_json, set_option
from celllang.text.files import refuse_overwrite


@click.command("compile")
@cell_argument
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    type=click.Path(readable=False),
    help="Where to write it: FILE.lp or FILE.mps.",
)
@click.option(
    "--sets",
    metavar="K",
    type=click.IntRange(min=1),
    help="Sets in a cycle. Default: the most that the cell allows.",
)
@set_option
@json_option
def command(
    cell_path: str, output: str, sets: int | None, settings: dict[str, str], as_json: bool
) -> None:
    """Write the cell's node/arc MILP, for any solver.

    The objective is the cycle time of K sets. `celllang validate` reads the solution file that
    SCIP, HiGHS or Gurobi writes for it.

    \b
    Example:
      celllang compile models/example-1.cell -o example-1.lp
    """
    cell = read_cell(cell_path, settings)
    refuse_overwrite(output, [cell_path])

    from celllang.solvers.milp.compiled import compile_milp, export_suffix  # loads SCIP

    export_suffix(output)
    milp = compile_milp(cell, sets)
    milp.write(output)
    model = milp.model
    variables, constraints = model.getNVars(), model.getNConss()
    whole = model.getNBinVars() + model.getNIntVars()
    if as_json:
        sizes = {"variables": variables, "integer_variables": whole, "constraints": constraints}
        print_json({"file": output, "sets": milp.sets, **sizes})
    else:
        click.echo(
            f"Wrote {click.format_filename(output)}: the cycle time of {milp.sets} "
            f"set{'s' * (milp.sets > 1)}, {variables:,} variables ({whole:,} integer), "
            f"{constraints:,} constraints."
        )

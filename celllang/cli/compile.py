"""`celllang compile`."""

import click

from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import cell_argument, json_option, output_option, set_option
from celllang.cli.common.output import print_json
from celllang.language import Settings
from celllang.report.words import counted, printable


@click.command("compile")
@cell_argument
@output_option("Where to write it: FILE.lp or FILE.mps.", required=True)
@click.option(
    "--sets",
    metavar="K",
    type=click.IntRange(min=1),
    help="Sets in a cycle. Default: the most that the cell allows. Needed with `cycle any sets`.",
)
@set_option
@json_option
def command(
    cell_path: str, output: str, sets: int | None, settings: Settings, as_json: bool
) -> None:
    """Write the cell's node/arc MILP, for any solver.

    The objective is the cycle time of K sets. `celllang validate` reads the solution file that
    SCIP, HiGHS, Gurobi, CPLEX, CBC or GLPK writes for it.

    \b
    Example:
      celllang compile models/example-1.cell -o example-1.lp
    """
    cell = resolve_cell(read_source(cell_path, outputs=[output]), settings)

    from celllang.solvers.classic.milp.compiled import compile_milp, export_suffix  # loads SCIP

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
            f"Wrote {printable(output)}: the cycle time of {counted(milp.sets, 'set')}, "
            f"{variables:,} variables ({whole:,} integer), {constraints:,} constraints."
        )

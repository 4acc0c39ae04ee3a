"""`celllang explain`."""

import click

from celllang.analysis.explain import explain
from celllang.analysis.explain.what_if import with_what_ifs
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import (
    cell_argument,
    full_option,
    json_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, exit_for, print_json, stderr, stdout
from celllang.cli.common.schedules import format_option, print_verdict, schedule_argument
from celllang.cli.common.solving import solve_live
from celllang.formats import read_schedule
from celllang.language import Settings
from celllang.model.result import Result
from celllang.report.json import result_json
from celllang.report.terminal.answers import findings_section, result_view
from celllang.report.terminal.explanation import explanation_json, explanation_view
from celllang.solvers.methods import default_time_limit
from celllang.validation import validate

_WHAT_IF_SHARE = 1 / 5  # of the time limit


@click.command("explain", short_help="Say what holds the cycle time, and what would shorten it.")
@cell_argument
@schedule_argument(required=False)
@format_option
@time_limit_option(
    "Seconds for solving the cell. Each what-if gets a fifth of it. Default: 10.",
    default=default_time_limit("auto"),
)
@full_option("Show every link of the chain and every stay's slack.")
@set_option
@json_option
def command(
    cell_path: str,
    schedule_path: str | None,
    form: str | None,
    time_limit: float,
    full: bool,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Explain the order of SCHEDULE at its best timing: the bottleneck, the critical chain, each
    stay's slack, and what a unit of each `let` parameter costs. Then say what splitting, or
    another set a cycle, would gain. With no SCHEDULE, CELL is solved first.

    \b
    Examples:
      celllang explain example-1.cell
      celllang explain example-1.cell theirs.csv --set delta=3
    """
    source = read_source(cell_path, schedule_path)
    cell = resolve_cell(source, settings)
    solved = None
    if schedule_path is None:
        solved = solve_live(cell, "auto", time_limit)
        if solved.schedule is None or solved.verdict is None:
            return _nothing_to_explain(solved, as_json)
        schedule, verdict = solved.schedule, solved.verdict
    else:
        schedule = read_schedule(cell, schedule_path, form)
        verdict = validate(cell, schedule, retime=False)
        if not verdict.valid:
            print_verdict(verdict, full, as_json)
            return Exit.INVALID
        for warnings in findings_section(verdict, full):
            stderr().print(warnings)
    explanation = explain(source, settings, schedule, verdict)
    explanation = with_what_ifs(explanation, solved, time_limit * _WHAT_IF_SHARE)
    if as_json:
        print_json(explanation_json(explanation))
    else:
        stdout().print(explanation_view(explanation, full))
    return Exit.FINE


def _nothing_to_explain(result: Result, as_json: bool) -> Exit:
    if as_json:
        print_json({**result_json(result), "critical": None, "sensitivity": None})
    else:
        stdout().print(result_view(result))
    return exit_for(result.status)

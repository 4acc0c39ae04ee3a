"""What holds an order's cycle time, and what each parameter costs."""

from fractions import Fraction

from celllang.analysis.explain.chain import explain_timing, timing_of
from celllang.analysis.explain.sensitivity import Sensitivity
from celllang.analysis.explain.slack import slack_of
from celllang.model.errors import ScheduleError
from celllang.model.explanation import Explanation
from celllang.model.numbers import show
from celllang.model.schedule import Schedule
from celllang.model.verdict import Verdict


def explain(schedule: Schedule, verdict: Verdict) -> Explanation:
    """Explain a valid schedule's order, at its best timing."""
    cell = verdict.cell
    timing = timing_of(cell, schedule)
    if timing is None:
        message = "with the tables' times no timing fits this order, so no chain sets its time"
        raise ScheduleError.saying(message, schedule.file)
    explanation = explain_timing(cell, timing)
    sensitivity = Sensitivity(cell, timing.plan)
    slopes = {name: sensitivity.slope(name) for name in cell.parameters}
    notes = []
    given = verdict.run.duration if verdict.run else verdict.cycle_time
    if given is not None and show(given) != show(timing.cycle_time):
        notes.append(
            f"As given, the {'batch' if cell.is_batch else 'cycle'} takes {show(given)}. "
            "What follows is its order at the best timing."
        )
    if sensitivity.cycle_time is not None and sensitivity.cycle_time < timing.cycle_time:
        notes.append(
            f"With its shares chosen again it would take {show(sensitivity.cycle_time)}, "
            "and the parameters' costs start from there."
        )
    if (slack := slack_of(cell, timing)) is None:
        notes.append("The order is too long for the slack of each stay to be given.")
    return explanation.model_copy(
        update={
            "slack": slack or (),
            "sensitivity": {
                name: slope / explanation.sets if isinstance(slope, Fraction) else None
                for name, slope in slopes.items()
            },
            "without_sensitivity": {n: why for n, why in slopes.items() if isinstance(why, str)},
            "notes": tuple(notes),
        }
    )

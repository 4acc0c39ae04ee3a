"""Results and verdicts as `--json` gives them. Times stay exact until they are printed."""

from celllang.formats import schedule_json
from celllang.model.result import Result
from celllang.model.verdict import Finding, Run, Stop, Verdict
from celllang.report.words import per_hour


def result_json(result: Result) -> dict[str, object]:
    return {
        "status": result.status,
        "method": result.method,
        "cycle_time": result.cycle_time,
        "sets": result.sets,
        "time_per_set": result.time_per_set,
        "makespan": result.makespan,
        "parts_per_hour": result.parts_per_hour,
        "exact": result.exact,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "better": result.better and dict(result.better),
        "reason": result.reason,
        "notes": list(result.notes),
        "seconds": round(result.seconds, 3),
        "schedule": None if result.schedule is None else schedule_json(result.schedule),
    }


def verdict_json(verdict: Verdict) -> dict[str, object]:
    """A run's verdict has the key `run` too."""
    machines = {name: dict(time) for name, time in (verdict.machines or {}).items()}
    robots = {name: dict(time) for name, time in (verdict.robots or {}).items()}
    run = {"run": _run_json(verdict, verdict.run)} if verdict.run else {}
    return {
        "valid": verdict.valid,
        "violations": [_finding_json(finding) for finding in verdict.violations],
        "warnings": [_finding_json(finding) for finding in verdict.warnings],
        "cycle_time": verdict.cycle_time,
        "sets": verdict.sets,
        "time_per_set": verdict.time_per_set,
        "best_cycle_time": verdict.best_cycle_time,
        "machines": machines or None,
        "robot": None if verdict.robot is None else dict(verdict.robot),
        "robots": robots or None,
        "unused": list(verdict.unused),
        "clearing_tolerance": verdict.clearing_tolerance,
        **run,
    }


def _run_json(verdict: Verdict, run: Run) -> dict[str, object]:
    return {
        **dict(run),
        "throughput": run.throughput,
        "parts_per_hour": per_hour(run.throughput, verdict.cell),
        "losses": [dict(loss) for loss in run.losses],
        "repeat": run.repeat and dict(run.repeat),
        "designed_throughput": run.designed_throughput,
        "designed_parts_per_hour": per_hour(run.designed_throughput, verdict.cell),
        "cycles": list(run.cycles),
        "cycle_starts": list(run.cycle_starts),
        "stops": [_stop_json(verdict, stop) for stop in run.stops],
        "slow_entries": [dict(entry) for entry in run.slow_entries],
    }


def _stop_json(verdict: Verdict, stop: Stop) -> dict[str, object]:
    clock = verdict.clock
    events = [{**e._asdict(), "clock": clock and clock.show(e.time)} for e in stop.events]
    return {**dict(stop), "events": events}


def _finding_json(finding: Finding) -> dict[str, object]:
    return {
        "rule": finding.rule,
        "move": finding.move,
        "message": finding.message,
        "line": finding.line,
    }

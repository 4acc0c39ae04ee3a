"""The thesis's experiment, with `auto` beside its heuristics: the runs, and what they add up to."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import product
from statistics import fmean
from sys import intern
from typing import NamedTuple

from celllang.analysis.compare import HEURISTICS
from celllang.analysis.design import FACTORS, cell_text, draw, level_names
from celllang.analysis.runner import Job
from celllang.analysis.runs import Outcome, Parameters, Row, Run, gain
from celllang.solvers.classic.thesis.dispatch import MOST_SETS

METHODS = (*HEURISTICS, "auto")

Group = tuple[str, str]
"""A factor and one of its levels."""
ALL: Group = ("all", "")
GROUPS = [(factor, level) for factor, levels in FACTORS.items() for level in levels] + [ALL]


class Trial(NamedTuple):
    """A method, and what the cell allows it."""

    method: str
    split: str = "none"
    max_sets: int = MOST_SETS


HEURISTIC = {method: Trial(method, split="step 1") for method in HEURISTICS}
REFERENCE = Trial("auto")  # the problem that LPT and Stage 1 try to solve
ONE_SET = Trial("auto", max_sets=1)
ONE_SET_SPLIT = Trial("auto", split="step 1", max_sets=1)

Outcomes = dict[Trial, Outcome]
"""Of one cell."""


def plan_experiment(
    combinations: Iterable[str], runs: int, methods: Sequence[str], time_limit: float, machines: int
) -> list[Job]:
    """Run r of a combination is its cell of seed r. The one-set trials use only the first."""
    jobs = []
    for levels, seed in product(combinations, range(1, runs + 1)):
        drawn = draw(levels, seed)
        plain = cell_text(drawn, machines)
        facts: Parameters = {
            "levels": levels,
            "seed": seed,
            "parts": len(drawn.times),
            "m": machines,
            "eps": drawn.eps,
            "delta": drawn.delta,
        }
        trials = [*HEURISTIC.values(), REFERENCE, *((ONE_SET, ONE_SET_SPLIT) if seed == 1 else ())]
        for method, split, sets in (trial for trial in trials if trial.method in methods):
            text = intern(f"{plain}split {split}\ncycle up to {sets} sets\n")  # one copy for four
            if method == "auto":
                run = Run(text, method, time_limit, 0, waits_for_kernels=True)
            else:  # The heuristics must finish, or their rows would depend on the computer.
                run = Run(text, method, None, 0)
            jobs.append(Job({**facts, "split": split, "max_sets": sets}, method, run))
    return jobs


class Spread(NamedTuple):
    """Of some shares, one a cell."""

    cells: int
    above_zero: int
    below_zero: int
    mean: float
    least: float
    most: float


Table = dict[Group, Spread]
Measure = Callable[[Outcomes], Fraction | None]


class Worth(NamedTuple):
    """The gain from allowing more: between the best cycles found, and as the bounds limit it."""

    found: Table
    at_least: Table
    at_most: Table


class Summary(NamedTuple):
    """A table is empty where its methods were not run."""

    cells: int
    stage1_over_lpt: Table
    stage2_over_lpt: Table  # of the improved cells alone, as in the thesis
    stage2_over_stage1: Table
    above_auto: dict[str, Table]  # by heuristic
    above_bound: dict[str, Table]
    auto_gap: Table
    sets: Worth
    splitting: Worth


def summarise(rows: Iterable[Row]) -> Summary:
    cells: dict[tuple[str, object], Outcomes] = defaultdict(dict)
    for facts, method, outcome in rows:
        trial = Trial(method, str(facts["split"]), int(facts["max_sets"]))
        cells[str(facts["levels"]), facts["seed"]][trial] = outcome

    def table(measure: Measure) -> Table:
        return _table((levels, measure(outcomes)) for (levels, _), outcomes in cells.items())

    def gains(before: Trial, after: Trial) -> Table:
        return table(lambda cell: gain(_time(cell, before), _time(cell, after)))

    def improvements(before: Trial, after: Trial) -> Table:
        return table(lambda cell: gain(_time(cell, before), _time(cell, after)) or None)

    def above_bound(trial: Trial) -> Table:
        # The reference's bound does not hold for a method that splits.
        proofs = (trial,) if trial.method.endswith("stage2") else (trial, REFERENCE)
        return table(lambda cell: gain(_time(cell, trial), _bound(cell, *proofs)))

    def worth(narrow: Trial, wide: Trial) -> Worth:
        # The narrow cell's cycles are the wide cell's too, so allowing more never loses.
        return Worth(
            table(lambda cell: _no_loss(_time(cell, narrow), _time(cell, wide))),
            table(lambda cell: _no_loss(_bound(cell, narrow), _time(cell, wide))),
            table(lambda cell: _no_loss(_time(cell, narrow), _bound(cell, wide))),
        )

    return Summary(
        cells=len(cells),
        stage1_over_lpt=gains(HEURISTIC["lpt"], HEURISTIC["stage1"]),
        stage2_over_lpt=improvements(HEURISTIC["lpt"], HEURISTIC["lpt-stage2"]),
        stage2_over_stage1=improvements(HEURISTIC["stage1"], HEURISTIC["stage2"]),
        above_auto={method: gains(trial, REFERENCE) for method, trial in HEURISTIC.items()},
        above_bound={method: above_bound(trial) for method, trial in HEURISTIC.items()},
        auto_gap=above_bound(REFERENCE),
        sets=worth(ONE_SET, REFERENCE),
        splitting=worth(ONE_SET, ONE_SET_SPLIT),
    )


def _time(cell: Outcomes, trial: Trial) -> Fraction | None:
    return cell[trial].time_per_set if trial in cell else None


def _bound(cell: Outcomes, *trials: Trial) -> Fraction | None:
    bounds = (cell[trial].lower_bound for trial in trials if trial in cell)
    return max((bound for bound in bounds if bound is not None), default=None)


def _no_loss(before: Fraction | None, after: Fraction | None) -> Fraction | None:
    share = gain(before, after)
    return None if share is None else max(share, Fraction(0))


def _table(shares: Iterable[tuple[str, Fraction | None]]) -> Table:
    grouped = defaultdict(list)
    for levels, share in shares:
        if share is not None:
            for group in (*level_names(levels).items(), ALL):
                grouped[group].append(float(share))
    return {
        group: Spread(
            cells=len(found),
            above_zero=sum(share > 0 for share in found),
            below_zero=sum(share < 0 for share in found),
            mean=fmean(found),
            least=min(found),
            most=max(found),
        )
        for group, found in grouped.items()
    }

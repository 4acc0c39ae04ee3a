"""Random orders and valid schedules for random cells."""

from fractions import Fraction
from functools import cache
from itertools import count, islice, pairwise
from random import Random

from celllang.language import parse_cell
from celllang.model.cell import INPUT, RoutePart, TimePart
from celllang.model.plan import PlannedMove
from celllang.timing.cycle import Timing, time_plan
from celllang.timing.schedules import schedule_of
from tests.support.random_cells import random_cell


def random_plan(cell, random):
    """One set in a random order, with random shares. None if it has a forbidden move."""
    types = [index for index, part in enumerate(cell.parts) for _ in range(part.count)]
    random.shuffle(types)
    plan = []
    for index in types:
        jobs = [*_jobs(cell, cell.parts[index], random), (cell.output, None, None)]
        sources = [INPUT, *(machine for machine, _, _ in jobs)]
        plan += [
            PlannedMove(index, source, *job) for source, job in zip(sources, jobs, strict=False)
        ]
    # Neighbours that share no machine can change places, round the cycle's end too.
    for _ in range(6 * len(plan)):
        at = random.randrange(len(plan))
        first, second = ({move.source, move.target} for move in (plan[at - 1], plan[at]))
        if not first & second & set(cell.machines):
            plan[at - 1], plan[at] = plan[at], plan[at - 1]
    costs = [cell.carry[move.source][move.target] for move in plan]
    costs += [cell.empty[a.target][b.source] for a, b in pairwise([*plan, plan[0]])]
    return None if None in costs else plan


def _jobs(cell, part, random):
    if isinstance(part, RoutePart):
        return [(random.choice(step).machine, None, None) for step in part.steps]
    if not isinstance(part, TimePart):
        done = {}
        for index, operation in enumerate(part.operations):
            done.setdefault(random.choice(operation.machines), []).append(index)
        return [(m, None, tuple(done[m])) for m in random.sample(sorted(done), len(done))]
    most = 1 if cell.split == "none" else len(part.machines)
    machines = random.sample(part.machines, max(random.randint(1, most), random.randint(1, most)))
    if len(machines) == 1:
        return [(machines[0], None, None)]
    step, shares = cell.split_step or Fraction(1, 3), []
    for _ in machines[1:]:
        shares.append(step * random.randint(0, (part.time - sum(shares)) // step))
    shares.insert(random.randrange(len(machines)), part.time - sum(shares))
    return [(machine, share, None) for machine, share in zip(machines, shares, strict=True)]


def planned_cells(number, **options):
    """The first `number` random cells that get a plan, as (seed, text, cell, plan)."""
    return list(islice(_planned_cells(options), number))


def _planned_cells(options):
    for seed in count():
        text, cell = _cell(seed, tuple({"max_moves": 12, **options}.items()))
        if plan := random_plan(cell, Random(seed)):
            yield seed, text, cell, plan


@cache
def _cell(seed, options):
    text = random_cell(seed, **dict(options))
    return text, parse_cell(text)


def scheduled_cells(number, **options):
    """The first `number` whose plan has a timing, as (seed, cell, schedule)."""
    timed = ((seed, cell, time_plan(cell, plan)) for seed, _, cell, plan in _planned_cells(options))
    found = ((s, cell, schedule_of(cell, t)) for s, cell, t in timed if isinstance(t, Timing))
    return list(islice(found, number))

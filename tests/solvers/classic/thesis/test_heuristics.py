from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from celllang.language import load_cell, parse_cell
from celllang.model.errors import MethodError
from celllang.solvers.classic.thesis import covers, run_lpt, run_stage1
from celllang.solvers.classic.thesis.allocation import blocked_spells, charges
from celllang.solvers.classic.thesis.rules import LeastBlocking, LongestFirst
from celllang.solvers.methods import solve
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import cell_path, line_cell
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell

EXAMPLE_2 = [97, 123, 4, 18, 20, 26]
METHODS = ("lpt", "stage1", "lpt-stage2", "stage2")


def example_2(more="split step 1"):
    return parse_cell(line_cell(EXAMPLE_2, eps=4, delta=4, more=more))


def made_on(result, machine):
    names = [move.part for move in result.schedule.moves if move.target == machine]
    return [EXAMPLE_2[int(name[1:]) - 1] for name in names]


@pytest.mark.parametrize(
    ("method", "cycle_time", "blocked", "on_m1", "on_m2"),
    [
        ("lpt", 339, [98, 52], [97, 20, 4], [123, 26, 18]),
        ("stage1", 295, [34, 28], [97, 18, 26], [4, 123, 20]),
        ("stage2", 295, [34, 28], [97, 18, 26], [4, 123, 20]),
    ],
)
def test_example_2_is_as_published(method, cycle_time, blocked, on_m1, on_m2):
    result = solve(example_2(), method)
    assert result.cycle_time == cycle_time
    assert [machine.blocked for machine in result.verdict.machines.values()] == blocked
    assert (made_on(result, "M1"), made_on(result, "M2")) == (on_m1, on_m2)
    assert 0 < result.lower_bound <= 287


@pytest.mark.parametrize("split", ["split step 1", "split any"])
def test_stage_2_on_lpt_moves_14_of_part_4_to_m1(split):
    result = solve(example_2(split), "lpt-stage2")
    shares = [(m.part, m.target, m.work) for m in result.schedule.moves if m.work is not None]
    assert (result.cycle_time, shares) == (325, [("P4", "M2", 4), ("P4", "M1", 14)])


@pytest.mark.parametrize(("step", "share"), [(4, 14), (5, 13), (7, 14), (12, 12)])
def test_either_share_may_be_the_one_on_the_step(step, share):
    # Lemma 2 allows up to 14 of the 18.
    moves = solve(example_2(f"split step {step}"), "lpt-stage2").schedule.moves
    assert [move.work for move in moves if move.source == "M2" and move.target == "M1"] == [share]


def test_lpts_blocked_time_on_m1_is_charged_as_26_28_and_44():
    ledger = Ledger(example_2(), 10)
    run_lpt(ledger)
    timing = ledger.best_of[1]
    spells = blocked_spells(ledger.cell, timing)
    charged = charges(spells[1], spells[2])
    assert sorted(charged.values()) == [26, 28, 44]
    assert timing.plan.moves[max(charged, key=charged.get)].part == 3


def algorithm_1(times, eps, delta, sets, longest_first):
    """The thesis's Algorithms 1 and 2 in its own formulas, trying every part: (machine, part)."""
    reload, now, at, finish, loads = 4 * eps + 6 * delta, 0, 0, {}, []

    def cost(part):
        own, other = now + times[part], finish[3 - machine]
        if own <= other:
            arrival = own + reload + delta
            return max(0, arrival - other), times[part] + max(0, other - arrival), part
        arrival = now + delta
        back = max(arrival, other) + reload + delta
        blocked = max(0, arrival - other) + max(0, back - own)
        return blocked, max(0, other - arrival) + max(0, own - back), part

    for _ in range(sets):
        left = list(range(len(times)))
        while left:
            if len(finish) < 2:
                machine = len(finish) + 1
                now += at * delta + 2 * eps + machine * delta
            else:
                machine = 1 if finish[1] <= finish[2] else 2
                now = max(now + abs(at - machine) * delta, finish[machine]) + reload
            if longest_first:
                part = max(left, key=times.__getitem__)
            else:
                part = 0 if 0 in left else min(left, key=cost)
            left.remove(part)
            at, finish[machine] = machine, now + times[part]
            loads.append((machine, part))
    return loads


@pytest.mark.parametrize("rule", [LongestFirst, LeastBlocking])
def test_two_machines_are_dispatched_as_in_the_thesis(rule):
    random = Random(1)
    for _ in range(150):
        longest = random.choice((10, 60, 400))
        times = [random.randint(0, longest) for _ in range(random.randint(2, 25))]
        eps, delta = random.randint(0, 5), random.randint(0, 5)
        dispatcher = rule(Ledger(parse_cell(line_cell(times, 2, eps, delta)), 10))
        loads = [load for _ in range(3) for load in dispatcher.next_set()]
        assert loads == algorithm_1(times, eps, delta, 3, rule is LongestFirst)


class TryingEveryPart(LeastBlocking):
    def select(self, machine, loaded_at):
        stock = self.stock[machine]

        def cost(part):
            others = [(t, 1, m) for m, t in self.finish.items() if m != machine]
            turns = sorted([(loaded_at + stock.duration_of[part], 0, machine), *others])
            now, at, blocked, waiting = loaded_at, machine, 0, 0
            for finish, _, served in (turn for turn in turns if self.stock[turn[2]].parts):
                now += self.empty[at][served]
                blocked, waiting = blocked + max(0, now - finish), waiting + max(0, finish - now)
                now, at = max(now, finish) + self.reload[served], served
            return blocked, waiting, part

        return min(stock.parts, key=cost)


def test_stage_1_picks_as_if_it_tried_every_part_on_any_machines():
    covered = 0
    for seed in range(120):
        text = random_cell(
            seed, max_moves=50, machines=[1, 3, 4, 6], kinds=["time"], splits=["none"], sets=False
        )
        ledger = Ledger(parse_cell(text), 10)
        quick, plain = LeastBlocking(ledger), TryingEveryPart(ledger)
        if covers(ledger.cell):
            covered += 1
            for _ in range(3):
                assert list(quick.next_set()) == list(plain.next_set()), seed
    assert covered >= 50


def test_no_heuristic_beats_the_optimum_and_stage_2_never_loses():
    seen = Counter()
    for seed in range(150):
        cell = parse_cell(random_cell(seed, kinds=["time"]))
        if not covers(cell):
            continue
        optimum = least_time_per_set(cell)
        methods = METHODS[:2] if cell.split == "none" else METHODS
        results = [solve(cell, method) for method in methods]
        assert all(r.lower_bound <= optimum <= r.time_per_set for r in results), seed
        for plain, allocated in zip(results, results[2:], strict=False):
            assert allocated.time_per_set <= plain.time_per_set
        seen[cell.split] += 1
    assert min(seen.values()) > 10


def test_stage_2_gives_valid_gains_on_other_tables():
    gains = Counter()
    for seed in range(150):
        text = random_cell(
            seed, max_moves=60, machines=[2, 3], kinds=["time"], splits=["step", "any"], sets=False
        )
        if covers(cell := parse_cell(text)):
            gain = solve(cell, "lpt").cycle_time - solve(cell, "lpt-stage2").cycle_time
            gains[len(cell.machines)] += gain > 0
    assert gains[2] and gains[3]


@pytest.mark.parametrize(
    ("cycle", "sets", "time_per_set"),
    [
        ("1 set", 1, 116),
        ("up to 8 sets", 2, 58),
        ("3 sets", 3, Fraction(232, 3)),
        ("10 sets", 10, 58),
    ],
)
def test_a_period_of_two_sets_is_closed_as_the_cell_allows(cycle, sets, time_per_set):
    # One part goes to the machines by turns, and takes each 100 + 4 eps + 6 delta.
    result = solve(parse_cell(line_cell([100], more=f"cycle {cycle}")), "lpt")
    assert result.sets == sets
    assert result.time_per_set == time_per_set


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (line_cell([5], more="part R route {\nM1 time 3\n}"), '"R" has steps'),
        (line_cell([5], more="cost empty {\nO -> I = X\n}"), "O -> I"),
        (line_cell([5], more="cost empty {\nM2 -> M1 = X\n}"), "M2 -> M1"),
        (line_cell([5], machines=1, more="wait {\nM1 -> O = 0\n}"), '"P1" has no machine'),
    ],
)
def test_a_cell_out_of_scope_is_refused_with_its_reason(text, why):
    assert not covers(parse_cell(text))
    with pytest.raises(MethodError, match=f"{why}.*use auto"):
        solve(parse_cell(text), "stage1")


def test_stage_2_needs_a_split():
    with pytest.raises(MethodError, match=r"split step 1.*use stage1"):
        solve(example_2(""), "stage2")


def test_the_thesis_own_tables_are_covered():
    assert covers(load_cell(cell_path("thesis-tables", "syntax")))


def test_a_machine_that_cannot_be_reached_is_left_out():
    cell = parse_cell(line_cell([30, 20], more="cost carry {\nI -> M2 = X\n}"))
    assert solve(cell, "lpt").cycle_time == 50 + 2 * 16


def test_nothing_is_dispatched_once_the_time_is_up():
    ledger = Ledger(example_2(), 10)
    ledger.stop()
    run_lpt(ledger)
    assert ledger.best is None


def test_short_of_time_stage_1_ends_its_set_longest_first_and_says_so(monkeypatch):
    monkeypatch.setattr("celllang.solvers.classic.thesis.dispatch.SECONDS_TO_TIME_A_PART", 1e6)
    ledger = Ledger(example_2(), 5e6)
    run_stage1(ledger)
    entries = [move.part for move in ledger.best_of[1].plan.moves if move.source == 0]
    assert entries == [0, 2, 1, 5, 4, 3]  # The first two are Stage 1's own.
    assert "longest first" in ledger.notes[0]

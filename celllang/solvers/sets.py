"""How many sets a cycle should make. Each number is solved as a cell of its own.

A cycle repeats into one of any multiple of its sets, so each starts from the best of its divisors.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import gcd, inf, lcm

from celllang.model.cell import Cell, OperationsPart, RoutePart
from celllang.model.features import Feature
from celllang.model.result import Better, Progress
from celllang.solvers import portfolio
from celllang.solvers.general.batches import mix_of, offer_batch_from
from celllang.solvers.general.bounds import raise_batch_bound
from celllang.solvers.general.rates import rate_task
from celllang.solvers.lineup import SMALL, TINY
from celllang.solvers.runtime.compiling import numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import work_alone
from celllang.solvers.variants import is_within_limits
from celllang.solvers.ways import fewest_moves
from celllang.text.names import listed
from celllang.timing.cycle import Timing

Method = Callable[[Ledger], None]

WORTHWHILE = Fraction(99, 100)  # of the time per set
SMALL_COUNTS = (1, 2, 3, 4, 5, 6, 8, 12)
MOST_TURNS = 60  # three, four and five chambers in series
# The moves of the longest cycle that is tried: in a brief look, at will, and for long runs.
BRIEF_MOVES, MANY_MOVES, MOST_MOVES = 400, 1000, 20_000
BRIEF_SECONDS = 1.5
MORE_ALWAYS_GAIN = (
    "With set-ups, more sets always gain a little. This is the fewest for which doubling them was "
    "found to gain under 1%."
)
MORE_MAY_GAIN = "With set-ups, still more sets would gain. No longer cycle was tried."


class Ladder:
    """Books for each number of sets that has been tried."""

    def __init__(self, ledger: Ledger, begin: Method) -> None:
        self.ledger, self._begin = ledger, begin
        self.moves_per_set = fewest_moves(ledger.cell) // ledger.cell.min_sets
        self.rungs: dict[int, Ledger] = {}
        self.on_progress: Callable[[Progress], None] | None = None

    def rung(self, sets: int, seconds: float = inf) -> Ledger:
        """Begun, and with the best of the shorter cycles repeated."""
        if is_new := sets not in self.rungs:
            self.rungs[sets] = self.ledger.for_other_sets(sets, self.on_progress)
        rung = self.rungs[sets]
        self.repeat_into(rung)
        if is_new:
            self._begin(rung.within(min(seconds, rung.seconds_left)))
        self.ledger.raise_rate_bound(rung.rate_bound)
        return rung

    def repeat_into(self, ledger: Ledger) -> None:
        """The best known cycle that fits, if it beats what `ledger` has."""
        for time, sets, timing in self._ranked():
            if count := next((k for k in ledger.cell.set_counts if k % sets == 0), None):
                if ledger.best is None or time < ledger.best:
                    ledger.offer(timing.plan.repeated(count // sets))
                return

    def glance(self, counts: Iterable[int], seconds: float) -> None:
        clock = self.ledger.within(seconds)
        for sets in counts:
            if not self.is_settled and clock.seconds_left:
                self.rung(sets, clock.seconds_left)

    def climb(self, counts: list[int], method: Method, seconds: float) -> None:
        """Fewest first. Each gets a share of the time, and a proof hands the rest on."""
        clock = self.ledger.within(seconds)
        for turn, sets in enumerate(counts):
            if not clock.seconds_left or (self.is_settled and sets >= (self.best_sets or 0)):
                return
            rung, best = self.rung(sets), self.best
            if best is not None and sets != self.best_sets:
                # An equal time is of use only with fewer sets.
                is_fewer = sets < (self.best_sets or 0)
                rung.ceiling = best if is_fewer else best * (1 - Fraction(1, 10**9))
            if not rung.is_over:
                method(rung.within(clock.seconds_left / min(3, len(counts) - turn)))
                self.ledger.raise_rate_bound(rung.rate_bound)
            rung.ceiling = None

    def time_of(self, sets: int) -> Fraction | None:
        return self.rung(sets).best

    def _ranked(self) -> list[tuple[Fraction, int, Timing]]:
        books = [self.ledger, *self.rungs.values()]
        found = [(t.cycle_time / k, k, t) for each in books for k, t in list(each.best_of.items())]
        return sorted(found, key=lambda entry: entry[:2])

    @property
    def best(self) -> Fraction | None:
        return next((time for time, _, _ in self._ranked()), None)

    @property
    def best_sets(self) -> int | None:
        return next((sets for _, sets, _ in self._ranked()), None)

    @property
    def is_settled(self) -> bool:
        return self.best == self.ledger.rate_bound or not self.ledger.seconds_left

    def counts(self, most_moves: int) -> list[int]:
        """Those worth a try, where machines take turns first."""
        if self.moves_per_set > most_moves:
            return [1]
        small = (sets for sets in SMALL_COUNTS if sets * self.moves_per_set <= most_moves)
        turns = (
            k for k in _turn_taking(self.ledger.cell) if k * self.moves_per_set <= 2 * most_moves
        )
        return list(dict.fromkeys([1, *turns, *small]))


def solve_any_sets(ledger: Ledger, begin: Method, method: Method) -> None:
    ladder = Ladder(ledger, begin)
    ladder.on_progress = lambda progress: ledger.announce(progress.activity, ladder.best)
    chosen = None
    try:
        if (first := ladder.rung(1)).has_no_cycle_at_all:
            ledger.rule_out(first.reasons[0])
            return
        counts = ladder.counts(MANY_MOVES)
        ladder.glance(counts, ledger.seconds_left / 4)
        if Feature.SETUPS in ledger.cell.features and (chosen := _long_runs(ladder, method)):
            method(ladder.rung(chosen))
            return
        if not ladder.is_settled:
            # One set of a large cell gets half of the time, since more sets gain it little.
            is_large = ladder.moves_per_set > SMALL
            ladder.climb([1], method, ledger.seconds_left / (2 if is_large else 5))
        pricing = rate_task(first, ladder.best)
        # Briefly first: the count that meets the bound may stand behind some that no proof settles.
        for most, share in (BRIEF_SECONDS, 0.25), (inf, 0.7):
            if not ladder.is_settled:
                work_alone(ledger.within(ledger.seconds_left / 3), pricing)
                ledger.raise_rate_bound(first.rate_bound)
            if not ladder.is_settled:
                ladder.climb(sorted(counts)[1:], method, min(most, share * ledger.seconds_left))
        if ladder.best_sets and not ladder.is_settled:
            ladder.climb([ladder.best_sets], method, ledger.seconds_left)
        if ladder.best == ledger.rate_bound:
            fewer = list(range(1, ladder.best_sets or 1))
            ladder.climb(fewer, method, min(1, ledger.seconds_left / 4))
    finally:
        if (sets := chosen or ladder.best_sets) and (rung := ladder.rungs.get(sets)):
            for timing in rung.best_of.values():
                ledger.keep(timing)
            ledger.notes += rung.notes
        elif ladder.best is None and (
            empty := [k for k, r in ladder.rungs.items() if r.bound is None]
        ):
            counted = listed(map(str, sorted(empty)))
            ledger.notes.append(f"It is proved that there is no cycle whose sets number {counted}.")


def _long_runs(ladder: Ladder, method: Method) -> int | None:
    """Where doubling the sets keeps on gaining, the fewest for which it gains under 1%."""
    cell = ladder.ledger.cell
    ladder.climb([1, 2], method, ladder.ledger.seconds_left / 10)
    clock = ladder.ledger.within(0.7 * ladder.ledger.seconds_left)

    def doubling_pays(sets: int) -> bool:
        time, longer = ladder.time_of(sets), ladder.time_of(2 * sets)
        return time is not None and longer is not None and longer <= time * WORTHWHILE

    def can_double(sets: int) -> bool:
        fits = 2 * sets * ladder.moves_per_set <= MOST_MOVES and is_within_limits(cell, 2 * sets)
        return fits and bool(clock.seconds_left) and not ladder.is_settled

    # Short cycles may all do best to change no machine over, so one idle doubling proves nothing.
    top = turn = _turn_taking(cell)[0]
    while can_double(top):
        pays, top = doubling_pays(top), 2 * top
        if not pays and _changeover_time(cell) / top < (ladder.best or 0) * (1 - WORTHWHILE):
            break
    if ladder.is_settled or ladder.best_sets != top or top == turn:
        return None
    enough = top
    while enough > turn and not doubling_pays(enough // 2):
        enough //= 2
    too_few = enough // turn // 2 * turn
    while enough < top and enough - too_few > turn and clock.seconds_left:
        middle = (too_few + enough) // turn // 2 * turn
        too_few, enough = (middle, enough) if doubling_pays(middle) else (too_few, middle)
    ladder.ledger.notes.append(MORE_ALWAYS_GAIN if enough < top else MORE_MAY_GAIN)
    return enough


def _changeover_time(cell: Cell) -> Fraction:
    """Roughly what a machine spends on going once through all types, which long runs can save."""
    longest = max(max([each.setup, *each.changeovers.values()]) for each in cell.stations)
    return longest * len(cell.mps) * (len(cell.mps) > 1)


def start_from_fewer_sets(ledger: Ledger, method: Method) -> None:
    """Short cycles are far easier to get right than the long ones that repeat them."""
    cell, ladder = ledger.cell, Ladder(ledger, portfolio.begin)
    if ledger.is_over or cell.max_sets * ladder.moves_per_set <= TINY:
        return
    counts = [
        sets
        for sets in ladder.counts(MANY_MOVES)
        if sets != cell.min_sets and any(count % sets == 0 for count in cell.set_counts)
    ]
    try:
        ladder.glance(counts, ledger.seconds_left / 4)
        shorter = sorted(sets for sets in counts if sets < cell.min_sets and not ladder.is_settled)
        ladder.climb(shorter, method, ledger.seconds_left / 3)
    finally:
        ladder.repeat_into(ledger)


def start_from_the_best_cycle(ledger: Ledger, method: Method) -> None:
    """A batch, from the cycles of its mix that are short enough to repeat in it."""
    moves = fewest_moves(ledger.cell)
    if moves <= MOST_MOVES:  # A longer one is slow to write out, so only the best should be.
        portfolio.begin(ledger)
    if ledger.is_over or moves <= TINY or not (mix := mix_of(ledger.cell)):
        return
    ladder = Ladder(ledger.beside(mix).within(ledger.seconds_left / 3), portfolio.begin)
    counts = [k for k in ladder.counts(MANY_MOVES) if 2 * k * ladder.moves_per_set <= moves]
    ladder.glance(counts, ladder.ledger.seconds_left / 4)
    if not ladder.is_settled:
        ladder.climb([1], portfolio.prove_if_tiny, ladder.ledger.seconds_left)
        clock = ladder.ledger.within(ladder.ledger.seconds_left / 2)
        work_alone(clock, rate_task(ladder.ledger, ladder.best))
    if not ladder.is_settled:
        ladder.climb(sorted(counts), method, ladder.ledger.seconds_left)
    raise_batch_bound(ledger, ladder.ledger)
    if sets := ladder.best_sets:
        offer_batch_from(ledger, ladder.rungs[sets].cell, ladder.rungs[sets].best_of[sets])


def seconds_for_a_look(ledger: Ledger) -> float:
    ladder = Ladder(ledger, portfolio.begin)
    return min(0.5, ledger.seconds_left / 20) if _other_counts(ladder) else 0


def look_for_better(ledger: Ledger, seconds: float) -> Better | None:
    """A brief look at numbers of sets that the cell does not allow. It loads no library."""
    own = ledger.best
    if ledger.has_no_cycle_at_all or (own is not None and ledger.rate_bound > own * WORTHWHILE):
        return None
    ladder = Ladder(ledger, portfolio.begin)
    counts = _other_counts(ladder)
    if not counts:
        return None
    # The likeliest are always tried, and the rest only as far as it keeps a quick solve quick.
    likeliest = [sets for sets in _turn_taking(ledger.cell) if sets in counts]
    ladder.glance(likeliest, 1)
    ladder.glance(counts[:1], 1 if Feature.WINDOWS not in ledger.cell.features else 0)
    ladder.glance(counts, max(seconds, 0.01))
    ladder.climb(sorted(ladder.rungs), portfolio.prove_if_tiny, ledger.seconds_left)
    if numba_is_loaded():
        likeliest = [*sorted(counts)[:1], *({ladder.best_sets or 0} & {*counts})]
        ladder.climb(list(dict.fromkeys(likeliest)), portfolio.run_search, seconds)
    best, sets = ladder.best, ladder.best_sets
    if best is None or sets is None or (own is not None and (not own or best > own * WORTHWHILE)):
        return None
    return Better(sets=sets, time_per_set=best)


def _other_counts(ladder: Ladder) -> list[int]:
    allowed = ladder.ledger.cell.set_counts
    return [k for k in ladder.counts(BRIEF_MOVES) if all(count % k for count in allowed)]


def _turn_taking(cell: Cell) -> list[int]:
    """The numbers of sets that parallel machines can share evenly: all of them, then each group."""
    visits: dict[tuple[int, ...], int] = {}
    for machines, count in _parallel_groups(cell):
        visits[machines] = visits.get(machines, 0) + count
    turns = {len(machines) // gcd(len(machines), count) for machines, count in visits.items()}
    widths = {len(machines) for machines in visits}
    found = dict.fromkeys([lcm(*turns), *sorted(turns), lcm(*widths), *sorted(widths), 1])
    return [sets for sets in found if sets <= MOST_TURNS]


def _parallel_groups(cell: Cell) -> Iterator[tuple[tuple[int, ...], int]]:
    for part in (part for part in cell.parts if part.count):
        if isinstance(part, RoutePart):
            groups = [tuple(sorted(choice.machine for choice in step)) for step in part.steps]
        elif isinstance(part, OperationsPart):
            groups = list({operation.machines for operation in part.operations})
        else:
            groups = [part.machines]
        yield from ((machines, part.count) for machines in groups)

"""The least load of the busiest machine, when each job goes whole to one machine."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate
from math import gcd

Job = tuple[tuple[int, int], ...]
"""Each machine that can take the job, with the time for which the job would occupy it."""

MOST_SEARCHED_JOBS, MOST_FILLED_JOBS = 14, 40
MOST_BIT_STEPS = 3 * 10**9  # of a subset sum: about 30 ms


def busiest_load(jobs: Mapping[Job, int], effort: float = 1) -> int:
    """A lower bound, exact for few jobs and on two like machines. `jobs` gives their numbers."""
    if not jobs:
        return 0
    machines = {machine for job in jobs for machine, _ in job}
    least = {job: min(time for _, time in job) for job in jobs}
    sizes = sorted((least[job] for job, count in jobs.items() for _ in range(count)), reverse=True)
    bound = max(_crowding_bounds(sizes, len(machines)))
    if len(machines) == 2 and len(sizes) * sum(sizes) <= effort * MOST_BIT_STEPS * gcd(*sizes):
        bound = max(bound, _larger_half(sizes))
        if all(len(job) == 2 and job[0][1] == job[1][1] for job in jobs):
            return bound
    if len(sizes) <= MOST_FILLED_JOBS:
        bound = _Filling(sizes, len(machines), steps=int(effort * 20_000)).least_load(bound)
    if len(sizes) > max(MOST_SEARCHED_JOBS, 2 * len(machines)):
        return bound
    largest_first = sorted(Counter(jobs).elements(), key=least.__getitem__, reverse=True)
    return _Search(largest_first, bound, steps=int(effort * 20_000)).least_load()


def _crowding_bounds(sizes: list[int], machines: int) -> Iterator[int]:
    """Of the n largest jobs, the j fullest machines hold at least their even share by number.

    So they hold at least the sum of that many of the smallest, and one holds a j-th of it,
    rounded up to a multiple of the sizes' common divisor. `sizes` fall.
    """
    grain = gcd(*sizes) or 1
    sums = [0, *accumulate(sizes)]
    for n in {*range(1, len(sizes), machines), len(sizes)}:
        each, over = divmod(n, machines)
        for j in {1, over or 1, machines}:
            held = sums[n] - sums[n - j * each - min(j, over)]
            yield -(-held // (j * grain)) * grain


def _larger_half(sizes: list[int]) -> int:
    """The larger side of the most even split in two, by a subset sum on the bits of one number."""
    grain = gcd(*sizes) or 1
    total = sum(sizes) // grain
    sums = 1
    for size in reversed(sizes):
        sums |= sums << size // grain
    smaller = (sums & (2 << total // 2) - 1).bit_length() - 1
    return (total - smaller) * grain


class _Filling:
    """Fills one machine after another, each beginning with the longest job left. `sizes` fall.

    What a machine leaves unused comes out of the slack of all, so a tight load has few fillings.
    """

    def __init__(self, sizes: list[int], machines: int, steps: int) -> None:
        self.sizes, self.machines, self.steps = sizes, machines, steps

    def least_load(self, bound: int) -> int:
        """From `bound` up, as far as lower loads are proved too small."""
        rise, too_small = 1, bound - 1
        while rise and self.steps > 0:
            load = too_small + rise
            if self._fits(self.sizes, load, self.machines * load - sum(self.sizes)):
                rise //= 2
            else:
                too_small, rise = load, 2 * rise
        return too_small + 1

    def _fits(self, left: list[int], load: int, slack: int) -> bool:
        """False is a proof. True may only mean that the steps ran out."""

        def fill(first: int, room: int, passed: list[int]) -> bool:
            self.steps -= 1
            for at in range(first, len(left)):
                if left[at] > room or (at > first and left[at] == left[at - 1]):
                    continue
                if self.steps <= 0 or fill(at + 1, room - left[at], passed + left[first:at]):
                    return True
            return room <= slack and self._fits(passed + left[first:], load, slack - room)

        return not left or (left[0] <= load and slack >= 0 and fill(1, load - left[0], []))


class _Search:
    """Branch and bound over the jobs' machines, which proves nothing if it runs out of steps."""

    def __init__(self, jobs: list[Job], bound: int, steps: int) -> None:
        self.jobs, self.bound, self.steps = jobs, bound, steps
        times = [dict(job) for job in jobs]
        self.loads = {machine: 0 for job in times for machine in job}
        columns = {machine: tuple(job.get(machine) for job in times) for machine in self.loads}
        self.kind = {machine: list(columns.values()).index(c) for machine, c in columns.items()}
        self.best = sum(max(job.values()) for job in times) + 1

    def least_load(self) -> int:
        self._place(0)
        return self.best if self.steps > 0 else self.bound

    def _place(self, index: int) -> None:
        loads = self.loads
        if index == len(self.jobs):
            self.best = max(loads.values())
            return
        tried = set()
        for load, machine in sorted((loads[at] + time, at) for at, time in self.jobs[index]):
            if self.best <= max(self.bound, load, *loads.values()) or self.steps <= 0:
                return
            if (self.kind[machine], load) not in tried:
                tried.add((self.kind[machine], load))
                self.steps -= 1
                before, loads[machine] = loads[machine], load
                self._place(index + 1)
                loads[machine] = before

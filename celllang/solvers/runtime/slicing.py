"""Shares the cores among tasks that work in short slices, in proportion to their weights."""

import threading
import time
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from celllang.solvers.runtime.ledger import Ledger

Task = Generator[bool, None, None]
"""Does a slice of work each time that it is asked. It yields False when it has to wait."""

NAP_SECONDS = 0.05
# A longer slice went on loading a library or on waiting for a busy computer. Charging the task for
# all of it would keep that task from ever running again.
LONGEST_CHARGE = 0.1


@dataclass
class _Member:
    task: Task
    weight: float
    spent: float = 0.0  # seconds, over the weight
    is_working: bool = True
    asleep_until: float = 0.0


def work_alone(ledger: Ledger, task: Task) -> None:
    """On this thread, until the time is up. The task can be taken up again."""
    for _ in task:
        if not ledger.seconds_left:
            return


def work_together(ledger: Ledger, tasks: Iterable[tuple[Task, float]]) -> None:
    """Until the tasks end or the ledger is over. Earlier tasks start first."""
    members = [_Member(task, weight) for task, weight in tasks]
    idle = list(members)
    change = threading.Condition()
    # An interrupt inside `submit` leaves a worker that nothing waits for. It must find no work.
    may_begin = threading.Event()

    def take() -> _Member | None:
        with change:
            while not ledger.is_over and members:
                if awake := [each for each in idle if each.asleep_until <= time.monotonic()]:
                    member = min(awake, key=lambda each: each.spent)
                    idle.remove(member)
                    return member
                change.wait(NAP_SECONDS / 5)
        return None

    def work() -> None:
        may_begin.wait()
        try:
            while member := take():
                began = time.monotonic()
                worked = next(member.task, None)
                with change:
                    member.spent += min(time.monotonic() - began, LONGEST_CHARGE) / member.weight
                    member.is_working = bool(worked)
                    if worked is False:
                        member.asleep_until = time.monotonic() + NAP_SECONDS
                        # Waiting earns no credit that would starve the others afterwards.
                        working = (each.spent for each in members if each.is_working)
                        member.spent = max(member.spent, min(working, default=0))
                    if worked is None:
                        members.remove(member)
                    else:
                        idle.append(member)
                    change.notify_all()
        except BaseException:
            ledger.stop()
            raise

    pool = ThreadPoolExecutor(ledger.threads)
    workers = []
    try:
        for _ in range(min(ledger.threads, len(members))):
            workers.append(pool.submit(work))
        may_begin.set()
        _wait_for(workers)
    except KeyboardInterrupt:
        ledger.stop()
        raise
    finally:
        may_begin.set()
        _wait_for(workers)
        pool.shutdown()
        for member in members:
            member.task.close()  # It may still hold a plan to offer.
    for worker in workers:
        worker.result()


def _wait_for(workers: list[Future[None]]) -> None:
    """Not `Thread.join`: an interrupted one takes a live thread for stopped. And in short spells,
    since Windows cannot interrupt a wait that has no limit."""
    while wait(workers, NAP_SECONDS).not_done:
        pass

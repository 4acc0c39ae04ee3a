"""Shares the cores among tasks that work in short slices, in proportion to their weights."""

import threading
import time
from collections.abc import Generator, Iterable
from dataclasses import dataclass

from celllang.solvers.runtime.ledger import Ledger

Task = Generator[bool, None, None]
"""Does a slice of work each time that it is asked. It yields False when it has to wait."""

NAP_SECONDS = 0.05


@dataclass
class _Member:
    task: Task
    weight: float
    spent: float = 0.0  # seconds, over the weight
    asleep_until: float = 0.0


def work_together(ledger: Ledger, tasks: Iterable[tuple[Task, float]]) -> None:
    """Until the tasks end or the ledger is over. Earlier tasks start first."""
    members = [_Member(task, weight) for task, weight in tasks]
    idle = list(members)
    failures: list[BaseException] = []
    change = threading.Condition()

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
        try:
            while member := take():
                began = time.monotonic()
                worked = next(member.task, None)
                with change:
                    member.spent += (time.monotonic() - began) / member.weight
                    if worked is False:
                        member.asleep_until = time.monotonic() + NAP_SECONDS
                        # Waiting earns no credit that would starve the others afterwards.
                        member.spent = max(each.spent for each in members)
                    if worked is None:
                        members.remove(member)
                    else:
                        idle.append(member)
                    change.notify_all()
        except BaseException as failure:
            failures.append(failure)
            ledger.stop()

    threads = [threading.Thread(target=work) for _ in range(min(ledger.threads, len(members)))]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    except KeyboardInterrupt:
        ledger.stop()
        raise
    finally:
        _wind_up(threads, members)
    if failures:
        raise failures[0]


def _wind_up(threads: list[threading.Thread], members: list[_Member]) -> None:
    for thread in threads:
        if thread.ident:
            thread.join()
    for member in members:
        member.task.close()  # It may still hold a plan to offer.

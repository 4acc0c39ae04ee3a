"""Running SCIP so that it can be watched and stopped."""

import threading
from collections.abc import Callable, Iterable
from queue import SimpleQueue

from pyscipopt import Eventhdlr, Model, Variable
from pyscipopt.scip import PY_SCIP_EVENTTYPE as EVENT
from pyscipopt.scip import Event, Solution

_POLL = 0.05
_GRACE = 1.0  # seconds that SCIP gets to stop; it cannot be interrupted inside an LP


def values_in(
    model: Model, solution: Solution | None, variables: Iterable[Variable]
) -> dict[str, float]:
    return {x.name: value for x in variables if (value := model.getSolVal(solution, x))}


class Watcher(Eventhdlr):
    """Notes SCIP's solutions and bound on its own thread, for another thread to act on."""

    _EVENTS = (EVENT.BESTSOLFOUND, EVENT.NODESOLVED, EVENT.LPEVENT)

    def __init__(self, model: Model, decisions: list[Variable]) -> None:
        self.solutions: SimpleQueue[dict[str, float]] = SimpleQueue()
        self.bound = 0.0
        self._decisions = decisions
        model.includeEventhdlr(self, "watcher", "reports solutions and bounds")

    def eventinit(self) -> None:
        for kind in self._EVENTS:
            self.model.catchEvent(kind, self)

    def eventexec(self, event: Event) -> None:
        if event.getType() == EVENT.BESTSOLFOUND:
            self.solutions.put(values_in(self.model, self.model.getBestSol(), self._decisions))
        elif not self.model.isInfinity(abs(bound := self.model.getDualbound())):
            self.bound = bound


def optimize(model: Model, seconds: float, carry_on: Callable[[], bool]) -> str:
    """Solve until `carry_on`, which is called often, says no or raises. Gives SCIP's status.

    The status is `error` if SCIP failed, and `running` if it is yet to stop; the model must then
    be left alone.
    """
    # SCIP's own Ctrl-C handler prints to standard output, and it refuses an infinite limit.
    model.setParam("misc/catchctrlc", False)
    model.setParam("limits/time", min(seconds, model.infinity()))
    status, ended = "running", threading.Event()

    def solve() -> None:
        nonlocal status
        try:
            model.optimizeNogil()
            status = model.getStatus()
        except Exception:  # PySCIPOpt raises nothing narrower, even for numerical trouble
            status = "error"
        finally:
            ended.set()

    threading.Thread(target=solve, daemon=True).start()
    try:
        while not ended.wait(_POLL) and carry_on():
            pass
    finally:
        # Asked again and again, since SCIP forgets an interrupt that comes before it has begun.
        for _ in range(round(_GRACE / _POLL)):
            if not ended.is_set():
                model.interruptSolve()
                ended.wait(_POLL)
    return status

"""A process a core.

The standard pools fail every pending run when one process dies, and cannot stop a run in progress.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait

from celllang.analysis.runs import Outcome, Run, perform

ATTEMPTS = 3
_MOST_ON_WINDOWS = 60  # It cannot wait on more than 63 handles at once.
_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def run_locally(runs: Mapping[str, Run], processes: int) -> Generator[tuple[str, Outcome]]:
    """Outcomes by key, as they arrive. Closing the generator ends the processes."""
    if sys.platform == "win32":
        processes = min(processes, _MOST_ON_WINDOWS)
    waiting = deque(runs)
    losses: Counter[str] = Counter()
    idle: list[_Worker] = []
    busy: dict[object, tuple[_Worker, str]] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < processes:
                worker, key = idle.pop() if idle else _Worker(), waiting.popleft()
                busy[worker.pipe] = worker, key
                with suppress(OSError):  # a dead worker shows when its answer is read
                    worker.pipe.send(runs[key])
            for pipe in wait([worker.pipe for worker, _ in busy.values()]):
                worker, key = busy.pop(pipe)
                try:
                    outcome = worker.pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    worker.stop()
                    losses[key] += 1
                    if losses[key] < ATTEMPTS:
                        waiting.appendleft(key)
                        continue
                    reason = f"its process died {ATTEMPTS} times (exit {worker.process.exitcode})"
                    outcome = Outcome(status="error", reason=reason)
                yield key, outcome
    finally:
        for worker in (*idle, *(worker for worker, _ in busy.values())):
            worker.stop()


class _Worker:
    def __init__(self) -> None:
        # Forking is unsafe once the progress display has started its thread.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _interrupts_ignored():
            self.process.start()
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A child inherits this, so Ctrl-C brings no traceback from one that is still importing."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not inherit it
    os.environ.update(dict.fromkeys(_THREAD_POOLS, "1"))
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(perform(pipe.recv()))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

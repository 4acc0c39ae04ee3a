"""What a solve needs to know of the computer: its cores, and Ctrl-C."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import ceil
from pathlib import Path


def available_cores(cgroups: Path = Path("/sys/fs/cgroup")) -> int:
    """Those that this process may use, within a container's quota."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # No quota is written as "max", or as -1.
            quota, period = map(int, " ".join((cgroups / f).read_text() for f in files).split())
            if quota > 0 and period > 0:
                cores = min(cores, ceil(quota / period))
    return cores


@contextmanager
def interrupts_noted(note: Callable[[], None]) -> Iterator[None]:
    """A first Ctrl-C calls `note`, and only a second raises KeyboardInterrupt.

    An exception at an arbitrary line could leave an import or a lock half done, or strike while
    the result is being checked. A program's own handler is left in place.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        note()

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)

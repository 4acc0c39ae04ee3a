"""Kernels: plain functions over rows of whole numbers, which numba compiles when it pays.

Compiling takes longer than many a time limit. So it happens once, in a process of its own that
fills numba's cache, while the solve goes on with what it has.
"""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from celllang.solvers.runtime.kernel_cache import CacheEntry, entry_name

Row = list[int]
Table = list[Row]
"""Lists when a kernel is interpreted, and int64 arrays when it is compiled."""

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

COMPILING = "compiling (once only)"

_unregistered: list[Callable[..., Any]] = []
_compilers: dict[Callable[..., Any], subprocess.Popen[bytes]] = {}
_loaded: dict[Callable[..., Any], Any] = {}
_lock = threading.Lock()


def kernel(function: Kernel) -> Kernel:
    """Mark a function that compiled code may call. It must allocate nothing."""
    _unregistered.append(function)
    return function


def zeros(*shape: int) -> Any:
    if len(shape) == 1:
        return [0] * shape[0]
    return [zeros(*shape[1:]) for _ in range(shape[0])]


def zero_array(*shape: int) -> Any:
    import numpy as np

    return np.zeros(shape, np.int64)


def as_arrays(rows: Any) -> Any:
    """A named tuple with each of its lists as an array."""
    import numpy as np

    return type(rows)(*(np.array(row, np.int64) if type(row) is list else row for row in rows))


def numba_is_loaded() -> bool:
    return "numba" in sys.modules


def is_loaded(function: Callable[..., Any]) -> bool:
    return function in _loaded


def is_compiling(function: Callable[..., Any] | None = None) -> bool:
    """Whether `function`, or else any kernel, is being compiled."""
    return any(
        compiler.poll() is None and function in (None, each)
        for each, compiler in list(_compilers.items())
    )


def compiled(function: Kernel, *arguments: object) -> Kernel | None:
    """`function` compiled for such arguments, or None while that is still under way."""
    with _lock:
        if function not in _loaded and not is_compiling(function):
            import numba

            if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
                _loaded[function] = _interpreted(function)
                return cast("Kernel", _loaded[function])
            signature = (numba.typeof(arguments),)
            dispatcher, entry = _dispatcher(function, signature)
            if entry is None or entry.is_whole():
                dispatcher.compile(signature)  # From the cache, where there can be one.
            elif function in _compilers:
                _compile(function, signature)  # Its own process failed, and this shows why.
                dispatcher.compile(signature)
            else:
                _compilers[function] = _start_compiler(function, signature)
                return None
            _loaded[function] = dispatcher
        return cast("Kernel | None", _loaded.get(function))


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    import numpy as np

    def entry(*arguments: object) -> object:
        with np.errstate(over="ignore"):  # Hashes wrap round, as they do when compiled.
            return function(*arguments)

    return entry


def _dispatcher(function: Callable[..., Any], signature: object) -> tuple[Any, CacheEntry | None]:
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        # Passing every array to every call, and counting references, would cost more than the
        # work. numba has no public switch for the counting.
        options = {"forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}
        register_jitable(**options, error_model="numpy")(_unregistered.pop())

    def entry(*arguments: object) -> object:
        return function(*arguments)

    # numba notices edits to the entry's file alone, so the name has to tell versions apart.
    name = entry.__qualname__ = entry_name(function, signature, Path(__file__))
    try:
        dispatcher: Any = numba.njit(entry, nogil=True, cache=True)
    except RuntimeError:  # No folder for the cache is writable.
        return numba.njit(entry, nogil=True), None
    return dispatcher, CacheEntry(Path(dispatcher.stats.cache_path), name)


def _start_compiler(function: Callable[..., Any], signature: object) -> subprocess.Popen[bytes]:
    """It outlives a short solve, so that the next one finds the cache filled."""
    script = (
        "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
        f"from {__name__} import _compile; _compile(*pickle.load(sys.stdin.buffer))"
    )
    compiler = subprocess.Popen(
        [sys.executable, "-P", "-c", script],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    assert compiler.stdin
    with compiler.stdin as pipe:
        pipe.write(pickle.dumps(sys.path) + pickle.dumps((function, signature)))
    return compiler


def _compile(function: Callable[..., Any], signature: object) -> None:
    """Where several solves start at once, one compiles and the others find its result."""
    from filelock import FileLock

    dispatcher, entry = _dispatcher(function, signature)
    assert entry
    with FileLock(entry.folder / f"{entry.name}.lock"):
        if not entry.is_whole():
            entry.remove()
            dispatcher.compile(signature)
            entry.seal()

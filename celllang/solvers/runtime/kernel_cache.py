"""Knows whether numba's cache holds a kernel, whole, without asking numba to load it.

numba would compile on a miss, for longer than many a time limit, and fails on a file that a
power cut left empty or short. So each entry has a seal: the digest of its files.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple


class CacheEntry(NamedTuple):
    folder: Path
    name: str

    def is_whole(self) -> bool:
        with suppress(OSError):
            return self._seal.read_bytes() == self._digest()
        return False

    def seal(self) -> None:
        self._seal.write_bytes(self._digest())

    def remove(self) -> None:
        for path in (self._seal, *self._files):
            path.unlink(missing_ok=True)

    @property
    def _seal(self) -> Path:
        return self.folder / f"{self.name}.seal"

    @property
    def _files(self) -> list[Path]:
        return sorted(self.folder.glob(f"*{self.name}*.nb[ic]"))

    def _digest(self) -> bytes:
        return sha256(b"".join(path.read_bytes() for path in self._files)).digest()


def entry_name(function: Callable[..., Any], signature: object, entry_file: Path) -> str:
    """Differs with all that makes the machine code differ, or makes numba compile it again."""
    import numba
    from llvmlite import binding  # type: ignore[import-untyped]

    assert isinstance(function, FunctionType)
    stamp = entry_file.stat()
    facts = (
        list(_ingredients(function, set())),
        repr(signature),
        (stamp.st_mtime, stamp.st_size, sys.version, numba.__version__),
        (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()),
        sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_")),
    )
    return f"{function.__name__}_{sha256(ascii(facts).encode()).hexdigest()[:16]}"


def _ingredients(function: FunctionType, seen: set[FunctionType]) -> Iterator[object]:
    """Its code, and the constants, record types and kernels that it names, wherever they are."""
    seen.add(function)
    yield function.__defaults__
    names: list[str] = []
    blocks = [function.__code__]
    for code in blocks:
        blocks += [each for each in code.co_consts if isinstance(each, CodeType)]
        names += code.co_names
        yield code.co_code, [each for each in code.co_consts if not isinstance(each, CodeType)]
    yield names
    scopes = [function.__globals__]
    for scope in scopes:
        for value in (scope[name] for name in names if name in scope):
            if isinstance(value, FunctionType) and value not in seen:
                yield from _ingredients(value, seen)
            elif isinstance(value, ModuleType) and value.__name__.startswith("celllang."):
                scopes += [] if any(vars(value) is each for each in scopes) else [vars(value)]
            elif isinstance(value, int | float | tuple):
                yield value
            elif isinstance(value, type):
                yield getattr(value, "_fields", None)

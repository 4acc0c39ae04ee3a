"""Reading files within a limit, and writing them whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

from celllang.model.errors import InputError
from celllang.text.decoding import decode

FilePath = str | os.PathLike[str]


def file_name(path: FilePath) -> str:
    """What messages call the file."""
    return "<stdin>" if path == "-" else os.fspath(path)


def read_text(path: FilePath, limit: int, error: type[InputError] = InputError) -> str:
    """The decoded text with `\\n` line ends. `-` is standard input."""
    return decode(read_bytes(path, limit, error), file_name(path), error)


def read_bytes(path: FilePath, limit: int, error: type[InputError] = InputError) -> bytes:
    try:
        if path == "-":
            data = _standard_input(limit + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as fault:
        raise error.saying(f"cannot read the file: {_cause(fault)}", file_name(path)) from None
    if len(data) > limit:
        raise error.saying(f"the file is over the limit of {limit / 1e6:g} MB", file_name(path))
    return data


def write_file(path: FilePath, content: str | bytes) -> None:
    """Replace the file in one step. Text is written as UTF-8."""
    refuse_overwrite(path, ())
    data = content.encode(errors="replace") if isinstance(content, str) else content
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe is written to, not replaced
        else:
            _replace(Path(os.path.realpath(target)), data)
    except (OSError, ValueError) as fault:
        raise InputError.saying(f"cannot write the file: {_cause(fault)}", str(path)) from None


def refuse_overwrite(path: FilePath, inputs: Iterable[FilePath]) -> None:
    """Raise if `path` is one of `inputs` by any name, or `-`. Call it before any long work."""
    if path == "-":
        raise InputError.saying('this output needs the name of a file, not "-"')
    if any(_same_file(path, source) for source in inputs):
        message = "this file is an input and would be overwritten; name another for the output"
        raise InputError.saying(message, str(path))


def _same_file(path: FilePath, source: FilePath) -> bool:
    try:
        read = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
        return stat.S_ISREG(read.st_mode) and os.path.samestat(read, Path(path).stat())
    except (OSError, ValueError, AttributeError):
        return False


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = target.with_name(f".celllang-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _standard_input(size: int) -> bytes:
    if sys.stdin is None:
        raise OSError("standard input is closed")
    if hasattr(sys.stdin, "buffer"):
        return sys.stdin.buffer.read(size)
    return sys.stdin.read(size).encode()  # a notebook's input holds text


def _cause(fault: OSError | ValueError) -> str:
    cause = getattr(fault, "strerror", None) or str(fault)
    return cause[:1].lower() + cause[1:]

"""What a user says about a plant's file: its headers, its words, its clock."""

import shlex
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self
from zoneinfo import ZoneInfo, available_timezones

from celllang.model.base import Frozen
from celllang.model.errors import InputError
from celllang.model.limits import MAX_CELL_BYTES
from celllang.text.files import FilePath, file_name, read_text
from celllang.text.names import name_key, quoted, unknown

Pairs = Mapping[str, str] | Iterable[str] | str
"""A mapping, or texts such as `time=t_stamp`."""

_NAMES = ("tolerance", "column", "alias", "ignore", "timezone")


class ReadOptions(Frozen):
    tolerance: str | None = None  # a number in the cell's unit, or with a unit of its own
    columns: tuple[tuple[str, str], ...] = ()  # a field and its header; the last for a field holds
    aliases: tuple[tuple[str, str], ...] = ()  # their word and ours
    ignored: tuple[str, ...] = ()  # actions
    timezone: str | None = None

    @classmethod
    def of(
        cls,
        *,
        tolerance: object = None,
        column: Pairs = (),
        alias: Pairs = (),
        ignore: Iterable[str] | str = (),
        timezone: str | None = None,
        profile: FilePath | None = None,
    ) -> Self:
        """The options by their own names, on top of those in `profile`. Raises InputError."""
        base = cls() if profile is None else cls._from_profile(profile)
        return cls(
            tolerance=base.tolerance if tolerance is None else _word("tolerance", tolerance),
            columns=(*base.columns, *_pairs("column", "FIELD=HEADER", column)),
            aliases=(*base.aliases, *_pairs("alias", "THEIRS=OURS", alias)),
            ignored=(*base.ignored, *_words("ignore", ignore)),
            timezone=base.timezone if timezone is None else _zone(_word("timezone", timezone)),
        )

    @classmethod
    def _from_profile(cls, path: FilePath) -> Self:
        text = read_text(path, MAX_CELL_BYTES)
        try:
            given = tomllib.loads(text)
            for name in (name for name in given if name not in _NAMES):
                raise InputError.saying(unknown("option", name, _NAMES))
            return cls.of(**given)
        except InputError as error:
            raise InputError.saying(str(error), file_name(path)) from None
        except (ValueError, RecursionError) as error:
            raise InputError.saying(f"this is not valid TOML: {error}", file_name(path)) from None


def option(name: str, value: str) -> str:
    """An option as it is typed, for a refusal that it would mend."""
    return f"--{name} {shlex.quote(quoted(value)[1:-1])}"


def _word(name: str, value: object) -> str:
    if isinstance(value, bool | list | tuple | Mapping) or not (word := str(value).strip()):
        raise InputError.saying(f"{name} takes a word or a number, not {value!r:.60}")
    return word


def _words(name: str, given: object) -> list[str]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return [_word(name, each) for each in (given if is_several else [given])]  # type: ignore[attr-defined]


def _pairs(name: str, shape: str, given: Pairs) -> Iterator[tuple[str, str]]:
    if isinstance(given, Mapping):
        yield from _entries(name, given)
        return
    for text in _words(name, given):
        # The plant's side is the one that may hold a `=`.
        left, _, right = text.rpartition("=") if name == "alias" else text.partition("=")
        if not (left.strip() and right.strip()):
            raise InputError.saying(f"{name} takes {shape}, not {quoted(text)}")
        yield left.strip(), right.strip()


def _entries(name: str, table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):  # TOML takes a bare tag such as L4.OP10 for two keys
            yield from _entries(name, value, f"{above}{key}.")
        else:
            yield f"{above}{key}", _word(name, value)


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = sorted(available_timezones())
    wanted = name_key(name).replace(" ", "_")
    for zone in zones:
        if wanted in (zone.lower(), zone.lower().rpartition("/")[2]):
            return zone
    advice = "" if zones else "; this system lists no zones, so install the package tzdata"
    raise InputError.saying(unknown("time zone", name, zones) + advice)

"""Which rows of a log are picks, which are places, and which are about something else."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from enum import IntEnum, auto
from functools import lru_cache
from itertools import compress

from celllang.formats.options import option
from celllang.formats.reading import Reading
from celllang.model.errors import Diagnostic
from celllang.text.headers import heading, words_of
from celllang.text.names import closest, listed, name_key, quoted, unknown
from celllang.text.tables import Table

_PICKS = (
    *("pick", "picked", "picks", "picking", "pickup", "pickedup", "pickstart"),
    *("get", "take", "grab", "grip", "unload", "unloaded"),
)
_PLACES = (
    *("place", "placed", "places", "placing", "placeend", "put", "putdown"),
    *("drop", "dropoff", "release", "load", "loaded"),
)
IS_PICK = dict.fromkeys(_PICKS, True) | dict.fromkeys(_PLACES, False)
_STARTS = ("start", "started", "starts", "begin", "begins", "began", "running", "active")
_ENDS = ("complete", "completed", "end", "ended", "ends", "done", "finish", "finished", "stop")
_IS_START = dict.fromkeys(_STARTS, True) | dict.fromkeys(_ENDS, False)
ACTION_WORDS = (
    *IS_PICK,
    *(f"{verb} {phase}" for verb in ("pick", "place") for phase in ("start", "complete", "end")),
    *("start", "complete"),
)
"""What an alias may stand for."""
_STEMS = ("pick", "place", "load", "unload")
# An action that opens with one of these is no pick, even if it goes on "... for pick".
_OTHERS = ("move", "travel", "wait", "idle", "home", "alarm", "info", "warning")
_VERBS = ("pick", "place")


class Role(IntEnum):
    PICK = auto()
    PLACE = auto()
    OTHER = auto()
    IGNORED = auto()  # at the user's word
    INNER = auto()  # the end of a pick or the start of a place, which lie inside a move


def roles(reading: Reading, table: Table) -> list[Role]:
    """Of each row. What may be a pick or a place, and is not plainly one, is an error."""
    actions = table.column("action")
    rows: Sequence[str | tuple[str, str]] = actions
    if "lifecycle" in table.columns:
        rows = list(zip(actions, table.column("lifecycle"), strict=True))
    firsts, at = {}, 0
    for row in dict.fromkeys(rows):
        firsts[row] = at = rows.index(row, at)
    aliases = reading.aliases(lambda word: word if word in ACTION_WORDS else None)
    role = {row: Role.IGNORED for row, at in firsts.items() if _is_ignored(reading, actions[at])}
    spelt = {
        row: [
            aliases.get(name_key(text[:1000]), text)
            for text in ((row, "") if isinstance(row, str) else row)
        ]
        for row in firsts
        if row not in role
    }
    phases = {row: _phase(*texts) for row, texts in spelt.items()}
    seen = set(phases.values())
    for row, (action, lifecycle) in spelt.items():
        is_pick, is_start = phases[row]
        if is_pick is None:
            continue
        own = Role.PICK if is_pick else Role.PLACE
        if {(is_pick, True), (is_pick, False)} <= seen and (is_start is not None or lifecycle):
            role[row] = (
                Role.OTHER if is_start is None else own if is_start == is_pick else Role.INNER
            )
        elif heading(action).key in IS_PICK or (
            is_start == is_pick and (is_pick, None) not in seen
        ):
            role[row] = own
    suspects: set[str] = set()
    if not {Role.PICK, Role.PLACE} <= set(role.values()):
        # Then any event at a station may be the missing kind.
        suspects.update(compress(actions, table.column("station")))
    for row, at in firsts.items():
        if row not in role:
            _check_other(reading, actions[at], actions[at] in suspects, table.lines[at])
            role[row] = Role.OTHER
    return list(map(role.__getitem__, rows))


def skipped_rows(table: Table) -> tuple[Diagnostic, ...]:
    """The warning about these rows, if there are any."""
    if not table.lines:
        return ()
    actions = Counter(table.column("action")).most_common()
    tally = listed((f"{count:,} {quoted(action)}" for action, count in actions), "and")
    message = f"rows that are neither a pick nor a place were skipped: {tally}"
    line = table.lines[0]
    return (Diagnostic(message=message, file=table.file, line=line, warning="skipped-rows"),)


def _is_ignored(reading: Reading, action: str) -> bool:
    key = name_key(action[:1000]) if reading.options.ignored else ""
    return any(_pattern(text).fullmatch(key) for text in reading.options.ignored)


@lru_cache(maxsize=1024)
def _pattern(text: str) -> re.Pattern[str]:
    """A `*` stands for any text. Each piece is taken at its first place, so nothing is retried."""
    first, *later = map(re.escape, name_key(text).split("*"))
    middle = "".join(f"(?>.*?{piece})" for piece in later[:-1])
    return re.compile(f"{first}{middle}.*{later[-1]}" if later else first)


def _phase(action: str, lifecycle: str) -> tuple[bool | None, bool | None]:
    """Whether it is a pick, and whether it is the start of one, as far as the row says."""
    words = words_of(action[:200]) or [""]
    for phase, verb in ((words[-1], words[:-1]), (words[0], words[1:])):
        if phase in _IS_START and "".join(verb) in IS_PICK:
            return IS_PICK["".join(verb)], _IS_START[phase]
    return IS_PICK.get(heading(action).key), _IS_START.get(heading(lifecycle).key)


def _check_other(reading: Reading, text: str, is_suspect: bool, line: int) -> None:
    key, words = heading(text).key, words_of(text[:200])
    if not text:
        reading.fail('this event has no "action"', line)
    elif key in _OTHERS or (words and words[0] in _OTHERS):
        return
    elif is_suspect or len(key) < 3 or any(map(_looks_alike, (key, *words))):
        message = unknown("action", text, _VERBS)
        alias = option("alias", f"{text[:40]}={closest(text, _VERBS) or 'ACTION'}")
        advice = f"map it, add {alias}; to skip it, {option('ignore', text)}"
        if _phase(text, "") == (True, False):
            advice += ". A pick is timed from its start, so with its end each carry looks shorter"
        reading.fail(f"{message}{' To' if message.endswith('?') else '; to'} {advice}", line)


@lru_cache(maxsize=4096)
def _looks_alike(word: str) -> bool:
    if word in IS_PICK or word.startswith(_STEMS) or word.endswith("pick"):
        return True
    # Three letters in four must agree. A shorter word, such as PLC, needs more.
    return bool(get_close_matches(word, _STEMS, n=1, cutoff=0.75 if len(word) > 3 else 0.8))

"""Which rows of a log are picks, which are places, and which are about something else."""

from collections import Counter
from difflib import get_close_matches
from functools import lru_cache
from itertools import compress

from celllang.formats.reading import Reading
from celllang.model.errors import Diagnostic
from celllang.text.headers import heading, words_of
from celllang.text.names import listed, quoted, unknown
from celllang.text.tables import Table

_PICKS = (
    *("pick", "picked", "picks", "picking", "pickup", "pickedup", "pickstart"),
    *("get", "take", "grab", "grip", "unload", "unloaded"),
)
_PLACES = (
    *("place", "placed", "places", "placing", "placeend", "put", "putdown"),
    *("drop", "dropoff", "release", "load", "loaded"),
)
_IS_PICK = dict.fromkeys(_PICKS, True) | dict.fromkeys(_PLACES, False)
_STEMS = ("pick", "place", "load", "unload")
# An action that opens with one of these is no pick, even if it goes on "... for pick".
_OTHERS = ("move", "travel", "wait", "idle", "home", "alarm", "info", "warning")


def picks_and_places(reading: Reading, table: Table) -> dict[str, bool]:
    """Whether each action is a pick or a place. One that is plainly neither is left out."""
    firsts = dict(zip(reversed(table.column("action")), reversed(table.lines), strict=True))
    keys = {text: heading(text).key for text in sorted(firsts, key=firsts.__getitem__)}
    is_pick = {text: _IS_PICK[key] for text, key in keys.items() if key in _IS_PICK}
    suspects: set[str] = set()
    if len(set(is_pick.values())) < 2:  # then any event at a station may be the missing kind
        suspects.update(compress(table.column("action"), table.column("station")))
    for text, key in keys.items():
        words = words_of(text[:200])
        if not text:
            reading.fail('this event has no "action"', firsts[text])
        elif text in is_pick or key in _OTHERS or (words and words[0] in _OTHERS):
            continue
        elif text in suspects or len(key) < 3 or any(map(_looks_alike, (key, *words))):
            reading.fail(unknown("action", text, ("pick", "place")), firsts[text])
    return is_pick


def skipped_rows(table: Table) -> tuple[Diagnostic, ...]:
    """The warning about these rows, if there are any."""
    if not table.lines:
        return ()
    actions = Counter(table.column("action")).most_common()
    tally = listed((f"{count:,} {quoted(action)}" for action, count in actions), "and")
    message = f"rows that are neither a pick nor a place were skipped: {tally}"
    line = table.lines[0]
    return (Diagnostic(message=message, file=table.file, line=line, warning="skipped-rows"),)


@lru_cache(maxsize=4096)
def _looks_alike(word: str) -> bool:
    if word in _IS_PICK or word.startswith(_STEMS) or word.endswith("pick"):
        return True
    # Three letters in four must agree. A shorter word, such as PLC, needs more.
    return bool(get_close_matches(word, _STEMS, n=1, cutoff=0.75 if len(word) > 3 else 0.8))

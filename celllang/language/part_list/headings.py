"""What a part list may call its columns."""

import re
from itertools import product

from celllang.text.headers import Layout, heading, misspells, words_of

USUAL = Layout(
    {
        "part": (
            *("part name", "part type", "parts", "name", "part id", "part no", "part number"),
            *("product", "item", "job", "type", "id"),
        ),
        "time": (
            *("processing time", "process time", "proc time", "machining time", "work time"),
            *("part time", "duration", "work", "times", "p", "cycle time"),
        ),
        "demand": (
            *(f"demand {word}" for word in ("share", "percent", "pct", "qty", "quantity", "rate")),
            *(f"demand per {time}" for time in ("set", "shift", "day", "week", "month", "year")),
            *(f"{time} demand" for time in ("daily", "weekly", "monthly", "yearly", "annual")),
            *("quantity", "qty", "count", "amount", "volume", "pieces", "pcs", "units"),
            *("share", "mix", "ratio", "percent", "percentage", "%"),
        ),
        "on": (
            *("machines", "machine", "eligible machines", "eligible"),
            *("allowed machines", "runs on"),
        ),
    },
    required=("part", "time"),
)
"""Stored lists rely on these names and on their order. Any other counts only where none does."""

_THINGS = ("part", "item", "product", "material", "article", "sku", "workpiece", "component")
_LABELS = ("", "no", "nr", "num", "number", "id", "code", "name")
_WORKS = ("", "cycle", "machine", "machining", "processing", "process", "run", "operation", "op")
_TIMES = (
    *(f"{work} time" for work in (*_WORKS, "std", "standard", "unit", "piece", "cut", "cutting")),
    *("ct", "cycle", "run", "std", "standard", "seconds", "minutes", "hours"),
)
_WITH_UNITS = [
    f"{time} {unit}"
    for time in ("", "time", "cycle time", "run time", "machining time", "std")
    for unit in ("", "s", "sec", "min", "hrs")
    if time or unit
]
_PER = [f"{per}{what}" for per in ("per ", "") for what in ("pc", "piece", "part", "unit", "100")]

WIDER = USUAL._replace(
    columns={
        **USUAL.columns,
        "part": (*USUAL.columns["part"], *map(" ".join, product(_THINGS, _LABELS)), "pn"),
        "time": (
            *USUAL.columns["time"],
            *_TIMES,
            *(f"{time} {per}" for time, per in product(_WITH_UNITS, _PER)),
        ),
    }
)
"""For a list in which the usual names find no header."""

# A heading may give a field if it has one of the first words, and no others but the second.
# So `order qty` is a demand, and `scrap qty` is not.
_WORDS = {
    "demand": (
        "demand demands qty quantity quantities volume volumes vol pieces pcs forecast usage eau"
        " share mix count percent percentage amount ordered units",
        "order orders annual yearly monthly weekly daily planned plan required req reqd total"
        " production prod sales customer open target estimated est expected net product part parts"
        " per a of to in make year yr month week wk day shift %",
    ),
    "on": (
        "machine machines center centre centers centres ctr workcenter workcentre wc resource"
        " resources station stations workstation equipment",
        "work id no number name code group list eligible allowed assigned qualified capable"
        " possible primary",
    ),
    "unit": ("unit units uom um", "of measure time cycle run process processing machining std"),
}
_CUBIC = re.compile(r"\b(?:(?:[cdm]?m|in)\^?[3³]|cc|m?l)\b", re.IGNORECASE)
_VOCABULARY = {field: (set(a.split()), set(b.split())) for field, (a, b) in _WORDS.items()}


def may_give(field: str, header: str) -> bool:
    if _CUBIC.search(header):  # `part volume (cm3)`
        return False
    return _fits(field, _words(header)) or heading(header).key in _VOCABULARY[field][0]


def is_misspelt(field: str, header: str) -> bool:
    """Whether a slip of the finger has kept the heading from giving the field."""
    if _CUBIC.search(header) or any(may_give(other, header) for other in _VOCABULARY):
        return False
    known = sorted(set.union(*_VOCABULARY[field]))
    mended = [
        w if w in known else next((k for k in known if _slips(w, k)), w) for w in _words(header)
    ]
    names = (name.replace(" ", "") for name in USUAL.columns.get(field, ()))
    return _fits(field, mended) or any(_slips(heading(header).key, name) for name in names)


def _slips(word: str, right: str) -> bool:
    has_one_wrong = len(word) == len(right) > 5 and sum(map(str.__ne__, word, right)) == 1
    return len(word) > 2 and (has_one_wrong or misspells(word, right))


def _words(header: str) -> list[str]:
    """Without a remark in brackets, or the number of a year."""
    name = header[:200].partition("(")[0].partition("[")[0]
    return [word for word in words_of(name) if not word.isdigit()]


def _fits(field: str, words: list[str]) -> bool:
    telling, others = _VOCABULARY[field]
    return not telling.isdisjoint(words) and set(words) <= telling | others

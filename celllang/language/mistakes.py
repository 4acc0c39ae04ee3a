"""Says what is wrong with a line that the grammar refuses, and what to write instead."""

from collections.abc import Iterable
from difflib import get_close_matches

from celllang.language.grammar import MismatchError, is_keyword, spellings
from celllang.language.guesses import right_line, right_words
from celllang.language.syntax import Expression, Token
from celllang.model.numbers import SECONDS
from celllang.text.names import listed, quoted

EXAMPLES = {
    "cell": 'cell "Gear line"',
    "unit": "unit s",
    "let": "let delta = 2",
    "input": "input I",
    "machine": "machine M1, M2",
    "output": "output O",
    "buffer": "buffer Shelf holds 3 after M1",
    "robot": "robot Arm grippers 2 swap 1",
    "track": "track H1, H2",
    "carriers": "carriers 10",
    "handling": "handling 1",
    "travel": "travel line 2",
    "cost": "cost carry {",
    "wait": "wait {",
    "setup": "setup M1 {",
    "part": "part A time 87",
    "parts": 'parts from "parts.csv"',
    "split": "split step 1",
    "demand": "demand A 60%, B 40%",
    "cycle": "cycle 2 sets",
}
"""A sample of each statement, by its first word."""

_OTHER_EXAMPLES = {
    "table_line": "M1 -> M2 = 5",
    "header": "| | I | M1 | O |",
    "step": "M1 time 20..30 or M2 time 25",
    "operation": "drill time 25 on M1",
    "expression": "2 eps + 1.5",
}
_DECLARATIONS = ("INPUT", "MACHINE", "OUTPUT", "BUFFER", "ROBOT")
# What to call a group of terminals, if its first is expected.
_GROUPS = {
    "an operator": ("STAR", "SLASH", "PLUS", "MINUS", "LPAR", "NAME", "STRING"),
    "a number": ("NUMBER", "CLOCK", "PLUS", "MINUS", "LPAR", "NAME", "STRING"),
    "a name": ("NAME", "STRING"),
    '"->"': ("ARROW",),
    '".."': ("DOTS",),
}


def meant_keyword(first: Token) -> str | None:
    """The statement that a line which starts so was most likely meant to be."""
    word = first.text.lower()
    return _nearest(word, EXAMPLES) or next((key for key in EXAMPLES if word.startswith(key)), None)


def describe(mismatch: MismatchError) -> tuple[Token, str]:
    """The token to mark, and the message."""
    tokens, index, start = mismatch.tokens, mismatch.index, mismatch.start
    if index == 0 and start == "statement":
        return tokens[0], _unknown_statement(tokens)
    if guess := _near_guess(mismatch):
        return guess
    example = _OTHER_EXAMPLES.get(start) or EXAMPLES.get(tokens[0].text.lower())
    if start == "table_line" and tokens[0].text == "|":
        example = "| M1 | 5 | X |"
    expectation = _expectation(mismatch) + (f", as in `{example}`" if example else "")
    if _follows_ambiguous_keyword(mismatch):
        expectation += f'; if "{tokens[index - 1].text}" is a name, quote it'
    if index == len(tokens):
        return tokens[-1], f"the line ends after {quoted(tokens[-1].text)}; {expectation}"
    found = tokens[index]
    if found.type == "STRAY" and found.text in '"“„«”':
        return found, 'this quote is not closed; end the name with "'
    advice = _habit(mismatch) or _misspelling(mismatch) or expectation
    return found, f"unexpected {quoted(found.text)}; {advice}"


def _near_guess(mismatch: MismatchError) -> tuple[Token, str] | None:
    """It may be the word before the mismatch: in `at 2 capacity 4` it passed for a factor."""
    tokens, index = mismatch.tokens, mismatch.index
    found = tokens[min(index, len(tokens) - 1)]
    if tokens[0].type == "SETUP" and index == 1 and found.type in ("NUMBER", "CLOCK"):
        return found, "a set-up time is an option of a machine, as in `machine M1 setup 30`"
    if mismatch.start != "statement" or tokens[0].type not in _DECLARATIONS:
        return None
    before = tokens[index - 1]
    if index == 2 and before.key in ("grippers", "holds", "swap", "reach", "after", "at"):
        return before, f"a name comes before the options, as in `{EXAMPLES[tokens[0].key]}`"
    is_factor = tokens[index - 2].type == "NUMBER"
    is_nameless = index == 2 and tokens[0].type == "ROBOT" and before.key in ("gripper", "dual")
    for word in [before] * (is_factor or is_nameless) + tokens[index : index + 1]:
        is_misplaced = word is not before and word.key not in _spelt(mismatch)
        if advice := right_words(word) or (is_misplaced and right_line(word)):
            return word, f"unexpected {quoted(word.text)}; {advice}"
    return None


def _spelt(mismatch: MismatchError) -> list[str]:
    """The keywords and marks that could stand there."""
    return [text for text, name in spellings().items() if name in mismatch.expected]


def _follows_ambiguous_keyword(mismatch: MismatchError) -> bool:
    """Whether the last word was read as a keyword where a name could have stood."""
    before = mismatch.tokens[mismatch.index - 1]
    if not mismatch.index or before.type == "NAME" or not is_keyword(before):
        return False
    return "NAME" in mismatch.one_earlier().expected


def _unknown_statement(tokens: list[Token]) -> str:
    word = tokens[0]
    if word.text in ("/", "%", ";", "-"):
        return f'unexpected "{word.text}"; a comment starts with "#"'
    if len(tokens) > 2 and tokens[1].text == "=" and word.key not in ("gripper", "grippers"):
        return f"a parameter needs `let`, as in `let {_written(tokens):.60}`"
    if word.text == "|":
        return "a table's row must stand inside a block, such as `cost carry {`"
    meant = meant_keyword(word)
    advice = f'did you mean "{meant}"?' if meant else f"expected {listed(EXAMPLES, most=99)}"
    advice = right_words(word) or right_line(word) or advice
    return f"unknown statement {quoted(word.text)}; {advice}"


def _written(tokens: list[Token]) -> str:
    return Expression([], tokens[0], tokens[-1]).text


def _habit(mismatch: MismatchError) -> str | None:
    """Advice for what people often write, coming from prose or from another language."""
    tokens, index = mismatch.tokens, mismatch.index
    found, before = tokens[index], tokens[max(index - 1, 0)]
    after = tokens[min(index + 1, len(tokens) - 1)]
    touches = before.end == found.column
    if found.text == "," and touches and before.type == after.type == "NUMBER":
        return "write decimals with a point, as in 1.5, and thousands with no mark"
    if found.text == "." and "NUMBER" in (before.type, after.type):
        return "a decimal point needs digits on both sides, as in 0.5"
    if found.text in ("'", "‘"):
        return 'quote a name with ", not with single quotes'
    if found.text == ";" or (index and before.type == "SLASH" and found.type in ("SLASH", "STAR")):
        return 'write one statement a line, and start a comment with "#"'
    if advice := _of_durations(tokens, index) or _of_names(mismatch):
        return advice
    if (
        found.text in ("=", ":")
        and index
        and is_keyword(before)
        and "EQUAL" not in mismatch.expected
    ):
        return f'write the value straight after "{before.text}", with no "{found.text}"'
    if is_keyword(found) and "NAME" in mismatch.expected:
        return (
            f'it is a keyword and does not belong here; if it is a name, quote it: "{found.text}"'
        )
    if "STAR" in mismatch.expected and found.type in ("NAME", "NUMBER", "LPAR"):
        return _after_operand(mismatch)
    if index and before.type == "NAME":
        return _after_name(mismatch)
    return None


def _of_durations(tokens: list[Token], index: int) -> str | None:
    found, before = tokens[index], tokens[max(index - 1, 0)]
    if found.type in ("DOTS", "TO") and tokens[0].type == "PART":
        return "only a step of a route can have a window, as in `M1 time 25..40`"
    if found.type == "TO" and any(token.type == "TIME" for token in tokens):
        return "write a window with dots, as in 25..40"
    if before.type == "CLOCK" and found.key in SECONDS:
        return "1:20 is minutes and seconds, and 1:20:00 is hours too; neither takes a unit"
    if before.key in SECONDS and found.type == "NUMBER" and tokens[index - 2].type == "NUMBER":
        return "add the pieces of a duration, as in `1 min + 30 s`, or write 1:30"
    return None


def _of_names(mismatch: MismatchError) -> str | None:
    """For `machine Lathe 1` and `part 4711-A`."""
    tokens, index = mismatch.tokens, mismatch.index
    found, before = tokens[index], tokens[index - 1]
    if found.type != "NUMBER" or tokens[0].text == "|" or not tokens[0].origin.lines:
        return None
    if "NAME" in mismatch.expected and "LPAR" not in mismatch.expected:
        if len(tokens) == 2 and tokens[0].key in ("machine", "robot"):
            return f"name it, or name several as in {tokens[0].key[0].upper()}[1..{found.text:.9}]"
        end = index + 1
        while (
            end < len(tokens)
            and tokens[end].column == tokens[end - 1].end
            and tokens[end].text != ","
        ):
            end += 1
        return f'quote a name that starts with a digit: "{_written(tokens[index:end]):.60}"'
    is_declared = tokens[0].type in ("INPUT", "MACHINE", "OUTPUT", "ROBOT", "TRACK") or any(
        t.type == "ON" for t in tokens[:index]
    )
    is_followed_by_work = any(
        t.key in ("time", "route", "operations") for t in tokens[index + 1 : index + 2]
    )
    if (
        before.type == "NAME"
        and "STAR" not in mismatch.expected
        and (is_declared or is_followed_by_work)
    ):
        name = f"{before.text:.40}"
        return (
            f'a name with a space needs quotes: write {name}{found.text} or "{name} {found.text}"'
        )
    return None


def _after_operand(mismatch: MismatchError) -> str:
    found = mismatch.tokens[mismatch.index]
    before = mismatch.tokens[mismatch.index - 1]
    if before.type == "NAME" and mismatch.tokens[mismatch.index - 2].type == "NUMBER":
        # In `time 5 onn M1` the misspelt keyword has passed for a factor.
        if advice := _misspelling(mismatch.one_earlier()):
            return f"before it, {advice}"
        if "COMMA" in mismatch.expected and found.type == "NUMBER":
            return f"is a comma missing before {quoted(before.text)}?"
    return _misspelling(mismatch) or _expectation(mismatch)


def _after_name(mismatch: MismatchError) -> str | None:
    before, found = mismatch.tokens[mismatch.index - 1 : mismatch.index + 1]
    if mismatch.tokens[0].type == "CELL":
        return 'put the title in quotes, as in `cell "Gear line"`'
    if is_keyword(before):
        return f'"{before.text}" was read as a name here; {_expectation(mismatch)}'
    if before.end == found.column and found.text in "-./&":
        return 'quote a name that is not a single word, as in "Gear 12-B"'
    if found.type == "NAME" and "COMMA" in mismatch.expected:
        return _misspelling(mismatch) or "put commas between names, or quote a name with a space"
    return None


def _misspelling(mismatch: MismatchError) -> str | None:
    meant = _nearest(mismatch.tokens[mismatch.index].text, _spelt(mismatch))
    return f'did you mean "{meant}"?' if meant else None


def _nearest(word: str, keywords: Iterable[str]) -> str | None:
    # Stricter than for names: there are few keywords, and listing them beats a wild guess.
    return next(iter(get_close_matches(word.lower()[:40], keywords, n=1, cutoff=0.65)), None)


def _expectation(mismatch: MismatchError) -> str:
    expected = mismatch.expected - {"LSQB"}  # A range is never what is missing.
    if expected == {"STRING"}:
        return "expected a file name in quotes"
    words = []
    for word, (sign, *others) in _GROUPS.items():
        if sign in expected:
            words.append(word)
            expected -= {sign, *others}
    words += sorted(f'"{text}"' for text, name in spellings().items() if name in expected)
    return f"expected {listed(words + ['the end of the line'] * ('$END' in expected))}"

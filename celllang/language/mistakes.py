"""Says what is wrong with a line that the grammar refuses, and what to write instead."""

from celllang.language.findings import listed
from celllang.language.grammar import MismatchError, is_keyword, spellings
from celllang.language.syntax import Token
from celllang.text.names import closest, quoted

EXAMPLES = {
    "cell": 'cell "Gear line"',
    "unit": "unit s",
    "let": "let delta = 2",
    "input": "input I",
    "machine": "machine M1, M2",
    "output": "output O",
    "handling": "handling 1",
    "travel": "travel line 2",
    "cost": "cost carry {",
    "wait": "wait {",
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
_OPERATORS = {"PLUS", "MINUS", "STAR", "SLASH"}
_WORDS = {"NAME": "a name", "STRING": "a quoted name", "ARROW": '"->"', "DOTS": '".."'}


def meant_keyword(first: Token) -> str | None:
    """The statement that a line which starts so was most likely meant to be."""
    word = first.text.lower()
    return closest(word, EXAMPLES) or next((key for key in EXAMPLES if word.startswith(key)), None)


def describe(mismatch: MismatchError, start: str) -> tuple[Token, str]:
    """The token to mark, and the message."""
    tokens, index = mismatch.tokens, mismatch.index
    if index == 0 and start == "statement" and tokens[0].text[0].isalpha():
        return tokens[0], _unknown_statement(tokens[0])
    example = _OTHER_EXAMPLES.get(start) or EXAMPLES.get(tokens[0].text.lower())
    if start == "table_line" and tokens[0].text == "|":
        example = "| M1 | 5 | X |"
    expectation = _expectation(mismatch) + (f", as in `{example}`" if example else "")
    if index == len(tokens):
        return tokens[-1], f"the line ends after {quoted(tokens[-1].text)}; {expectation}"
    found = tokens[index]
    if found.type == "STRAY" and found.text in '"“„«”':
        return found, 'this quote is not closed; end the name with "'
    advice = _habit(mismatch) or _misspelling(mismatch) or expectation
    return found, f"unexpected {quoted(found.text)}; {advice}"


def _unknown_statement(word: Token) -> str:
    meant = meant_keyword(word)
    advice = f'did you mean "{meant}"?' if meant else f"expected {listed(EXAMPLES, most=99)}"
    return f"unknown statement {quoted(word.text)}; {advice}"


def _habit(mismatch: MismatchError) -> str | None:
    """Advice for what people often write, coming from prose or from another language."""
    tokens, index = mismatch.tokens, mismatch.index
    found, before = tokens[index], tokens[max(index - 1, 0)]
    after = tokens[min(index + 1, len(tokens) - 1)]
    touches = before.end == found.column
    if found.text == "," and touches and before.type == after.type == "NUMBER":
        return f"write decimals with a point, as in {before.text}.{after.text}"
    if found.text == "." and "NUMBER" in (before.type, after.type):
        return "a decimal point needs digits on both sides, as in 0.5"
    if found.text in ("'", "‘"):
        return 'quote a name with ", not with single quotes'
    if found.text == ";" or (found.type == after.type == "SLASH" and found is not after):
        return 'write one statement a line, and start a comment with "#"'
    if found.type == "DOTS" and tokens[0].type == "PART":
        return "only a step of a route can have a window"
    if is_keyword(found) and "NAME" in mismatch.expected:
        return (
            f'it is a keyword and does not belong here; if it is a name, quote it: "{found.text}"'
        )
    if "STAR" in mismatch.expected and found.type in ("NAME", "NUMBER", "LPAR"):
        return _misspelling(mismatch) or "is an operator such as + or * missing before it?"
    if index and before.type == "NAME":
        return _after_name(mismatch)
    return None


def _after_name(mismatch: MismatchError) -> str | None:
    before, found = mismatch.tokens[mismatch.index - 1 : mismatch.index + 1]
    if is_keyword(before):
        return f'"{before.text}" was read as a name here; {_expectation(mismatch)}'
    if before.end == found.column and found.text in "-./&":
        return 'quote a name that is not a single word, as in "Gear 12-B"'
    if found.type == "NAME" and "COMMA" in mismatch.expected:
        return _misspelling(mismatch) or "put commas between names, or quote a name with a space"
    return None


def _misspelling(mismatch: MismatchError) -> str | None:
    allowed = [text for text, name in spellings().items() if name in mismatch.expected]
    meant = closest(mismatch.tokens[mismatch.index].text, filter(str.isalpha, allowed))
    return (meant and len(meant) > 2 and f'did you mean "{meant}"?') or None


def _expectation(mismatch: MismatchError) -> str:
    expected = set(mismatch.expected)
    if "NUMBER" in expected:
        return "expected a number or a parameter"
    if "STAR" in expected:
        # After an operand the parser's table holds all that follows an expression anywhere.
        return _after_expression(mismatch.tokens[: mismatch.index])
    if "NAME" in expected:
        expected.discard("STRING")
    if expected == {"STRING"}:
        return "expected a file name in quotes"
    words = [f'"{text}"' for text, name in spellings().items() if name in expected]
    words = sorted(words + [word for name, word in _WORDS.items() if name in expected])
    return f"expected {listed(words + ['the end of the line'] * ('$END' in expected))}"


def _after_expression(tokens: list[Token]) -> str:
    texts = [token.text for token in tokens]
    if texts.count("(") > texts.count(")"):
        return 'expected ")"'
    return "expected an operator or the end of the expression"

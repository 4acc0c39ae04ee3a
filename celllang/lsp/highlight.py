"""The Pygments lexer. It takes its patterns from the TextMate grammar, so the two agree."""

import json
from typing import ClassVar

from pygments.lexer import RegexLexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from celllang.resources import bundled

_TOKEN_OF_SCOPE = {
    "comment.line.number-sign.cell": Comment.Single,
    "string.quoted.double.cell": String.Double,
    "keyword.control.cell": Keyword,
    "keyword.other.cell": Keyword.Pseudo,
    "constant.language.cell": Keyword.Constant,
    "constant.numeric.cell": Number,
    "variable.other.cell": Name,
    "punctuation.separator.cell": Punctuation,
    "keyword.operator.cell": Operator,
}
_GRAMMAR = json.loads((bundled("grammar") / "cell.tmLanguage.json").read_text(encoding="utf-8"))


class CellLexer(RegexLexer):
    name = "celllang"
    aliases = ["cell", "celllang"]  # noqa: RUF012 (Pygments declares these per instance)
    filenames = ["*.cell"]  # noqa: RUF012
    tokens: ClassVar = {
        "root": [
            *((rule["match"], _TOKEN_OF_SCOPE[rule["name"]]) for rule in _GRAMMAR["patterns"]),
            (r"\s", Text.Whitespace),
            (r".", Text),
        ]
    }

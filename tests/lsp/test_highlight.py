import json
import re

from pygments.lexers import get_lexer_for_filename
from pygments.token import Comment, Keyword, Name, Number, String, Text

from celllang.language.grammar import keywords
from celllang.lsp.highlight import CellLexer
from celllang.resources import bundled
from tests.support.cell_texts import MODELS


def test_words_are_told_apart():
    tokens = CellLexer().get_tokens('PART partA time 2e-1ε on "a#b", M1\' # time\nI -> O = X')
    kinds = {text: kind for kind, text in tokens}
    assert kinds["PART"] in Keyword
    assert kinds["partA"] is kinds["ε"] is kinds["M1'"] is Name
    assert kinds["2e-1"] is Number
    assert kinds['"a#b"'] in String
    assert kinds["# time"] in Comment
    assert kinds["X"] is Keyword.Constant


def test_the_editor_grammar_has_the_parsers_keywords():
    rules = json.loads((bundled("grammar") / "cell.tmLanguage.json").read_text("utf-8"))["patterns"]
    lists = re.findall(r"\(\?i:([a-z|]+)\)", "".join(rule["match"] for rule in rules))
    assert set("|".join(lists).split("|")) == keywords()


def test_pygments_finds_the_lexer_and_it_knows_every_character_of_the_models():
    for path in MODELS:
        tokens = get_lexer_for_filename(path.name).get_tokens(path.read_text("utf-8"))
        assert [text for kind, text in tokens if kind is Text] == []

"""Runs the manual. Each page goes top to bottom, in a folder with the models and examples.

A `cell` block must parse, and a `cell fragment` must be good syntax. A block with `file=NAME` is
written to NAME. A `python` block is executed. In a `console` block each command is run, must exit
with 0 or its `# exit N`, and must print the lines under it in order, where `...` matches anything.
"""

import re
import shlex
import shutil

import pytest

import celllang
from celllang.cli.main import COMMANDS
from celllang.language.parser import parse_document
from tests.support.cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def squeezed(text):
    return " ".join(text.split())


def pattern_of(line):
    """A number at either end is matched whole."""
    pattern = ".*".join(map(re.escape, line.split("...")))
    opening = r"(?<![\d.])" if line[0].isdigit() else ""
    return opening + pattern + (r"(?![.,/]?\d)" if line[-1].isdigit() else "")


@pytest.mark.parametrize(
    ("printed", "matches"),
    [("173", True), ("takes 173.", True), ("1730", False), ("2173", False), ("173.5", False)],
)
def test_a_shown_number_is_matched_whole(printed, matches):
    assert bool(re.search(pattern_of("173"), printed)) == matches


def run_console(block, cli):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "celllang", command
        ran = cli(*arguments)
        status = re.search(r"# exit (\d+)$", command)
        assert ran.status == (int(status[1]) if status else 0), f"{command}\n{ran.err}"
        printed = map(squeezed, (ran.out + ran.err).splitlines())
        for line in filter(None, map(squeezed, shown)):
            pattern = pattern_of(line)
            is_printed = line == "..." or any(re.search(pattern, each) for each in printed)
            assert is_printed, f"{command} does not print {line!r}:\n{ran.out}{ran.err}"


@pages
def test_the_examples_work(page, cli, tmp_path, monkeypatch):
    for folder in ("models", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    names = {}
    for language, options, block in FENCE.findall(page.read_text(encoding="utf-8")):
        if file := re.search(r"file=(\S+)", options):
            (tmp_path / file[1]).write_text(block, encoding="utf-8")
        elif language == "cell" and "fragment" in options:
            assert not parse_document(block, None).errors, block
        elif language == "cell":
            celllang.parse(block)
        elif language == "python":
            exec(block, names)
        elif language == "console":
            run_console(block, cli)


@pages
def test_links_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            assert anchor in slugs, f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_and_a_line_in_the_manual(command, cli):
    ran = cli(command, "--help")
    assert (ran.status, ran.out.split()[:3]) == (0, ["Usage:", "celllang", command])
    assert f"`{command}" in (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")

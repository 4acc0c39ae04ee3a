from rich.console import Console

from celllang.model.errors import Diagnostic
from celllang.report.terminal.diagnostics import diagnostics_view
from tests.support.cell_texts import BASE, errors_of


def shown(diagnostics):
    console = Console(width=80, color_system=None)
    with console.capture() as capture:
        console.print(diagnostics_view(diagnostics), crop=False)
    return capture.get().splitlines()


def test_the_span_is_marked_under_its_line():
    assert shown(errors_of(BASE + "part B time 1 on M3", file="a.cell")) == [
        'a.cell:7:18: error: unknown machine "M3"; did you mean "M2"?',
        "   7 | part B time 1 on M3",
        "     |                  ^^",
    ]


def test_tabs_and_wide_letters_do_not_shift_the_mark():
    _, line, mark = shown(errors_of(BASE + "part\t機械 time q"))
    assert mark.index("^") == line.index("q") + 2


def test_a_long_line_is_cut_round_the_span():
    _, line, mark = shown(errors_of(f"{BASE}part B time {'1 + ' * 500}q{' + 1' * 500}"))
    assert len(line) <= 80
    assert line[mark.index("^")] == "q"


def test_users_text_stays_text():
    text = "[red]:smile:\x1b[2J"
    lines = shown([Diagnostic(message=text, file=text, line=1, column=1, source_line=text)])
    assert "".join(lines).count("[red]:smile:\\x1b[2J") == 3

import pytest

from tests.support.cases import CASES, ROOT, cell_path

EXAMPLE = cell_path("example-1")
SCHEDULES = CASES / "schedules"


@pytest.mark.parametrize(("name", "opening"), [("a.svg", "<svg"), ("a.HTML", "<!doctype html>")])
def test_without_a_schedule_it_solves(cli, tmp_path, name, opening):
    ran = cli("report", EXAMPLE, "-o", tmp_path / name)
    written = (tmp_path / name).read_text(encoding="utf-8")
    assert ran.status == 0
    assert written.startswith(opening)
    assert "optimal" in written
    assert "173" in ran.out


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_a_faulty_schedule_is_drawn_and_exits_1(cli, tmp_path, name):
    assert cli("report", EXAMPLE, SCHEDULES / "early.json", "-o", tmp_path / name).status == 1
    assert "early-unload" in (tmp_path / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_an_order_with_no_timing_gets_its_violations_alone(cli, tmp_path, name):
    schedule = SCHEDULES / "cannot-be-timed.txt"
    assert cli("report", cell_path("no-wait"), schedule, "-o", tmp_path / name).status == 1
    written = (tmp_path / name).read_text(encoding="utf-8")
    assert "no-timing" in written
    assert "there is no chart" in written


def test_a_claimed_cycle_time_is_checked(cli, tmp_path):
    output = tmp_path / "a.svg"
    ran = cli("report", EXAMPLE, SCHEDULES / "moves.csv", "--cycle-time", 172, "-o", output)
    assert ran.status == 1
    assert "cycle-time" in output.read_text(encoding="utf-8")
    assert cli("report", EXAMPLE, "--cycle-time", 172, "-o", output).status == 2


def test_a_cell_with_no_cycle_writes_nothing(cli, tmp_path):
    ran = cli("report", cell_path("no-cycle"), "-o", tmp_path / "a.svg")
    assert (ran.status, list(tmp_path.iterdir())) == (1, [])
    assert "infeasible" in ran.out


def test_an_unknown_kind_of_file_is_refused(cli, tmp_path):
    ran = cli("report", EXAMPLE, "-o", tmp_path / "a.png")
    assert ran.status == 2
    assert ".html or .svg" in ran.err


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_a_batch_is_drawn(cli, tmp_path, name):
    ran = cli("report", CASES / "real" / "batch-dual.cell", "--batch", 3, "-o", tmp_path / name)
    assert ran.status == 0
    assert "for 3 parts, from empty to empty" in (tmp_path / name).read_text(encoding="utf-8")


def test_sets_replace_the_cells_own(cli, tmp_path):
    ran = cli("report", EXAMPLE, "--sets", 2, "-o", tmp_path / "a.svg")
    assert "276 for 2 sets" in ran.out


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_a_shift_is_drawn(cli, tmp_path, name):
    cell, log = ROOT / "models" / "example-1.cell", ROOT / "examples" / "schedules" / "shift.log"
    ran = cli("report", cell, log, "--run", "-o", tmp_path / name)
    assert ran.status == 0
    assert "clock time" in (tmp_path / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "options",
    [["--run"], ["moves.csv", "--batch", 3], ["moves.csv", "--run", "--cycle-time", 9]],
)
def test_options_that_do_not_go_together_are_refused(cli, tmp_path, options):
    ran = cli("report", EXAMPLE, *options, "-o", tmp_path / "a.svg")
    assert (ran.status, "--run" in ran.err) == (2, True)

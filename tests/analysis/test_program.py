"""Start-up, any number of cycles and wind-down make a valid run."""

import csv
from fractions import Fraction

import pytest

import celllang
from celllang.analysis.explain.chain import timing_of
from celllang.analysis.program import program_of
from celllang.model.program import Program
from tests.support.cases import CASES, cell_path, expected, line_cell

KNOWN = [("real", row["cell"]) for row in expected("real") if row["optimum"] and not row["batch"]]
KNOWN += [("optima", name) for name in ("example-1", "flow-shop", "three-unit-cycle", "re-entry")]


def joined(program, passes):
    """The steps as a robot would go through them, with the part that each gripper holds."""
    moves, in_hand = [], {}
    sections = [("start-up", 0), *(("cycle", n) for n in range(passes)), ("wind-down", passes - 1)]
    for number, (section, later) in enumerate(sections):
        entered = later * program.sets * program.cell.parts_per_set
        for step in (step for step in program.steps if step.section == section):
            shift, gripper = later * program.cycle_time, (step.robot, step.gripper)
            if step.action == "pick":
                assert gripper not in in_hand, (number, step)
                move = {"part": step.part, "from": step.station, "start": step.start + shift}
                in_hand[gripper] = move | {
                    "robot": step.robot,
                    "serial": str(step.serial + entered),
                }
            else:
                move = in_hand.pop(gripper) | {"to": step.station, "end": step.end + shift}
                assert move["serial"] == str(step.serial + entered)
                moves.append(move)
    assert not in_hand
    return sorted(moves, key=lambda move: move["start"])


@pytest.mark.parametrize(("folder", "name"), KNOWN)
def test_the_three_sections_joined_are_a_valid_run_from_empty_to_empty(folder, name):
    cell = celllang.load(cell_path(name, folder))
    schedule = celllang.read_schedule(cell, CASES / folder / f"{name}.json")
    program = program_of(cell, timing_of(cell, schedule))
    assert isinstance(program, Program), program
    assert program.cycle_time == pytest.approx(program.cycles * schedule.cycle_time)
    for passes in (1, 5):
        verdict = celllang.validate(cell, joined(program, passes), run=True)
        assert verdict.valid, verdict.violations
        assert not verdict.run.held_at_start
        assert not verdict.run.held_at_end


@pytest.mark.parametrize(("robot", "cycles"), [("grippers 2", 2), ("grippers 2 dedicated", 1)])
def test_grippers_that_trade_roles_take_two_cycles_to_come_back(robot, cycles):
    # The robot loads, delivers the last part, and fetches the next with the gripper thus emptied.
    cell = celllang.parse(line_cell([50], 1, more=f"robot R {robot}"))
    program = program_of(cell, timing_of(cell, celllang.solve(cell, time_limit=300).schedule))
    assert (program.cycles, program.cycle_time) == (cycles, cycles * 52)


def test_the_sheet_says_what_each_step_waits_for(cli, tmp_path):
    path = tmp_path / "sheet.csv"
    assert cli("program", cell_path("flow-shop"), "-o", path).status == 0
    with path.open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert list(dict.fromkeys(row["section"] for row in rows)) == ["start-up", "cycle", "wind-down"]
    assert [row["step"] for row in rows] == [str(number + 1) for number in range(len(rows))]
    assert (rows[0]["action"], rows[0]["station"], Fraction(rows[0]["start"])) == ("pick", "I", 0)
    for row in rows:
        is_unload = row["action"] == "pick" and row["station"] != "I"
        assert row["wait for"] == f"{row['station']} has finished {row['part']}" * is_unload


def test_a_cell_that_can_never_be_emptied_has_no_program(cli, tmp_path):
    path = tmp_path / "hurried.cell"
    path.write_text(line_cell([90, 90], more="wait {\nM1 -> O = 0\nM2 -> O = 0\n}"))
    ran = cli("program", path, "-o", tmp_path / "sheet.md")
    assert (ran.status, "can never be emptied" in ran.err) == (1, True)
    assert not (tmp_path / "sheet.md").exists()


def test_users_text_stays_text_on_the_sheet(cli, tmp_path):
    path = tmp_path / "names.cell"
    path.write_text(line_cell([], 1, more='part "=1|<b>" time 5'))
    assert "=1\\|\\<b>" in cli("program", path).out
    cli("program", path, "-o", tmp_path / "sheet.csv")
    assert ",'=1|<b>," in (tmp_path / "sheet.csv").read_text()
    assert cli("program", path, "-o", tmp_path / "sheet.pdf").status == 2

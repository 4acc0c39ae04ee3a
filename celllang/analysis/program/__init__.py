"""From a cycle to the steps that a robot programmer follows."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from celllang.analysis.program.runs import Frame, Run, framed
from celllang.analysis.program.waits import notes_of, waits_of
from celllang.model.cell import INPUT, Cell, OperationsPart, Part, RoutePart
from celllang.model.features import CLASSIC, GENERAL, Feature
from celllang.model.numbers import show
from celllang.model.program import NoProgram, Program, Section, Step
from celllang.model.support import supports
from celllang.timing.cycle import Timing

_MOST_ROLE_CYCLES = 120


@supports(GENERAL - {Feature.BATCH}, "a program")
def program_of(cell: Cell, timing: Timing) -> Program | NoProgram:
    if reason := _why_no_wind_down(cell):
        return NoProgram(reason, is_proved=True)
    frame = framed(cell, timing)
    if frame is None:
        reason = (
            "no start-up or wind-down was found for this cycle: with the moves of absent parts "
            "left out, it breaks a window, the wait table or a forbidden trip"
        )
        return NoProgram(reason, is_proved=False)
    cycles = _cycles_until_grippers_return(frame)
    if cycles is None:
        reason = f"the grippers take over {_MOST_ROLE_CYCLES} cycles to come back to their roles"
        return NoProgram(reason, is_proved=False)
    sets = cycles * len(timing.plan.journeys) // cell.parts_per_set
    return Program(cell, cycles * frame.length, cycles, sets, tuple(_steps(frame, cycles)))


def _steps(frame: Frame, cycles: int) -> Iterator[Step]:
    cell, run = frame.cell, frame.run(cycles)
    plan, zero = run.plan, min(each.start for each in run.timed)
    waits, notes = waits_of(cell, run), notes_of(cell, plan)
    serials = {move: serial for serial, moves in enumerate(plan.journeys, 1) for move in moves}
    # The cycle's first pass follows the start-up, and a later one the cycle. It waits for both.
    longer = frame.run(2 * cycles)
    again = [w for w, c in zip(waits_of(cell, longer), longer.cycle_of, strict=True) if c >= cycles]
    first = run.cycle_of.index(0)
    numbers: Counter[int] = Counter()
    grippers = _grippers(cell, run)
    for at, (action, cycle) in enumerate(zip(plan.actions, run.cycle_of, strict=True)):
        move = plan.moves[plan.move_of(action)]
        section: Section = "start-up" if cycle < 0 else "cycle" if cycle < cycles else "wind-down"
        numbers[move.robot] += 1
        yield Step(
            cell.robots[move.robot].name,
            section,
            numbers[move.robot],
            tuple(
                dict.fromkeys(again[at - first] + waits[at] if section == "cycle" else waits[at])
            ),
            "place" if plan.is_place(action) else "pick",
            cell.stations[plan.station_of(action)].name,
            cell.parts[move.part].name,
            serials[plan.move_of(action)],
            grippers[at],
            run.timed[at].start - zero,
            run.timed[at].end - zero,
            notes.get(action, ""),
        )


def _grippers(cell: Cell, run: Run) -> list[int]:
    """By action. The gripper that was emptied last makes the next pick, and needs no swap."""
    free = {}
    for index, robot in enumerate(cell.robots):
        free[index, True] = [1]
        free[index, False] = list(range(robot.grippers, robot.dedicated, -1))
    plan, used = run.plan, []
    holder: dict[int, int] = {}
    for action in plan.actions:
        move = plan.moves[at := plan.move_of(action)]
        stack = free[move.robot, cell.robots[move.robot].dedicated and move.source == INPUT]
        if plan.is_place(action):
            stack.append(holder[at])
        else:
            holder[at] = stack.pop()
        used.append(holder[at])
    return used


def _cycles_until_grippers_return(frame: Frame) -> int | None:
    """A cycle permutes the grippers, so they come back as soon as it is done as it was at first."""
    if Feature.GRIPPERS not in frame.cell.features:
        return 1
    size, window = len(frame.cycle), frame.depth + 1
    for most in (4, _MOST_ROLE_CYCLES):
        run = frame.run(most + window)
        used = _grippers(frame.cell, run)[run.cycle_of.index(0) :]
        for cycles in range(1, most + 1):
            if used[cycles * size : (cycles + window) * size] == used[: window * size]:
                return cycles
    return None


def _why_no_wind_down(cell: Cell) -> str | None:
    """After a run's last load the robot only empties the other machines. If it may never idle at
    a machine, that must fill the last part's stay."""
    out = cell.output
    exits = [machine for machine in cell.machines if cell.carry[machine][out] is not None]
    if not cell.features <= CLASSIC or any(cell.wait[machine][out] for machine in exits):
        return None
    trip = max(cost or Fraction(0) for row in cell.empty for cost in row)
    carry = max(cell.carry[machine][out] or Fraction(0) for machine in exits)
    away = (len(exits) - 1) * (trip + carry) + trip
    if (stay := min(_least_last_stay(cell, part) for part in cell.parts if part.count)) <= away:
        return None
    return (
        f"the cell can never be emptied: its last part needs at least {show(stay)}, the wait table "
        f"lets the robot idle at no machine, and its other moves last at most {show(away)}"
    )


def _least_last_stay(cell: Cell, part: Part) -> Fraction:
    if isinstance(part, RoutePart):
        return min(cell.duration(choice.time, choice.machine) for choice in part.steps[-1])
    if isinstance(part, OperationsPart):
        return min(cell.duration(o.time, m) for o in part.operations for m in o.machines)
    if cell.split != "none" and part.machines[1:]:
        return Fraction(0)
    return min(cell.duration(part.time, machine) for machine in part.machines)

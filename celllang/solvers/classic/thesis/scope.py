"""The cells that dispatching can schedule."""

from itertools import permutations

from celllang.model.cell import INPUT, Cell, TimePart


def usable_machines(cell: Cell) -> dict[int, list[int]]:
    """Each machine that can make a part whole, with the part types that it can make."""
    parts_of: dict[int, list[int]] = {
        machine: []
        for machine in cell.machines
        if cell.carry[INPUT][machine] is not None
        and cell.carry[machine][cell.output] is not None
        and cell.wait[machine][cell.output]
    }
    for index, part in enumerate(cell.parts):
        if part.count and isinstance(part, TimePart):
            for machine in part.machines:
                if machine in parts_of:
                    parts_of[machine].append(index)
    return {machine: parts for machine, parts in parts_of.items() if parts}


def why_not_covered(cell: Cell) -> str | None:
    machines = usable_machines(cell)
    placed = {index for parts in machines.values() for index in parts}
    for index, part in enumerate(cell.parts):
        if part.count and not isinstance(part, TimePart):
            return f'it takes only parts with a plain time, and "{part.name}" has steps or tooling'
        if part.count and index not in placed:
            return (
                f'"{part.name}" has no machine that the robot may load from the input, wait at, '
                "and unload to the output"
            )
    for source, target in [(cell.output, INPUT), *permutations(machines, 2)]:
        if cell.empty[source][target] is None:
            trip = f"{cell.stations[source].name} -> {cell.stations[target].name}"
            return f"it needs the empty trip {trip}, which is forbidden"
    return None

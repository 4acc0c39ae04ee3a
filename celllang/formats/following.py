"""Following parts through the machines, for forms that do not name them at every move."""

from collections.abc import Sequence
from typing import TypeVar

from celllang.model.cell import Cell

Label = TypeVar("Label")


def follow(
    cell: Cell, trips: Sequence[tuple[str, str]], labels: Sequence[Label | None]
) -> list[Label | None]:
    """Fill in the labels of trips (from, to): a trip takes what its machine was last given.

    The trips are a cycle, so the first from a machine takes what the last one to it brought.
    """
    machines = {cell.stations[machine].name for machine in cell.machines}
    last_load = {target: at for at, (_, target) in enumerate(trips) if target in machines}
    heirs: list[list[int]] = [[] for _ in trips]
    for at, (source, target) in enumerate(trips):
        if labels[at] is None and source in last_load:
            heirs[last_load[source]].append(at)
        if target in machines:
            last_load[target] = at
    filled = list(labels)
    known = [at for at, label in enumerate(labels) if label is not None]
    while known:
        at = known.pop()
        for heir in heirs[at]:
            filled[heir] = filled[at]
        known += heirs[at]
    return filled

"""A cell as a question may vary it: another number of sets, or a batch."""

from collections import Counter
from collections.abc import Mapping
from numbers import Integral
from typing import Literal

from celllang.model.cell import INPUT, Cell
from celllang.model.errors import InputError
from celllang.model.limits import MAX_MOVES, MAX_PARTS
from celllang.model.schedule import Schedule
from celllang.solvers.ways import fewest_moves
from celllang.text.names import listed, name_key, quoted, unknown

Sets = int | Literal["any"]
Batch = int | Mapping[str, int]


def varied(cell: Cell, sets: Sets | None = None, batch: Batch | None = None) -> Cell:
    if sets is not None and (batch is not None or cell.is_batch):
        raise InputError.saying("a batch is no cycle, so it takes no number of sets")
    if batch is not None:
        return as_batch(cell, batch)
    return cell if sets is None else with_sets(cell, sets)


def with_sets(cell: Cell, sets: Sets) -> Cell:
    is_any = isinstance(sets, str) and sets.lower() == "any"
    count = 1 if is_any else _count(sets, 'sets is a whole number above 0, or "any"', least=1)
    update = {"min_sets": count, "max_sets": count, "any_sets": is_any}
    return _within_limits(cell.model_copy(update=update), "cycle")


def as_batch(cell: Cell, batch: Batch) -> Cell:
    """The cell whose one set is the batch."""
    counts = _by_name(cell, batch) if isinstance(batch, Mapping) else _in_ratio(cell, batch)
    parts = (p.model_copy(update={"count": n}) for p, n in zip(cell.parts, counts, strict=True))
    update = {"parts": tuple(parts), "is_batch": True}
    return _within_limits(with_sets(cell, 1).model_copy(update=update), "batch")


def cell_for(cell: Cell, schedule: Schedule) -> Cell:
    """The cell, or the batch that a schedule says that it makes."""
    if cell.is_batch or not schedule.is_batch:
        return cell
    entry = cell.stations[INPUT].name
    return as_batch(cell, Counter(move.part for move in schedule.moves if move.source == entry))


def is_within_limits(cell: Cell, sets: int = 1) -> bool:
    """Whether that many sets fit in one cycle."""
    moves = fewest_moves(cell) // cell.min_sets
    return sets * cell.parts_per_set <= MAX_PARTS and sets * moves <= MAX_MOVES


def _within_limits(cell: Cell, kind: str) -> Cell:
    if not is_within_limits(cell, cell.max_sets):
        raise InputError.saying(
            f"this {kind} has {cell.max_sets * cell.parts_per_set:,} parts and at least "
            f"{fewest_moves(cell):,} moves; the limits are {MAX_PARTS:,} and {MAX_MOVES:,}"
        )
    return cell


def _in_ratio(cell: Cell, batch: object) -> list[int]:
    taken = "a batch is a number of parts above 0, or a count for each part, as in {'A': 120}"
    parts, size = _count(batch, taken, least=1), cell.parts_per_set
    sets, odd = divmod(parts, size)
    if odd:
        mix = listed((f"{count} {name}" for name, count in cell.mps.items()), "and")
        near = " or ".join(str(count * size) for count in (sets, sets + 1) if count)
        counts = ",".join(
            f"{name}={count * (sets or 1)}" for name, count in [*cell.mps.items()][:3]
        )
        raise InputError.saying(
            f"a batch of {parts} is no whole number of sets of {mix}; "
            f"give {near}, or a count for each part, as in {counts}"
        )
    return [part.count * sets for part in cell.parts]


def _by_name(cell: Cell, batch: Mapping[str, int]) -> list[int]:
    index = {name_key(name): at for name, at in cell.part_index.items()}
    counts: dict[int, int] = {}
    for name, count in batch.items():
        if (at := index.get(name_key(str(name)))) is None:
            raise InputError.saying(
                f"the batch has an {unknown('part', str(name), cell.part_index)}"
            )
        if at in counts:
            raise InputError.saying(f"the batch names {quoted(str(name))} twice")
        counts[at] = _count(count, f"the batch's count of {name} is a whole number", least=0)
    if not any(counts.values()):
        raise InputError.saying("the batch has no parts")
    return [counts.get(at, 0) for at in range(len(cell.parts))]


def _count(value: object, taken: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError.saying(f"{taken}, not {value!r:.60}")
    return int(value)

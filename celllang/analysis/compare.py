"""Methods side by side on one cell, or cells side by side."""

import time
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import product

from celllang.analysis.runs import Row, failure, gain, outcome_of
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.result import Progress
from celllang.solvers.methods import INTERRUPTED, STILL_COMPILING, solve
from celllang.solvers.runtime.compiling import COMPILING, is_compiling

HEURISTICS = ("lpt", "lpt-stage2", "stage1", "stage2")
EVERY_METHOD = (*HEURISTICS, "search", "milp", "exact", "auto")


def compare(
    cells: Mapping[str, Cell],
    methods: Sequence[str],
    time_limit: float,
    seed: int,
    on_progress: Callable[[Progress], None],
) -> list[Row]:
    """One method after another, each with every core. An interrupt drops those still to come."""
    rows = []
    for (name, cell), method in product(cells.items(), methods):
        which = {"cell": name} if len(cells) > 1 else {}
        try:
            run = partial(solve, cell, method, time_limit, seed, on_progress=on_progress)
            result = run()
            # A row that had to do without its compiled code would look worse than it is.
            if STILL_COMPILING in result.notes and INTERRUPTED not in result.notes:
                on_progress(Progress(COMPILING, None, None))
                while is_compiling():
                    time.sleep(0.1)
                result = run()
        except InputError as error:
            rows.append(Row(which, method, failure(error)))
            continue
        except KeyboardInterrupt:
            break
        rows.append(Row(which, method, outcome_of(result)))
        if INTERRUPTED in result.notes:
            break
    return rows


def gains_over_lpt(rows: list[Row]) -> list[Fraction | None]:
    lpt = {
        row.parameters.get("cell"): row.outcome.time_per_set for row in rows if row.method == "lpt"
    }
    return [gain(lpt.get(row.parameters.get("cell")), row.outcome.time_per_set) for row in rows]

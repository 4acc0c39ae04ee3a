"""What `check` and an editor warn of: the language's warnings, and a cell with no cycle."""

from celllang.language import Reading
from celllang.model.errors import Diagnostic
from celllang.solvers.bounds.obstacles import find_obstacle


def all_warnings(reading: Reading) -> tuple[Diagnostic, ...]:
    reason = find_obstacle(reading.cell)
    if reason is None:
        return reading.warnings
    message = f"the cell has no cycle: {reason}"
    return *reading.warnings, Diagnostic(message=message, file=reading.file, warning="no-cycle")

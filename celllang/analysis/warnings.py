"""What `check` and an editor warn of: the language's warnings, and a cell with no cycle."""

from celllang.language import Reading
from celllang.language.findings import diagnostic_at
from celllang.model.errors import Diagnostic
from celllang.solvers.classic.bounds.obstacles import find_obstacle


def all_warnings(reading: Reading) -> tuple[Diagnostic, ...]:
    reason = find_obstacle(reading.cell)
    if reason is None:
        return reading.warnings
    culprits = [name for name in reading.declarations if reason.startswith(f"part {name.name} ")]
    place = max(culprits, key=lambda name: len(name.name), default=None)
    message = f"the cell has no cycle: {reason}"
    return *reading.warnings, diagnostic_at(place, message, reading.file, "no-cycle")

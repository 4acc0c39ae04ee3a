"""What `check` and an editor warn of: the language's warnings, and a cell with no cycle."""

from celllang.language import Reading
from celllang.language.findings import diagnostic_at
from celllang.model.errors import Diagnostic
from celllang.model.support import is_supported
from celllang.solvers.general.obstacles import find_obstacle


def all_warnings(reading: Reading) -> tuple[Diagnostic, ...]:
    cell = reading.cell
    obstacle = find_obstacle(cell) if is_supported(find_obstacle, cell) else None
    if obstacle is None:
        return reading.warnings
    place = None
    if obstacle.part is not None:
        place = reading.part_names[obstacle.part]
    elif obstacle.station is not None:
        place = reading.station_names[obstacle.station]
    message = f"the cell has no cycle: {obstacle.reason}"
    return *reading.warnings, diagnostic_at(place, message, reading.file, "no-cycle")

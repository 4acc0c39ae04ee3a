"""A cell that remembers its text, so that it can be resolved again with other parameters."""

from functools import partial

from celllang.language.source import Source
from celllang.language.values import Settings
from celllang.model.cell import Cell, Origin
from celllang.text.names import name_key


def cell_with_origin(source: Source, settings: Settings, changed: Settings | None = None) -> Cell:
    """`changed` overrides `settings`, in any letter case."""
    overridden = {name_key(name) for name in changed or {}}
    kept = {name: value for name, value in settings.items() if name_key(name) not in overridden}
    settings = {**kept, **(changed or {})}
    reading = source.resolve(settings)
    origin = Origin.model_construct(
        warnings=reading.warnings,
        counting=reading.counting,
        with_parameters=partial(cell_with_origin, source, settings),
    )
    return reading.cell.model_copy(update={"origin": origin})

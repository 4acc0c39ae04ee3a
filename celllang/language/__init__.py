"""From the text of a .cell file to a Cell."""

from celllang.language.resolver import Reading
from celllang.language.source import Source, load_cell, parse_cell
from celllang.language.values import Settings

__all__ = ["Reading", "Settings", "Source", "load_cell", "parse_cell"]

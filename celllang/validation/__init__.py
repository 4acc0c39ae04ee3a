"""Replays a schedule against a cell's tables, and trusts no solver."""

from celllang.validation.cycle import validate
from celllang.validation.structure import plan_of

__all__ = ["plan_of", "validate"]

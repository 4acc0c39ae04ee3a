"""Replays a schedule against a cell's tables, and trusts no solver."""

from celllang.validation.cycle import closed_cycle, plan_of, validate

__all__ = ["closed_cycle", "plan_of", "validate"]

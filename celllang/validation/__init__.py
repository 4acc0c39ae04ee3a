"""Replays a schedule against a cell's tables, and trusts no solver."""

from celllang.validation.cycle import validate

__all__ = ["validate"]

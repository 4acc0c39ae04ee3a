"""Schedules in the forms in which users have them."""

from celllang.formats.json import schedule_json
from celllang.formats.readers import (
    FORMS,
    READABLE_FORMS,
    parse_schedule,
    read_schedule,
    resolve_names,
)
from celllang.formats.writers import write_schedule

__all__ = [
    "FORMS",
    "READABLE_FORMS",
    "parse_schedule",
    "read_schedule",
    "resolve_names",
    "schedule_json",
    "write_schedule",
]

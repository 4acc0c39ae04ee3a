"""Schedules in the forms in which users have them."""

from celllang.formats.json import schedule_json
from celllang.formats.options import ReadOptions
from celllang.formats.readers import (
    FORMS,
    READABLE_FORMS,
    parse_schedule,
    read_schedule,
    resolve_names,
)
from celllang.formats.records import as_schedule
from celllang.formats.writers import check_output, write_schedule

__all__ = [
    "FORMS",
    "READABLE_FORMS",
    "ReadOptions",
    "as_schedule",
    "check_output",
    "parse_schedule",
    "read_schedule",
    "resolve_names",
    "schedule_json",
    "write_schedule",
]

"""Where on a chart the violations belong."""

from collections.abc import Iterable
from typing import NamedTuple

from celllang.model.verdict import Finding, repeats_grouped
from celllang.report.chart.lanes import Chart


class Fault(NamedTuple):
    time: float
    number: int  # from 1, as the violations are listed; the repeats of one fault share it
    finding: Finding


def moment(finding: Finding, chart: Chart) -> float | None:
    """One about the whole cycle has no place, nor has one beyond a chart that is cut short."""
    time = finding.time
    if time is None and finding.move and finding.move <= len(chart.moves):
        time = chart.moves[finding.move - 1].start
    if time is None or (not chart.is_whole and time >= chart.length):
        return None
    return min(max(float(time), 0.0), chart.length)


def faults(violations: Iterable[Finding], chart: Chart) -> list[Fault]:
    """The violations that have a place on the chart, in order of time."""
    found = [
        Fault(time, number, finding)
        for number, group in enumerate(repeats_grouped(violations), 1)
        for finding in group
        if (time := moment(finding, chart)) is not None
    ]
    return sorted(found, key=lambda fault: fault[:2])

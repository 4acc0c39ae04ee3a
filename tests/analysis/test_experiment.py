from collections import Counter

import pytest
from rich.console import Console

from celllang.analysis import runs
from celllang.analysis.experiment import ALL, METHODS, plan_experiment, summarise
from celllang.analysis.runs import Outcome, Row
from celllang.language import parse_cell
from celllang.report.terminal.experiment import experiment_view


def rows_of(levels, *results):
    """Results are (time, bound), in the order of the plan."""
    jobs = plan_experiment([levels], 1, METHODS, 2, 2)
    return [
        Row(job.parameters, job.method, Outcome(status="feasible", time_per_set=t, lower_bound=b))
        for job, (t, b) in zip(jobs, results, strict=True)
    ]


# lpt, lpt-stage2, stage1, stage2; auto with up to 8 sets, with one set, and with one set split
ROWS = [
    *rows_of(
        "11111", (200, 90), (190, 90), (160, 90), (160, 90), (120, 120), (150, 150), (135, 90)
    ),
    *rows_of("21111", (100, 80), (100, 80), (110, 80), (99, 80), (99, 88), (100, 90), (104, 80)),
]


def test_the_tables_follow_equation_6_1():
    summary = summarise(ROWS)
    assert summary.stage1_over_lpt[ALL] == pytest.approx((2, 1, 1, 0.05, -0.1, 0.2))
    assert summary.stage1_over_lpt["parts", "low"].mean == pytest.approx(0.2)
    assert summary.stage2_over_lpt[ALL] == pytest.approx((1, 1, 0, 0.05, 0.05, 0.05))
    assert summary.stage2_over_stage1[ALL].mean == pytest.approx(0.1)
    assert summary.above_auto["stage1"][ALL].mean == pytest.approx((0.25 + 0.1) / 2)


def test_a_bound_without_splitting_is_not_used_for_stage_2():
    above = summarise(ROWS).above_bound
    assert above["stage1"]["parts", "low"].mean == pytest.approx(1 - 120 / 160)
    assert above["stage2"]["parts", "low"].mean == pytest.approx(1 - 90 / 160)


def test_worth_is_told_apart_from_what_is_proved():
    summary = summarise(ROWS)
    assert [table[ALL].mean for table in summary.sets] == pytest.approx([0.105, 0.1, 0.16])
    assert [table[ALL].mean for table in summary.splitting] == pytest.approx([0.05, 0.05, 0.3])


def test_auto_runs_once_a_cell_and_twice_more_on_the_first():
    jobs = plan_experiment(["11111"], 3, ["auto", "lpt"], 2, 3)
    assert Counter(j.parameters["seed"] for j in jobs if j.method == "auto") == {1: 3, 2: 1, 3: 1}
    for facts, _, run in jobs:
        cell = parse_cell(run.cell)
        assert (cell.max_sets, cell.split) == (facts["max_sets"], facts["split"].split()[0])
        assert (cell.parts_per_set, len(cell.machines)) == (facts["parts"], 3)


def test_auto_alone_waits_for_the_kernels_before_it_solves(monkeypatch):
    events = []
    monkeypatch.setattr(runs, "wait_for_kernels", lambda: events.append("ready"))
    monkeypatch.setattr(runs, "solve", lambda cell, method, *_, **__: events.append(method))
    for job in plan_experiment(["11111"], 1, ["lpt", "auto"], 2, 2):
        runs.perform(job.run)
    assert events == ["lpt", *["ready", "auto"] * 3]


def test_the_thesis_figures_stand_beside_ours_within_80_columns():
    console = Console(width=80)
    with console.capture() as capture:
        console.print(experiment_view(ROWS))
    lines = {" ".join(line.split()) for line in capture.get().splitlines()}
    assert {
        "parts low 20.00% 4.32% 20.00% 0.60% 20.00% 24.30%",
        "all 1 235 5.00% 1.23%",
        "parts medium 1 21 10.00% 1.27%",
        "all 2 2 1 20.00% 10.50% 10.00% 16.00%",
    } <= lines

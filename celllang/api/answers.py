"""The model's answers, with what a notebook wants of them: plain data, and a picture."""

from typing import Any, Self, cast

from pydantic import Field

from celllang.model import explanation, result, verdict
from celllang.model.base import Frozen
from celllang.model.numbers import plain
from celllang.model.schedule import Schedule


class _Answer(Frozen):
    @classmethod
    def _of(cls, answer: Frozen, **changed: Any) -> Self:
        fields = {name: getattr(answer, name) for name in type(answer).model_fields}
        return cast("Self", cls.model_construct(None, **fields | changed))


class Verdict(verdict.Verdict, _Answer):
    """What the validator found. A notebook shows it as a Gantt chart."""

    schedule: Schedule | None = Field(default=None, repr=False)  # as it was given

    def __repr_args__(self) -> list[tuple[str, object]]:
        names = ("valid", "cycle_time", "sets", "best_cycle_time")
        faults = [each.message for each in self.violations[:3]] + ["..."] * bool(
            self.violations[3:]
        )
        return [*((name, getattr(self, name)) for name in names), ("violations", faults)]

    def to_dict(self) -> dict[str, Any]:
        """As `validate --json`."""
        from celllang.report.json import verdict_json

        return plain(verdict_json(self))

    def _repr_svg_(self) -> str | None:
        from celllang.report.files import notebook_svg

        return notebook_svg(self, brief_explanation(self))


class Result(result.Result, _Answer):
    """What solving gave. A notebook shows it as a Gantt chart."""

    verdict: Verdict | None = Field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """As `solve --json`."""
        from celllang.report.json import result_json

        return plain(result_json(self))

    def _repr_svg_(self) -> str | None:
        from celllang.report.files import notebook_svg

        return notebook_svg(self, brief_explanation(self))


class Explanation(explanation.Explanation, _Answer):
    """Why a cycle is no shorter, and what would change that."""

    def to_dict(self) -> dict[str, Any]:
        """As `explain --json`."""
        from celllang.report.terminal.explanation import explanation_json

        return plain(explanation_json(self))


def offered_result(found: result.Result) -> Result:
    replayed = found.verdict and Verdict._of(found.verdict, schedule=found.schedule)
    return Result._of(found, verdict=replayed)


def brief_explanation(answer: Result | Verdict) -> explanation.Explanation | None:
    """What limits the rate, for a headline. A shift has its own account of that."""
    from celllang.analysis.explain.chain import explain_briefly

    if isinstance(answer, Verdict) and (
        not answer.valid or (answer.run and not answer.cell.is_batch)
    ):
        return None
    return explain_briefly(answer.cell, answer.schedule)

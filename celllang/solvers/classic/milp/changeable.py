"""A SCIP model that may be changed after it has been solved."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from pyscipopt import Model

_RUNS = re.compile("optimize|presolve$|solveConcurrent")
_CHANGES = re.compile(
    "add(Coef|Cons|Expr|Matrix|Objoffset|PyCons|Var)|del(Coef|Cons|Var)|setObjective|relax$"
    "|chg(Capacity|Coef|Lhs|Rhs|Var)|fixVar|tightenVar"
)
_OF_THE_SEARCH = re.compile("Local|Node|Dive|Probing|Row|Locks|Priority")


class ChangeableModel(Model):
    """A change first drops SCIP's solved state, as `freeTransform` does.

    A plain model refuses the change halfway, and then crashes Python when it is freed.
    """

    is_running = False  # Changes that a callback makes belong to the search.
    was_run = False
    is_changed_since = False


def _run(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def run(model: ChangeableModel, *arguments: Any, **keywords: Any) -> Any:
        model.is_running = model.was_run = True
        model.is_changed_since = False
        try:
            return method(model, *arguments, **keywords)
        finally:
            model.is_running = False

    return run


def _change(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def change(model: ChangeableModel, *arguments: Any, **keywords: Any) -> Any:
        if model.was_run and not model.is_running and not model.is_changed_since:
            model.freeTransform()
            model.is_changed_since = True
        return method(model, *arguments, **keywords)

    return change


for _name in dir(Model):
    if _RUNS.match(_name):
        setattr(ChangeableModel, _name, _run(getattr(Model, _name)))
    elif _CHANGES.match(_name) and not _OF_THE_SEARCH.search(_name):
        setattr(ChangeableModel, _name, _change(getattr(Model, _name)))

"""The thesis's node/arc MILP, repaired, tightened and carried over to the whole language."""

from celllang.solvers.classic.milp.compiled import Milp, compile_milp
from celllang.solvers.classic.milp.solving import run_milp

__all__ = ["Milp", "compile_milp", "run_milp"]

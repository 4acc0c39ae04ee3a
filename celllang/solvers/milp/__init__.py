"""The thesis's node/arc MILP, repaired, tightened and carried over to the whole language."""

from celllang.solvers.milp.compiled import Milp, compile_milp
from celllang.solvers.milp.solving import run_milp

__all__ = ["Milp", "compile_milp", "run_milp"]

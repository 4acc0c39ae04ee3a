"""Quick lower bounds, and proofs that there is no cycle, for any cell. Pure Python."""

from celllang.solvers.classic.bounds.work import raise_work_bounds

__all__ = ["raise_work_bounds"]

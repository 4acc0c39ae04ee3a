"""Proofs for any cell, which also find plans: branching on ways, and on who goes first."""

from celllang.solvers.general.branching.proofs import proof_tasks, prove_quickly

__all__ = ["proof_tasks", "prove_quickly"]

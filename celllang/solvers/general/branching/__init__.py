"""Proofs for any cell, which also find plans: branching on ways, and on who goes first."""

from celllang.solvers.general.branching.proofs import is_compiled, proof_tasks, prove_quickly

__all__ = ["is_compiled", "proof_tasks", "prove_quickly"]

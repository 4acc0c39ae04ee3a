"""Proofs by branching over the move order."""

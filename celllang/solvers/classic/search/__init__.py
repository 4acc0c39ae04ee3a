"""Simulated annealing over the cyclic order of moves."""

"""A small language for robotic manufacturing cells, with solvers and a schedule validator."""

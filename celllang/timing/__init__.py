"""The exact timing of a move order."""

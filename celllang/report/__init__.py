"""Views of cells, results and verdicts. They time and solve nothing."""

"""Views of cells, results and verdicts. They compute nothing."""

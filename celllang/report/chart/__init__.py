"""A timeline as the bars of a Gantt chart, which the terminal, the picture and the page draw."""

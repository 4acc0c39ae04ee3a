"""The limits that only a cell's text has. Those of the model are in `model.limits`."""

MAX_LINES = 100_000
MAX_TOKENS = 750_000
MAX_SCALE_DIGITS = 1000  # of the common denominator of a cell's numbers
MAX_ERRORS = 100

"""Sizes beyond which input is refused. Each is far above real use."""

MAX_CELL_BYTES = 5_000_000
MAX_CELL_LINES = 100_000
MAX_CELL_TOKENS = 750_000
MAX_FILE_BYTES = 100_000_000  # a schedule or a part list, packed or unpacked
MAX_UNPACKING = 200  # times its packed size; a real workbook grows about 10 to 30 times
MAX_NESTING = 50
MAX_DIGITS = 30  # of a number's numerator, and of its denominator
MAX_SCALE_DIGITS = 1000  # of the common denominator of a cell's numbers
MAX_MACHINES = 200
MAX_BUFFERS = 50
MAX_ROBOTS = 20
MAX_GRIPPERS = 8  # of one robot
MAX_PLACES = 1000  # of one station
MAX_CARRIERS = 100_000
MAX_SETUP_ENTRIES = 1_000_000  # of all machines
MAX_ROUTE_CHOICES = 250_000  # of all steps: what a file can name one by one
MAX_PARTS = 200_000  # in one cycle
MAX_MOVES = 1_000_000
MAX_MILP_ARCS = 200_000
MAX_TABLE_CELLS = 30_000_000
MAX_SHEET_ROWS = 1_048_576  # as in Excel
MAX_SHEET_CELLS = 5_000_000

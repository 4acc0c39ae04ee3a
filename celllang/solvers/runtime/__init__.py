"""What every engine runs on: the ledger of a solve, time slicing, compiling, and whole ticks."""

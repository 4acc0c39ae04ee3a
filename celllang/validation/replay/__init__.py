"""What a schedule says happened: its actions in order, and each part followed through the cell."""

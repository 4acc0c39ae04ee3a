"""What the commands share, in pieces, so that each imports only what it needs."""

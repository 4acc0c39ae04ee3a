"""One engine for any cell: bounds, branching and search over the actions of its robots."""

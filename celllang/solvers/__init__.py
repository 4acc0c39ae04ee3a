"""The methods that look for the shortest cycle."""

"""The command line: one module a command. What they share is in `common`."""

"""The Python API, which `celllang` offers name by name. It prints nothing and never exits.

Each module imports what is heavy where it is needed, since the command line starts through here.
"""

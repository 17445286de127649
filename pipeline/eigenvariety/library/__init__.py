"""Studies for Python programs: running one, and loading its results."""

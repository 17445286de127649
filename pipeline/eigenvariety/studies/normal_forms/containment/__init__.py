"""Which families lie in which."""

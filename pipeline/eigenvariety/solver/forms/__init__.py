"""Elementary solutions in any number of variables."""

"""Verdicts on escape, and the poles of an elementary solution, in any number of variables."""

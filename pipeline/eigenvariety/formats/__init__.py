"""Stored results and the formats of other systems."""

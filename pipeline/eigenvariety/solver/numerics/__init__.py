"""Orbits by Taylor series: with proved enclosures, or plainly."""

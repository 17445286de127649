"""Escape times in the plane without an elementary solution, by traps and charts at infinity."""

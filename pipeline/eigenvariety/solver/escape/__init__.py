"""Escape times, proved with interval arithmetic."""

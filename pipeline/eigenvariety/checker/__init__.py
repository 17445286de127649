"""Checks a study's certificates by polynomial arithmetic and division, without the engine."""

"""Equilibria: where they lie, exactly, and their stability."""

"""Exponential sums: their arithmetic, their common factors and their real zeros."""

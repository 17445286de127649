"""Monomials: their orders, their divisibility, and the ideals that they generate."""

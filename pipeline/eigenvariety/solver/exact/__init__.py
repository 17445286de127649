"""Exact arithmetic for one ODE: algebraic numbers, polynomials over them, exponential sums."""

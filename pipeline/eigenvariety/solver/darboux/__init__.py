"""The Darboux polynomials of a system: the invariant curves of Section 2.3 of the paper.

``pencil`` poses their equation, ``module`` solves it modulo a prime, and ``lifting`` makes the
answer exact and proves it complete. Nothing here imports sympy.
"""

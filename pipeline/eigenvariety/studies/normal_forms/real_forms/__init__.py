"""The real normal form of a planar quadratic family, and when its eigenvalues are real."""

"""The eigenpairs of a planar quadratic family, in the coefficients of its members."""

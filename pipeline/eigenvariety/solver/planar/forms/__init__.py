"""Planar closed forms beyond the general ones: on a conic, by a cubic, and hypergeometric."""

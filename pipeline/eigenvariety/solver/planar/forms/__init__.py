"""The closed forms of planar systems."""

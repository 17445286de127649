"""The geometry of a variety of planar quadratic systems, in adapted coordinates."""

"""The quadratic systems that have a rational eigenfunction of degree at most two."""

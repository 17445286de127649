"""Riccati equations that another one drives, through a linear equation of the second order."""

"""Faugère's F4, apart from its coefficients."""

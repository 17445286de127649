"""F4's coefficients modulo a prime."""

"""F4's coefficients over Q: exact reduction, lifting from primes, and its proof."""

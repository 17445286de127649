"""Exact arithmetic: primes and residues, and linear algebra."""

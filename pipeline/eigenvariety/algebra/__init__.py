"""Exact ideals over Q. Nothing here knows of ODEs, files or Snakemake."""

from eigenvariety.algebra.ideal import Ideal
from eigenvariety.algebra.primes import Prime

__all__ = ["Ideal", "Prime"]

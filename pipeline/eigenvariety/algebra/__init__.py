"""Exact ideals over Q. Nothing here knows of ODEs, files or Snakemake."""

from eigenvariety.algebra.ideal import Ideal, Prime

__all__ = ["Ideal", "Prime"]

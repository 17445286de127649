"""Proofs by cases: a case, the steps that divide it, and the tree that they make."""

"""Answers for systems that are not polynomial; docs/models.md is the guide.

``search`` runs the search for Darboux polynomials on a lift, and ``combinations`` is the one
linear system that makes eigenfunctions, first integrals and integrating factors of them.
``primitives`` integrates by the same means, and ``solutions`` builds on both.
"""

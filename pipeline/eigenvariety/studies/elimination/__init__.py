"""The paper's method, for any family and ansatz. Read the files in this order.

equations        the equations H                             Section 2.3
saturations      H without its trivial solutions             Appendix B.1
elimination      the variety E, in the parameters alone      Appendix B.1
decomposition    its irreducible components                  Appendix B.2
singular_locus   their singular points                       Section 4.1, Appendix B.2
cells            a faster route from H to E                  in place of Appendix B.1
eigenpairs       the general eigenpairs of each component    like those of Section 5
examples         an exact ODE on each component              like those of Section 6
excluded_locus   the exceptions within a component           to Corollary 1 of Appendix B.2
description      components.json and the README

A job's keywords are the names of its rule's inputs, outputs and parameters.
"""

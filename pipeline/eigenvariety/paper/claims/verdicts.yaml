# The verdicts that the audit is known to reach. No verdict is read from here: each is computed,
# and the run fails if it differs from this record.
holds:
  - derivatives
  - omega-definition
  - ten-equations
  - count-sat-lambda
  - count-sat-c
  - count-sat-d
  - ten-quartics
  - equations-of-L
  - equations-of-Q
  - equations-of-X
  - decomposition
  - measure-zero
  - singular-locus-1x1
  - singular-locus-2x2
  - corollary-only-if
  - guarantee-only-if
  - inversion
  - inversion-in-time
  - parametrisation-of-L
  - example-intro
  - example-L
  - escape-time
  - example-X1
  - example-X2
  - example-X3
  - appendix-C-field
  - appendix-C-N2
  - appendix-C-D1
  - appendix-C-D2
  - appendix-C-family
generic:
  - eigenpairs-on-L
  - parametrisation-of-X
  - eigenpairs-on-X
misprint:
  - omega-expansion
  - Q-in-section-4
  - seven-polynomials
  - singular-criterion
  - appendix-C-N1
"false":
  - corollary-if
  - guarantee-if
  - two-only-at-singular-points
  - appendix-A-shift
  - appendix-A-normal-form
  - appendix-C-completeness
not_checked:
  - authors-quartics
  - numerical-solver

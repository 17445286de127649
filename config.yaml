# The studies. docs/studies.md describes every key.
format: eigenvariety.config
version: 1

backend: auto       # macaulay2 if M2 is on the path, else flint
default: [linear]   # `eigenvariety run --extensions` runs the others

# For each job. Add a stage's name, or `limits` in a study, to override.
limits:
  default: {time: 30 min, memory: 4 GiB}

studies:
  # The paper's question.
  linear:
    family: {variables: 2, degree: 2, constants: false}
    ansatz: {numerator: 1, denominator: 1}
    method: saturation

  # The same with constant terms a0 and b0.
  affine:
    family: {variables: 2, degree: 2, constants: true}
    ansatz: {numerator: 1, denominator: 1}
    method: cells

  lotka-volterra:
    family: "x' = x*(a1 + a3*x + a4*y); y' = y*(b2 + b4*x + b5*y)"
    ansatz: {numerator: 2, denominator: 1}
    method: cells

  lotka-volterra-3:
    family:
      - x' = x*(r1 + a11*x + a12*y + a13*z)
      - y' = y*(r2 + a21*x + a22*y + a23*z)
      - z' = z*(r3 + a31*x + a32*y + a33*z)
    ansatz: {numerator: 1, denominator: 1}
    method: cells

  slow-manifold:
    family: "x' = mu*x; y' = nu*(y - x^2)"
    ansatz: {numerator: 2, denominator: 0}
    eigenfunctions: 2
    method: saturation

  # The polynomial eigenfunctions of the Lorenz system, through degree 4.
  lorenz:
    family: "x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z"
    ansatz: {numerator: 4, denominator: 0}
    method: cells

  # The same through degree 6, and two species with a quadratic denominator, by a tree of cases.
  lorenz-sextic:
    family: "x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z"
    ansatz: {numerator: 6, denominator: 0}
    method: darboux

  lotka-volterra-conics:
    family: "x' = x*(a1 + a3*x + a4*y); y' = y*(b2 + b4*x + b5*y)"
    ansatz: {numerator: 2, denominator: 2}
    method: darboux

  # Quadratic-rational eigenfunctions, with and without constant terms.
  quadratic:
    family: {variables: 2, degree: 2, constants: true}
    ansatz: {numerator: 2, denominator: 2}
    method: normal-forms

  quadratic-origin:
    family: {variables: 2, degree: 2, constants: false}
    ansatz: {numerator: 2, denominator: 2}
    method: normal-forms

  # The same systems, with a quadratic over a constant, and over a linear form.
  quadratic-polynomial:
    family: {variables: 2, degree: 2, constants: true}
    ansatz: {numerator: 2, denominator: 0}
    method: normal-forms

  quadratic-over-linear:
    family: {variables: 2, degree: 2, constants: true}
    ansatz: {numerator: 2, denominator: 1}
    method: normal-forms

  # The paper's ansatz for cubic systems, and in three variables.
  cubic:
    family: {variables: 2, degree: 3, constants: true}
    ansatz: {numerator: 1, denominator: 1}
    method: normal-forms

  cubic-origin:
    family: {variables: 2, degree: 3, constants: false}
    ansatz: {numerator: 1, denominator: 1}
    method: normal-forms

  three-variable:
    family: {variables: 3, degree: 2, constants: true}
    ansatz: {numerator: 1, denominator: 1}
    method: normal-forms

  three-variable-origin:
    family: {variables: 3, degree: 2, constants: false}
    ansatz: {numerator: 1, denominator: 1}
    method: normal-forms

  # Quadratic-rational eigenfunctions of cubic systems.
  cubic-conics:
    family: {variables: 2, degree: 3, constants: true}
    ansatz: {numerator: 2, denominator: 2}
    method: normal-forms

# The values and formulas of M. Morrison and S. Petrović, arXiv 2605.06950v1, as printed, misprints
# included. Each entry has its place in the paper. Only checks read this file.
#
# Notation: lam is λ, Delta is Δ, i is the imaginary unit, and x0, y0 are the initial values. An
# eigenpair is an eigenvalue with an eigenfunction, and `parameters` defines the names in them.
format: eigenvariety.paper
version: 1
source: "M. Morrison and S. Petrović, arXiv 2605.06950v1"

family:
  where: Section 2.2, Eq. (1)
  ode:
    - a1*x + a2*y + a3*x^2 + a4*x*y + a5*y^2
    - b1*x + b2*y + b3*x^2 + b4*x*y + b5*y^2

ansatz:
  where: Section 2.2, Eq. (2)
  numerator: c0 + c1*x + c2*y
  denominator: d0 + d1*x + d2*y

# ---------------------------------------------------------------- The derivation

H:
  where: Section 2.3, Eq. (8)
  generators:
    - -c0*d0*lam
    - a2*c1*d0 + b2*c2*d0 - a2*c0*d1 - b2*c0*d2 - c2*d0*lam - c0*d2*lam
    - a5*c1*d0 + b5*c2*d0 - a5*c0*d1 - a2*c2*d1 - b5*c0*d2 + a2*c1*d2 - c2*d2*lam
    - -a5*c2*d1 + a5*c1*d2
    - a1*c1*d0 + b1*c2*d0 - a1*c0*d1 - b1*c0*d2 - c1*d0*lam - c0*d1*lam
    - a4*c1*d0 + b4*c2*d0 - a4*c0*d1 - a1*c2*d1 + b2*c2*d1 - b4*c0*d2 + a1*c1*d2 - b2*c1*d2
      - c2*d1*lam - c1*d2*lam
    - -a4*c2*d1 + b5*c2*d1 + a4*c1*d2 - b5*c1*d2
    - a3*c1*d0 + b3*c2*d0 - a3*c0*d1 + b1*c2*d1 - b3*c0*d2 - b1*c1*d2 - c1*d1*lam
    - -a3*c2*d1 + b4*c2*d1 + a3*c1*d2 - b4*c1*d2
    - b3*c2*d1 - b3*c1*d2

sat_lambda:
  where: Appendix B.2
  count: 228
  degree_range: [2, 7]

sat_c:
  where: Appendix B.2
  count: 195
  degree_range: [2, 5]

sat_d:
  where: Appendix B.2
  count: 404
  degree_range: [2, 6]

E:
  where: Appendix B.2
  degree_counts: {4: 10}
  dimension: 8

L:
  where: Section 5 and Appendix B.2
  generators: [b3, a5, a4 - b5, a3 - b4]
  dimension: 6

Q:
  where: Appendix B.2
  degree_counts: {3: 1, 4: 6}
  dimension: 8

X:
  where: Section 5 and Appendix B.2
  generators:
    - 4*a5*b3 - a4*b4
    - 2*a4*b3 - 2*a3*b4 + b4^2 - 4*b3*b5
    - 2*a2*b3 - a1*b4 + b2*b4 - 2*b1*b5
    - 2*a5*b1 - a2*b4
    - a4*b1 - a1*b4 + b2*b4 - 2*b1*b5
    - 2*a3*b1 - 2*a1*b3 + 2*b2*b3 - b1*b4
    - a4^2 - 4*a3*a5 + 2*a5*b4 - 2*a4*b5
    - a2*a4 - 2*a1*a5 + 2*a5*b2 - 2*a2*b5
    - 2*a2*a3 - a1*a4 + a4*b2 - a2*b4
  dimension: 6

repository:
  where: Appendix B.2, and the statement on data and code

decomposition:
  where: Appendix B.2, Eq. (28)
  components: [Q, L]

Q_in_section_4:
  where: Section 4, the list of the two families
  degree_counts: {2: 9}
  dimension: 6

seven_polynomials:
  where: Appendix B.2, just before Corollary 1
  variety: E
  count: 7

jacobian:
  where: Appendix B.2, after Corollary 1
  codimension: 2
  minor_size: 1

# ---------------------------------------------------------------- Statements about whole families

one_eigenfunction:
  where: Appendix B.2, Corollary 1
  families: [L, Q]

two_eigenfunctions:
  where: Section 4.1, last paragraph
  families: [L, X]

singular_points:
  where: Section 4.1, third paragraph

# ---------------------------------------------------------------- Formulas

derivatives:
  where: Section 2.3, before Eq. (7)
  x: (-d1*(c0 + c2*y) + c1*(d0 + d2*y)) / (d0 + d1*x + d2*y)^2
  y: (-d2*(c0 + c1*x) + c2*(d0 + d1*x)) / (d0 + d1*x + d2*y)^2

omega:
  where: Section 2.3, Eq. (7) and the expansion after it
  # The paper calls the denominator Q. Px is the derivative of P by x, and (p1, p2) is the ODE.
  definition: lam*(P/Q)*Q^2 - (Q*Px - P*Qx)*p1 - (Q*Py - P*Qy)*p2
  expanded: >-
    -c0*d0*lam
    + (a1*c1*d0 + b1*c2*d0 - a1*c0*d1 - b1*c0*d2 - c1*d0*lam - c0*d1*lam)*x
    + (a2*c1*d0 + b2*c2*d0 - a2*c0*d1 - b2*c0*d2 - c2*d0*lam - c0*d2*lam)*y
    + (a3*c1*d0 + b3*c2*d0 - a3*c0*d1 + b1*c2*d1 - b3*c0*d2 - b1*c1*d2 - c1*d1*lam)*x^2
    + (a4*c1*d0 + b4*c2*d0 - a4*c0*d1 - a1*c2*d1 + b2*c2*d1 - b4*c0*d2 + a1*c1*d2 - b2*c1*d2
    - c2*d1*lam - c1*d2*lam)*x*y
    + (a5*c1*d0 + b5*c2*d0 - a5*c0*d1 - a2*c2*d1 - b5*c0*d2 + a2*c1*d2 - c2*d2*lam)*y^2
    + (b3*c2*d1 - b3*c1*d2)*x^3
    + (-a3*c2*d1 + b4*c2*d1 + a3*c1*d2 - b4*c1*d2)*x^2*y
    + (-a4*c2*d1 + b5*c2*d1 + a4*c1*d2 - b5*c1*d2)*x*y^2
    + (-a5*c2*d1 + a5*c1*d2)*y^3

inversion:
  where: Section 3, Eqs. (9) and (10)
  eigenfunctions:
    - (c0 + c1*x + c2*y) / (d0 + d1*x + d2*y)
    - (k0 + k1*x + k2*y) / (m0 + m1*x + m2*y)
  state:
    - -((c2 - d2*phi1)*(k0 - m0*phi2) - (c0 - d0*phi1)*(k2 - m2*phi2))
      / ((c2 - d2*phi1)*(k1 - m1*phi2) - (c1 - d1*phi1)*(k2 - m2*phi2))
    - ((c1 - d1*phi1)*(k0 - m0*phi2) - (c0 - d0*phi1)*(k1 - m1*phi2))
      / ((c2 - d2*phi1)*(k1 - m1*phi2) - (c1 - d1*phi1)*(k2 - m2*phi2))

inversion_in_time:
  where: Section 3, Eqs. (11) and (12)
  # v1 and v2 are the initial values of the eigenfunctions; e1 is exp(lam1*t), e2 is exp(lam2*t).
  state:
    - -((c2 - d2*v1*e1)*(k0 - m0*v2*e2) - (c0 - d0*v1*e1)*(k2 - m2*v2*e2))
      / ((c2 - d2*v1*e1)*(k1 - m1*v2*e2) - (c1 - d1*v1*e1)*(k2 - m2*v2*e2))
    - ((c1 - d1*v1*e1)*(k0 - m0*v2*e2) - (c0 - d0*v1*e1)*(k1 - m1*v2*e2))
      / ((c2 - d2*v1*e1)*(k1 - m1*v2*e2) - (c1 - d1*v1*e1)*(k2 - m2*v2*e2))

form_L:
  where: Section 5.1, Eq. (13)
  ode:
    - a1*x + a2*y + x*(b4*x + a4*y)
    - b1*x + b2*y + y*(b4*x + a4*y)

eigenpairs_L:
  where: Section 5.1
  Delta_squared: a1^2 + 4*a2*b1 - 2*a1*b2 + b2^2
  parameters:
    c2: (-a1 + b2 - Delta) / (2*b1)
    d0: (a2*b1 - a1*b2) / (a4*b1 - b2*b4)
    d2: (-a1*a4 + a2*b4) / (a4*b1 - b2*b4)
    k2: (-a1 + b2 + Delta) / (2*b1)
    m2: (-a1 + b2 - Delta) / (2*b1)
  eigenpairs:
    - {eigenvalue: (a1 + b2 - Delta) / 2, eigenfunction: (x + c2*y) / (d0 + x + d2*y)}
    - {eigenvalue: Delta, eigenfunction: (x + k2*y) / (x + m2*y)}

form_X:
  where: Section 5.2, Eq. (14)
  ode:
    - a1*x + a2*y + a4*x*y + (a1*a4 - b2*a4 + a2*b4)/(2*a2)*x^2 + a2*b4/(2*b1)*y^2
    - b1*x + b2*y + b4*x*y + b1*a4/(2*a2)*x^2 + (b1*a4 - a1*b4 + b2*b4)/(2*b1)*y^2

eigenpairs_X:
  where: Section 5.2
  Delta_squared: a1^2 + 4*a2*b1 - 2*a1*b2 + b2^2
  parameters:
    c0: (-2*a2*b1*a4 + b2*a4*(a1 - b2 - Delta) + a2*b4*(a1 + b2 + Delta))
      / (-b1*a4^2 + b4*(a1*a4 - b2*a4 + a2*b4))
    c2: (-a1 + b2 + Delta) / (2*b1)
    d2: (-a1 + b2 + Delta) / (2*b1)
    k0: (-2*a2*b1*a4 + b2*a4*(a1 - b2 + Delta) + a2*b4*(a1 + b2 - Delta))
      / (-b1*a4^2 + b4*(a1*a4 - b2*a4 + a2*b4))
    k2: (-a1 + b2 - Delta) / (2*b1)
    m2: (-a1 + b2 - Delta) / (2*b1)
  eigenpairs:
    - {eigenvalue: (-a1 - b2 - Delta) / 2, eigenfunction: (c0 + x + c2*y) / (x + d2*y)}
    - {eigenvalue: (-a1 - b2 + Delta) / 2, eigenfunction: (k0 + x + k2*y) / (x + m2*y)}

# ---------------------------------------------------------------- Examples
# `coefficients` is (a1, ..., a5, b1, ..., b5). `initial_values` are the eigenfunctions at `start`,
# and `in_time` the eigenfunctions along the solution.

example_intro:
  where: Section 2.3, Eqs. (5) and (6)
  ode: [x*y, y^2 - x - 1]
  eigenpairs:
    - {eigenvalue: "1", eigenfunction: x / (1 + x + y)}
    - {eigenvalue: "-1", eigenfunction: x / (1 + x - y)}
  start: [x0, y0]
  solution:
    - 2*x0*exp(t) / (1 + x0 - 2*x0*exp(t) + exp(2*t)*(1 + x0 - y0) + y0)
    - (1 + x0 + y0 + exp(2*t)*(-1 - x0 + y0))
      / (1 + x0 - 2*x0*exp(t) + exp(2*t)*(1 + x0 - y0) + y0)

example_L:
  where: Section 6.1, Eqs. (15) and (16)
  ode: [x - 2*y + 2*x^2 + x*y, 3*x + y + 2*x*y + y^2]
  coefficients: ["1", "-2", "2", "1", "0", "3", "1", "0", "2", "1"]
  family: L
  eigenpairs:
    - {eigenvalue: 1 - i*sqrt(6), eigenfunction: (x - i*sqrt(2/3)*y) / (-7 + x - 5*y)}
    - {eigenvalue: 2*i*sqrt(6), eigenfunction: (3*x + i*sqrt(6)*y) / (3*x - i*sqrt(6)*y)}
  start: ["0", "1"]
  initial_values: [i / (6*sqrt(6)), "-1"]
  in_time: [i / (6*sqrt(6)) * exp((1 - i*sqrt(6))*t), -exp(2*i*sqrt(6)*t)]
  solution:
    - 14*exp(t)*sin(sqrt(6)*t)
      * (-12*sqrt(6) + exp(t)*(5*sqrt(6)*cos(sqrt(6)*t) + 2*sin(sqrt(6)*t)))
      / (864 - 48*exp(t)*(15*cos(sqrt(6)*t) + sqrt(6)*sin(sqrt(6)*t))
      + exp(2*t)*(77 + 73*cos(2*sqrt(6)*t) + 10*sqrt(6)*sin(2*sqrt(6)*t)))
    - -14*exp(t)*cos(sqrt(6)*t) * (-36 + exp(t)*(15*cos(sqrt(6)*t) + sqrt(6)*sin(sqrt(6)*t)))
      / (864 - 48*exp(t)*(15*cos(sqrt(6)*t) + sqrt(6)*sin(sqrt(6)*t))
      + exp(2*t)*(77 + 73*cos(2*sqrt(6)*t) + 10*sqrt(6)*sin(2*sqrt(6)*t)))

escape_time:
  where: Section 6.1, last paragraph
  time: "2.10895"

example_X1:
  where: Section 6.2, Eqs. (17) and (18)
  ode: [-4*x - 2*y + x^2 - 2/3*y^2, 3*x + y + 2*x*y + 5/3*y^2]
  coefficients: ["-4", "-2", "1", "0", "-2/3", "3", "1", "0", "2", "5/3"]
  family: X
  eigenpairs:
    - {eigenvalue: "1", eigenfunction: (-1 + x + y) / (x + y)}
    - {eigenvalue: "2", eigenfunction: (-6 + 3*x + 2*y) / (3*x + 2*y)}
  start: ["-3", "-4"]
  initial_values: [8/7, 23/17]
  in_time: [8/7*exp(t), 23/17*exp(2*t)]
  solution:
    - (476 - 816*exp(t) + 322*exp(2*t)) / (119 - 136*exp(t) - 161*exp(2*t) + 184*exp(3*t))
    - (-357 + 816*exp(t) - 483*exp(2*t)) / (119 - 136*exp(t) - 161*exp(2*t) + 184*exp(3*t))

example_X2:
  where: Section 6.3, Eqs. (19) and (20)
  ode: [-3*x - 2*y + x^2 - 2/3*y^2, 3*x + y + 2*x*y + 4/3*y^2]
  coefficients: ["-3", "-2", "1", "0", "-2/3", "3", "1", "0", "2", "4/3"]
  family: X
  eigenpairs:
    - eigenvalue: 1 - i*sqrt(2)
      eigenfunction: (-3 + 3*i*sqrt(2) + 3*x + (2 + i*sqrt(2))*y) / (3*x + (2 + i*sqrt(2))*y)
    - eigenvalue: 1 + i*sqrt(2)
      eigenfunction: (-3 - 3*i*sqrt(2) + 3*x + (2 - i*sqrt(2))*y) / (3*x + (2 - i*sqrt(2))*y)
  start: ["2", "-1"]
  initial_values: [(i - 2*sqrt(2)) / (4*i + sqrt(2)), (i + 2*sqrt(2)) / (4*i - sqrt(2))]
  in_time:
    - (i - 2*sqrt(2)) / (4*i + sqrt(2)) * exp((1 - i*sqrt(2))*t)
    - (i + 2*sqrt(2)) / (4*i - sqrt(2)) * exp((1 + i*sqrt(2))*t)
  solution:
    - 6*(sqrt(2) - exp(t)*sin(sqrt(2)*t)) / (sqrt(2)*(2 + exp(2*t)) - 4*exp(t)*sin(sqrt(2)*t))
    - (-6*sqrt(2) + 3*exp(t)*(sqrt(2)*cos(sqrt(2)*t) + 2*sin(sqrt(2)*t)))
      / (sqrt(2)*(2 + exp(2*t)) - 4*exp(t)*sin(sqrt(2)*t))

example_X3:
  where: Section 6.4, Eqs. (21) and (22)
  ode: [-x + 2*y + x^2 + x*y - 3/2*y^2, -2*x + y - x^2/2 + 3*x*y - y^2]
  coefficients: ["-1", "2", "1", "1", "-3/2", "-2", "1", "-1/2", "3", "-1"]
  family: X
  eigenpairs:
    - eigenvalue: -i*sqrt(3)
      eigenfunction: (6 + i*10*sqrt(3) + 14*x - (7 + i*7*sqrt(3))*y) / (14*x - (7 + i*7*sqrt(3))*y)
    - eigenvalue: i*sqrt(3)
      eigenfunction: (6 - i*10*sqrt(3) + 14*x - (7 - i*7*sqrt(3))*y) / (14*x - (7 - i*7*sqrt(3))*y)
  start: ["2", "-1"]
  initial_values:
    - (41*i - 17*sqrt(3)) / (35*i - 7*sqrt(3))
    - (41*i + 17*sqrt(3)) / (35*i + 7*sqrt(3))
  in_time:
    - (41*i - 17*sqrt(3)) / (35*i - 7*sqrt(3)) * exp(-i*sqrt(3)*t)
    - (41*i + 17*sqrt(3)) / (35*i + 7*sqrt(3)) * exp(i*sqrt(3)*t)
  solution:
    - 1/64*(-5 + (-798*sqrt(3) + 5733*sin(sqrt(3)*t))
      / (-70*sqrt(3) + 64*sqrt(3)*cos(sqrt(3)*t) + 33*sin(sqrt(3)*t)))
    - 1/64*(41 + 21*(30*sqrt(3) + 91*sin(sqrt(3)*t))
      / (-70*sqrt(3) + 64*sqrt(3)*cos(sqrt(3)*t) + 33*sin(sqrt(3)*t)))

solver_comparison:
  where: Section 1, Fig. 1(c), and panel (c) of Figs. 3 to 6

# ---------------------------------------------------------------- Appendices A and C

shift:
  where: Appendix A, Eq. (23) and after it
  ode:
    - a0 + a1*u + a2*v + a3*u^2 + a4*u*v + a5*v^2
    - b0 + b1*u + b2*v + b3*u^2 + b4*u*v + b5*v^2
  u: (a1*x - a0) / a1
  v: (b1*y - b0) / b1

field_from_eigenpairs:
  where: Appendix C, Eq. (29)
  # phi1x is the derivative of phi1 by x.
  ode:
    - (phi2y*lam1*phi1 - phi1y*lam2*phi2) / (phi1x*phi2y - phi2x*phi1y)
    - (phi1x*lam2*phi2 - phi2x*lam1*phi1) / (phi1x*phi2y - phi2x*phi1y)

alternative:
  where: Appendix C, after Eq. (29)
  eigenfunctions:
    - (c0 + x + c2*y) / (x + d2*y)
    - (k0 + x + k2*y) / (x + m2*y)
  N1: >-
    (c0*d2*k0*m2*(lam1 - lam2))*y
    + (d2*m2*(c2*k0*lam1 - c0*k2*lam2))*y^2
    + (c0*k0*(m2*lam1 - d2*lam2))*x
    + (k0*m2*(d2*(lam1 - lam2) + c2*(lam1 + lam2))
    - c0*d2*(m2*(lam2 - lam1) + k2*(lam1 + lam2)))*x*y
    + (c2*d2*(m2 - k2)*lam1 + c2*k2*m2*lam2 - d2*k2*m2*lam2)*x*y^2
    + (lam1*(m2 - k2) + lam2*(c2 - d2))*x^2
  N2: >-
    (c0*k0*(d2*lam1 - m2*lam2))*y
    + (d2*k0*m2*lam2 + c2*k0*(d2*lam1 - m2*lam2) + c0*(d2*k2*lam1 - d2*m2*lam1 - k2*m2*lam2))*y^2
    + (c2*d2*(k2 - m2)*lam1 - c2*k2*m2*lam2 + d2*k2*m2*lam2)*y^3
    + (c0*k0*(lam1 - lam2))*x
    + (c2*k0*(lam1 - lam2) + c0*k2*(lam1 - lam2) + d2*k0*(lam1 + lam2) - c0*m2*(lam1 + lam2))*x*y
    + (c2*k2*(lam1 - lam2) + d2*m2*(lam2 - lam1) + d2*k2*(lam1 + lam2)
    - c2*m2*(lam1 + lam2))*x*y^2
    + (k0*lam1 - c0*lam2)*x^2
    + (k2*lam1 - m2*lam1 + (d2 - c2)*lam2)*x^2*y
  D1: >-
    c0*k0*(d2 - m2)
    + (k0*(d2 - c2) + c0*(k2 - m2))*x
    + (c0*d2*(k2 - m2) + k0*m2*(d2 - c2))*y
  D2: >-
    c0*k0*(m2 - d2)
    + (k0*(c2 - d2) + c0*(m2 - k2))*x
    + (k0*m2*(c2 - d2) + c0*d2*(m2 - k2))*y

alternative_constraints:
  where: Appendix C, last paragraph

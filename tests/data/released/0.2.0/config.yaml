# Every key of release 0.2.0. Commit 97fc18a wrote results/ from this file.
format: eigenvariety.config
version: 1
backend: flint
default: [small, forms]
limits:
  default: {time: 10 min, memory: 2 GiB}
  certify: {time: 5 min}
studies:
  small:
    family: "x' = x*(a + b*y); y' = c*y + d*y^2"
    parameters: [a, b, c, d]
    ansatz: {numerator: 1, denominator: 0}
    eigenfunctions: 1
    method: cells
    singular: true
    excluded_locus: true
    limits:
      singular: {memory: 512 MiB}
  forms:
    family: {variables: 2, degree: 2, constants: true}
    ansatz: [1, 1]
    method: normal-forms
  listed:
    family: ["x' = mu*x", "y' = nu*(y - x^2)"]
    ansatz: [2, 0]
    eigenfunctions: 2
    method: saturation
  logistic:
    family: \dot{N} = r N (1 - \frac{N}{K})
    ansatz: [1, 1]
    method: cells

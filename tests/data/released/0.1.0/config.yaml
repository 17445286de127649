# Every key of version 1. Commit 8d228d8 wrote results/ from this file.
format: eigenvariety.config
version: 1
backend: flint
default: [small]
limits:
  default: {time: 10 min, memory: 2 GiB}
  saturate: {time: 1 h}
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
  listed:
    family: ["x' = mu*x", "y' = nu*(y - x^2)"]
    ansatz: [2, 0]
    method: saturation
  generic:
    family: {variables: 2, degree: 2, constants: true}
    ansatz: [2, 2]
    method: normal-forms

"""One timed computation in a process of its own. Prints its CPU seconds and the size of its result.

Start-up and imports are not timed.
"""

import sys
import time
from collections.abc import Callable

from systems import system


def engine_basis(name: str) -> Callable[[], int]:
    from eigenvariety import Ideal

    variables, generators = system(name)
    return lambda: len(Ideal(generators, variables).groebner())


def sympy_basis(name: str) -> Callable[[], int]:
    import sympy

    variables, generators = system(name)
    polynomials, symbols = list(map(sympy.sympify, generators)), sympy.symbols(variables)
    return lambda: len(sympy.groebner(polynomials, symbols, order="grevlex").exprs)


def cell_route(name: str) -> Callable[[], int]:
    import eigenvariety.algebra  # noqa: F401
    from eigenvariety.backends import load_backend
    from eigenvariety.resources import home
    from eigenvariety.studies.elimination.cells import cells
    from eigenvariety.workflow.config import load_config

    study, backend = load_config(home() / "config.yaml").studies[name], load_backend("flint")

    def work() -> int:
        equations = backend.equations(study.ansatz)
        union = backend.intersect(
            [c.project(equations, backend) for c in cells(study.ansatz).values()]
        )
        union.minimal_generators()
        return len(union.minimal_primes())

    return work


if __name__ == "__main__":
    work = {"flint": engine_basis, "sympy": sympy_basis, "cells": cell_route}[sys.argv[1]](
        sys.argv[2]
    )
    start = time.process_time()
    size = work()
    print(time.process_time() - start, size)

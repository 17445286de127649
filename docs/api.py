"""The public names of `eigenvariety`, and the types of what they return.

Import the functions, `Ideal`, `Prime` and the errors from `eigenvariety` itself. The other types
are listed for their fields and methods; the modules that hold them are internal. `SNAKEFILE` is
the path of the workflow, for use as a Snakemake module.
"""

import eigenvariety
from eigenvariety import *  # noqa: F403
from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.library.classification import (
    Classification,
    Conditional,
    ConditionalEigenpair,
    ConditionalIntegral,
    ConditionalInvariant,
)
from eigenvariety.library.results import Component, Example, StudyResult
from eigenvariety.solver.answer import (
    Answer,
    Eigenpair,
    Equilibrium,
    Escape,
    Invariant,
    LimitCycle,
    NamedRoots,
    Pencil,
    State,
)
from eigenvariety.solver.result import Result

__all__ = [
    *eigenvariety.__all__,
    "BaseIdeal",
    "Result",
    "Answer",
    "Eigenpair",
    "Invariant",
    "Pencil",
    "NamedRoots",
    "Equilibrium",
    "LimitCycle",
    "Escape",
    "State",
    "Classification",
    "Conditional",
    "ConditionalInvariant",
    "ConditionalEigenpair",
    "ConditionalIntegral",
    "StudyResult",
    "Component",
    "Example",
]

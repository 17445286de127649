"""The steps of a family's formulas, as a reader would write them."""

from eigenvariety.formats.families import FormulaStep
from eigenvariety.polynomials import names_used, read_polynomial
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.polynomials.printing import format_quotient


def step_text(step: FormulaStep) -> str:
    """A linear step is solved for its name."""
    names = names_used(step.equation)
    parts = coefficients_in(read_polynomial(step.equation, names), names.index(step.name))
    if len(parts) > 2:
        return f"{step.name} is a root of {step.equation}"
    return f"{step.name} = {format_quotient(-parts[0], parts[1])}"

"""The one reader of ODEs, for `solve` and for the config. docs/formats.md gives the syntax."""

from eigenvariety.syntax.odes.coefficients import from_coefficients, read_number, split_numbers
from eigenvariety.syntax.odes.formulas import read_formula
from eigenvariety.syntax.odes.reader import read_system

__all__ = ["from_coefficients", "read_formula", "read_number", "read_system", "split_numbers"]

"""sympy's expressions as text for the reader. Only a caller who has sympy loaded comes here."""

import sympy
from flint import fmpq
from sympy.printing.str import StrPrinter

from eigenvariety.errors import InputError


class _Printer(StrPrinter):
    def _print_Rational(self, number: sympy.Rational) -> str:
        """FLINT prints numbers of any length, and Python only 4,300 digits."""
        return str(fmpq(number.p, number.q))

    _print_Integer = _print_Rational


def expression_text(item: sympy.Expr | sympy.Poly) -> str:
    """The text of a polynomial over Q. It refuses what would read as a different polynomial."""
    if isinstance(item, sympy.Poly) and (prime := item.domain.characteristic()):
        raise InputError(f"the field is Q, but this polynomial is modulo {prime}")
    expression = item.as_expr()
    for atom in expression.atoms():
        if atom.is_Float:
            if float(str(atom)) != float(atom):
                raise InputError(f"the float {atom} is rounded; for a fraction, use Rational")
        elif atom.is_number and not atom.is_Rational:
            raise InputError(f"sympy's {atom} is not rational; a variable is Symbol('{atom}')")
    return str(_Printer({"order": "none"}).doprint(expression))

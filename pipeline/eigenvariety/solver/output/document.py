"""A result as JSON, and the printing of expressions that the other forms share."""

import keyword
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, groupby

import sympy
from sympy import Expr, Mul, Pow, default_sort_key
from sympy.core.exprtools import decompose_power
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from eigenvariety.solver.answer import Answer, Eigenpair
from eigenvariety.solver.output import records


def _is_negated(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _in_order(factors: Iterable[Expr]) -> Iterator[Expr]:
    """sympy's order. Its key is slow for sums, and only needed among those of one length."""

    def kind(factor: Expr) -> tuple[object, int]:
        base = factor.base if factor.is_Pow else factor
        return base.class_key(), len(base.args) if base.is_Add else 0

    for _, group in groupby(sorted(factors, key=kind), key=kind):
        alike = list(group)
        yield from sorted(alike, key=default_sort_key) if alike[1:] else alike


class Printer(StrPrinter):
    """Text that sympy reads back, given the variables' names as symbols."""

    def __init__(self, answer: Answer, quote_keywords: bool = True) -> None:
        super().__init__()
        self._unit = "sqrt(-1)" if "I" in answer.problem.names else "I"
        self._has_e = "E" in answer.problem.names
        self._quote_keywords = quote_keywords
        self._printed: dict[Expr, str] = {}

    def _print(self, expr: Expr, **options: object) -> str:
        """Ordering terms is slow, and an answer repeats its factors."""
        if options or not isinstance(expr, Expr):
            return str(super()._print(expr, **options))
        if expr not in self._printed:
            self._printed[expr] = super()._print(expr)
        return self._printed[expr]

    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        """sympy's order. It evaluates every coefficient, though most sums need no such tiebreak."""
        powers = [
            dict(decompose_power(f) for f in Mul.make_args(term) if not f.is_number)
            for term in expr.args
        ]
        bases = list(_in_order({base for table in powers for base in table}))
        keys = [tuple(-table.get(base, 0) for base in bases) for table in powers]
        terms = dict(zip(keys, expr.args, strict=True))
        leads = len(keys) == 2 and not all(powers) and any(map(_is_negated, expr.args))  # 1 - x
        if leads or len(terms) < len(keys):
            return list(super()._as_ordered_terms(expr, order))
        return [terms[key] for key in sorted(terms)]

    def _print_Add(self, total: Expr, order: str | None = None) -> str:
        first, *others = map(self._print, self._as_ordered_terms(total, order))
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in others)

    def _print_Mul(self, product: Expr) -> str:
        """sympy's text, without the expressions that it builds to find signs and to sort."""
        scale, factors = product.as_coeff_mul()
        above = [] if abs(scale.p) == 1 else [str(abs(scale.p))]
        below = [] if scale.q == 1 else [str(scale.q)]
        for factor in _in_order(factors):
            if factor.is_Pow and _is_negated(factor.exp):
                base, exponent = factor.base, -factor.exp
                inverse = base if exponent == 1 else Pow(base, exponent, evaluate=False)
                below.append(self.parenthesize(inverse, PRECEDENCE["Mul"]))
            else:
                above.append(self.parenthesize(factor, PRECEDENCE["Mul"]))
        top, bottom = "-" * (scale.p < 0) + "*".join(above or ["1"]), "*".join(below)
        if not below:
            return top
        return f"{top}/({bottom})" if below[1:] else f"{top}/{bottom}"

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return self._unit

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)" if self._has_e else "E"

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        quoted = self._quote_keywords and keyword.iskeyword(symbol.name)
        return f"Symbol('{symbol.name}')" if quoted else symbol.name


def solution_record(answer: Answer) -> records.Solution:
    """The JSON document of a result."""
    names, text = answer.problem.system.state, Printer(answer).doprint

    def texts(expressions: Iterable[Expr]) -> tuple[str, ...]:
        return tuple(map(text, expressions))

    def pairs(eigenpairs: Iterable[Eigenpair]) -> tuple[records.EigenpairEntry, ...]:
        return tuple(records.EigenpairEntry(*texts(pair)) for pair in eigenpairs)

    equilibria = tuple(
        records.EquilibriumEntry(
            texts(e.point),
            e.decimals,
            e.kind,
            e.stability,
            e.eigenvalues and texts(e.eigenvalues),
            pairs(e.principal),
        )
        for e in answer.equilibria or ()
    )
    cycles = tuple(
        records.LimitCycleEntry(text(curve), pairs([amplitude])[0], phase and pairs([phase])[0])
        for curve, amplitude, phase in answer.limit_cycles
    )
    record = records.Solution(
        variables=names,
        system=texts(answer.system),
        degree=answer.degree,
        families=answer.families,
        independent=answer.independent,
        eigenpairs=pairs(answer.eigenpairs),
        pencils=tuple(
            records.PencilEntry(text(value), texts(tops), texts(bottoms))
            for value, tops, bottoms in answer.pencils
        ),
        at=texts(answer.initial_point),
        solution=answer.solution and dict(zip(names, texts(answer.solution.values()), strict=True)),
        method=answer.method,
        relations=tuple(records.RelationEntry(*texts(sides)) for sides in answer.relations),
        limit_cycles=cycles or None,
        equilibria=None if answer.equilibria is None else equilibria,
        equilibrium_curves=texts(answer.equilibrium_curves),
        parameters=answer.problem.parameters,
        where=texts(answer.where) or None,
        values={text(name): text(value) for name, value in answer.values.items()} or None,
        nonzero=texts(answer.nonzero),
        invariants=tuple(records.InvariantEntry(*texts(pair)) for pair in answer.invariants),
        generators=pairs(answer.generators),
        first_integrals=texts(answer.first_integrals),
        products=pairs(answer.products),
        complete_through_degree=answer.complete_through_degree,
        roots=tuple(records.RootsEntry(texts(n), text(poly)) for n, poly in answer.roots) or None,
        caveat=answer.caveat,
        integrating_factor=answer.integrating_factor and text(answer.integrating_factor),
        quadratures=texts(answer.quadratures),
        searched_through_degree=answer.searched_through_degree,
        independent_variable=None if str(answer.t) == "t" else text(answer.t),
        initial_time=None if answer.initial_time is None else text(answer.initial_time),
        singular=texts(answer.singular) or None,
        equilibrium_sets=tuple(map(texts, answer.equilibrium_sets)) or None,
        stopped=answer.stopped,
        left_out=answer.left_out,
        failures=answer.failures or None,
        solvable_families=answer.solvable_families,
        study_families=answer.study_families,
    )
    if answer.listed_through_degree < answer.complete_through_degree:
        record = replace(record, listed_through_degree=answer.listed_through_degree)
    if answer.components is not None:
        entries = (records.ComponentEntry(c.name, c.membership) for c in answer.components)
        record = replace(record, quadratic_components=tuple(entries))
    if answer.escape:
        escapes = answer.escape.items()
        record = replace(
            record,
            escape={name: e.time for name, e in escapes},
            escape_status={name: e.status for name, e in escapes},
            escape_exact={name: None if e.exact is None else text(e.exact) for name, e in escapes},
            escape_reason={name: e.reason for name, e in escapes},
        )
    if answer.state:
        time, values, numerical, note = answer.state
        return records.SolutionAtTime(
            **vars(record),
            time=text(time),
            state=values,
            state_is_numerical=numerical,
            state_note=note,
        )
    return record


def unused_stem(answer: Answer, letters: str) -> str:
    """A stem for numbered names that cannot be taken for the system's own."""
    taken = {name.rstrip("0123456789_") for name in answer.problem.names}
    taken |= {root.name.rstrip("0123456789") for names, _ in answer.roots for root in names}
    return next(c * k for k in count(1) for c in letters if c * k not in taken)


def name_roots(answer: Answer) -> dict[Expr, sympy.Symbol]:
    """Short names r1, r2, ... for the roots of polynomials that the text and the LaTeX show."""
    pairs = (*answer.invariants, *answer.generators, *answer.products, *answer.relations)
    parts = [*(part for pair in pairs for part in pair), *answer.first_integrals]
    parts += [part for value, tops, bottoms in answer.pencils for part in (value, *tops, *bottoms)]
    parts += (answer.solution or {}).values()
    parts += [e.exact for e in (answer.escape or {}).values() if e.exact is not None]
    roots = sorted({r for part in parts for r in part.atoms(sympy.CRootOf)}, key=str)
    stem = unused_stem(answer, "rsq")
    return {root: sympy.Symbol(f"{stem}{k}") for k, root in enumerate(roots, 1)}

"""Names for what repeats in an answer. The text and the LaTeX both show formulas through this."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import sympy
from sympy import Add, Basic, Expr, Mul, Pow, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.polynomials.names import name_key
from eigenvariety.solver.answer import Answer, NamedRoots
from eigenvariety.solver.output.agreement import may_agree
from eigenvariety.solver.output.angles import Angles
from eigenvariety.solver.output.decimals import (
    UpToFactor,
    in_decimals,
    rescaled,
    roots_in_decimals,
    rounded,
)
from eigenvariety.solver.output.printing import MOVING, NUMBER, Printer
from eigenvariety.solver.output.real_forms import (
    RealRoot,
    conjugate_pairs,
    decimals_of,
    in_real_form,
    parts_of,
    roots_in,
    with_pairs_joined,
)
from eigenvariety.solver.output.rewriting import Rewriter

SHORT_DIGITS = 6  # of a decimal that stands for no exact number, unless digits are asked for
LINE = 64  # characters; in shorter formulas only roots get names
MIN_SAVING, LINE_COST = 8, 12  # characters, for a name to be worth its line
MIN_SUM, MIN_PRODUCT, MIN_OTHER = 10, 40, 20  # A name for tanh(Δ*t/2) would only hide it.
MAX_ARGUMENTS = 3
MAX_NAMES = 24  # in one block
MAX_REWRITTEN = 8000  # characters; a longer solution only gets names


class Definition(NamedTuple):
    name: Expr
    value: Expr


class Root(NamedTuple):
    name: Symbol
    decimal: Expr
    polynomial: Expr


Legend = list[Definition | Root | NamedRoots]
Oversized = Callable[[Expr], Expr | None]  # a part that needs a name for a formula to fit


class Block(NamedTuple):
    """Formulas as they are shown, and the names in them that no earlier block explained."""

    formulas: dict[Expr, Expr]
    legend: Legend


class PlainPrinter(Printer):
    """For people: with ^, and with rounded decimals."""

    def __init__(self, answer: Answer, digits: int) -> None:
        super().__init__(answer, quote_keywords=False)
        self.digits = digits

    def doprint(self, expr: Expr) -> str:
        return str(super().doprint(expr)).replace("**", "^")

    def _print_Float(self, number: Expr) -> str:
        return rounded(number, self.digits)

    def _print_Piecewise(self, cases: Expr) -> str:
        *first, (last, _) = cases.args
        lines = (f"{self._print(value)} if {self._print(case)}" for value, case in first)
        return ", else ".join([*lines, self._print(last)])


def unused_stem(taken: Iterable[str], letters: str) -> str:
    """A stem for numbered names that cannot be mistaken for one of these."""
    stems = {name_key(name).rstrip("0123456789_") for name in taken}
    return next(c * k for k in count(1) for c in letters if name_key(c * k) not in stems)


def _is_square_root(part: Basic) -> bool:
    return bool(part.is_Pow and part.exp.is_Rational and part.exp.q == 2)


@lru_cache(maxsize=4)
def _shorter_forms(question: Hashable, digits: int | None) -> dict[Hashable, Expr]:
    """They are kept, since the command writes the page anew after each step of the work."""
    return {}


class Formulary:
    """Shows the formulas of one answer, block by block. A name keeps its meaning throughout."""

    def __init__(
        self, answer: Answer, digits: int | None = None, oversized: Oversized | None = None
    ) -> None:
        self.answer, self.digits, self._oversized = answer, digits, oversized
        self.printer = PlainPrinter(answer, digits or SHORT_DIGITS)
        self.variables = tuple(map(Symbol, answer.problem.system.state))
        self._plain = dict(zip(answer.variables, self.variables, strict=True))
        self._moving: list[Expr] = [answer.t, *self.variables]
        for position, variable in enumerate(self._moving):
            self.printer.declare(variable, MOVING, position)
        self._groups = {name: group for group in answer.roots for name in group.names}
        starts = (symbol for x in answer.initial_point for symbol in x.free_symbols)
        self.taken = {*answer.problem.names, *map(str, (answer.t, *starts, *self._groups))}
        self._numbered = {letters: unused_stem(self.taken, letters) for letters in ("rsq", "CKM")}
        self._roots: dict[Expr, Symbol] = {}
        self._real_roots: dict[Expr, RealRoot | None] = dict.fromkeys(self._groups)
        self._squares: dict[Expr, Expr] = {}  # of the names of square roots
        self._values: dict[Expr, Expr] = {}  # of all other names
        self._explained: set[Expr] = set()
        question = answer.t, answer.variables, answer.initial_point, answer.system
        self._shorter = _shorter_forms(question, digits)
        self._angles = Angles(self._length, answer.t)
        self._rewriter = Rewriter(self.printer, self._squares, in_decimals=bool(digits))

    def block(self, expressions: Iterable[Expr], *, is_verbatim: bool = False) -> Block:
        """Verbatim formulas get a name only where they would not fit."""
        given = list(dict.fromkeys(expressions))
        formulas = [self._prepared(e.args[0] if isinstance(e, UpToFactor) else e) for e in given]
        if not is_verbatim:
            formulas = list(map(self._shortened, self._with_radicals(formulas)))
            formulas = list(map(self._with_known_names, formulas))
        return self._finished(given, formulas, is_verbatim)

    def question(self, expressions: Iterable[Expr]) -> Block:
        """A verbatim block, but for the terms that share a denominator."""
        given = list(dict.fromkeys(expressions))
        joined = (self._rewriter.over_common_denominators(self._prepared(e)) for e in given)
        return self._finished(given, list(joined), is_verbatim=True)

    def exact(self, expression: Expr) -> str:
        """As text with no names and no decimals."""
        return self.printer.doprint(expression.xreplace(self._plain))

    def solution(self, expressions: Iterable[Expr]) -> Block:
        """A block in which each of the ``coordinates`` stands for its closed form."""
        values = list((self.answer.solution or {}).values())
        names = self.coordinates() if values else []
        others = [e for e in dict.fromkeys(expressions) if e not in names]
        formulas = self._with_radicals([self._prepared(e) for e in (*values, *others)])
        values = formulas[: len(values)]
        if sum(map(self._length, values)) <= MAX_REWRITTEN:
            related = self._rewriter.through_others(dict(zip(names, values, strict=True)))
            formulas = list(map(self._shortened, [*related, *formulas[len(values) :]]))
            formulas = self._without_lone_roots(formulas)
        return self._finished([*names, *others], formulas, is_verbatim=False)

    def conditions(self, expressions: Iterable[Expr]) -> Block:
        """A block of formulas of which only the zeros matter, so that Δ serves for Δ²."""
        formulas, legend = self.block(expressions)
        roots = {sign * name**2: name for name in self._squares for sign in (1, -1)}
        return Block({key: roots.get(shown, shown) for key, shown in formulas.items()}, legend)

    def coordinates(self) -> list[Expr]:
        """x(t) for each variable x."""
        return [sympy.Function(variable.name)(self.answer.t) for variable in self.variables]

    def _length(self, expression: Expr) -> int:
        return len(self.printer.doprint(expression))

    def _is_plain(self, formula: Expr) -> bool:
        """Whether it is a monomial, or a polynomial in the variables, which comes gathered."""
        factors = [f for term in Add.make_args(formula) for f in Mul.make_args(term)]
        if formula.is_Add and formula.has(*self.variables):
            factors = [factor for factor in factors if self.printer.place(factor).level == MOVING]
        return all((factor.base if factor.is_Pow else factor).is_Atom for factor in factors)

    def _shortened(self, formula: Expr) -> Expr:
        """The identities are exact. Their result is still compared in numbers."""
        if self._is_plain(formula) or self._length(formula) > MAX_REWRITTEN:
            return formula
        if (key := (formula, *self._squares.items())) not in self._shorter:
            starts = dict.fromkeys([formula, self._angles.shortest(formula)])
            forms = map(self._rewriter.shortest, starts)
            shorter = min(*forms, formula, key=self._rewriter.cost)
            is_kept = shorter == formula or may_agree(formula, shorter, self._values)
            self._shorter[key] = shorter if is_kept else formula
        return self._shorter[key]

    def _prepared(self, expression: Expr) -> Expr:
        """In plain symbols and real forms, with names for roots of polynomials and for cases."""
        expression = self._without_roots(expression).xreplace(self._plain)
        for integral in sorted(expression.atoms(sympy.Integral), key=str):
            for variable in set(integral.variables) - set(self._moving):
                self.printer.declare(variable, MOVING, len(self._moving))
                self._moving.append(variable)
                self.taken.add(str(variable))
        expression = self._without_cases(expression)
        real = in_real_form(expression, self._moving, self._real_roots)
        if real != expression and may_agree(expression, real, decimals_of(self._real_roots)):
            expression = real
        if not self.digits:
            return expression
        named = ((root, name) for root, name in self._roots.items() if expression.has(name))
        return expression.xreplace({name: roots_in_decimals(r, self.digits) for r, name in named})

    def _without_roots(self, expression: Expr) -> Expr:
        """This comes first, since sympy is slow to look inside a root."""
        if not (roots := roots_in(expression)):
            return expression
        for root in sorted(roots - self._roots.keys(), key=str):
            self._roots[root] = name = Symbol(self._next_numbered("rsq"))
            self._real_roots[name] = (
                RealRoot(root.eval_approx(30), root.poly.as_expr(name)) if root.is_real else None
            )
        expression = expression.xreplace(self._roots)
        if expression.has(sympy.exp):
            unreal = [root for root in sorted(roots, key=str) if not root.is_real]
            mirrors = {self._roots[r]: self._roots[other] for r, other in conjugate_pairs(unreal)}
            expression = with_pairs_joined(expression, mirrors, self._real_roots)
        return expression

    def _without_cases(self, part: Expr) -> Expr:
        """Cases stand on a line of their own. Those of Lambert's W are its branches."""
        for cases in sorted(part.atoms(sympy.Piecewise), key=str):
            (first, condition), (second, _), *others = cases.args
            calls = first.atoms(sympy.LambertW)
            lower = {w: sympy.LambertW(w.args[0], -1) for w in calls}
            if calls and not others and first.xreplace(lower) == second:
                branch = self._name(sympy.Piecewise((0, condition), (-1, True)), "knm")
                named = first.xreplace({w: sympy.LambertW(w.args[0], branch) for w in calls})
            else:
                named = self._name(cases)
            part = part.xreplace({cases: named})
        return part

    def _next_position(self) -> int:
        """In a product, a name follows the caller's symbols of its level."""
        return len(self.variables) + len(self._values)

    def _next_numbered(self, letters: str) -> str:
        return self._take(f"{self._numbered[letters]}{k}" for k in count(1))

    def _take(self, names: Iterable[str]) -> str:
        keys = set(map(name_key, self.taken))
        self.taken.add(name := next(name for name in names if name_key(name) not in keys))
        return name

    def _with_radicals(self, formulas: list[Expr]) -> list[Expr]:
        """Δ for the square root of a sum of constants that occurs twice, or of a product thrice."""
        roots = [part for f in formulas for part in parts_of(f) if _is_square_root(part)]
        roots = [root for root in roots if NUMBER < self.printer.place(root.base).level < MOVING]
        expanded = {root.base: sympy.expand(root.base) for root in roots}
        known = {sympy.expand(radicand) for radicand in self._squares.values()}
        for square, times in Counter(expanded[root.base] for root in roots).items():
            forms = [base for base, same in expanded.items() if same == square]
            radicand = min(*forms, square, key=self._length)
            is_repeated = times > 1 if square.has(sympy.Add) else times > 2 and square.is_Mul
            if is_repeated and square not in known:
                level = self.printer.place(radicand).level
                name = Symbol(self._take(f"Δ{k if k > 1 else ''}" for k in count(1)))
                self.printer.declare(name, level, self._next_position())
                self._squares[name], shown = radicand, self._rewriter.radicand(radicand)
                self._values[name] = Pow(shown, sympy.S.Half, evaluate=False)
        rule: dict[Expr, Expr] = {}
        for name, radicand in self._squares.items():
            square = sympy.expand(radicand)
            forms = [radicand, square, *(base for base, same in expanded.items() if same == square)]
            for form in forms if square.has(sympy.Add) else ():
                rule |= {form: name**2, -form: -(name**2)}
            powers = (p for f in formulas for p in f.atoms(Pow) if p.base in forms)
            rule |= {p: name ** (2 * p.exp) for p in powers}
        # A root of -Δ² would lose its sign.
        others = (p for f in formulas for p in f.atoms(Pow) if not p.exp.is_Integer)
        rule = {p: p for p in others if p.base in rule} | rule
        return [formula.xreplace(rule) for formula in formulas]

    def _with_known_names(self, formula: Expr) -> Expr:
        rule = {value: name for name, value in self._values.items() if name in self._explained}
        while self._length(formula) > LINE and (shorter := formula.xreplace(rule)) != formula:
            formula = shorter
        return formula

    def _arguments(self, part: Expr) -> list[Expr]:
        """What it depends on. A large state goes without saying."""
        unsaid = self.variables if len(self.variables) > MAX_ARGUMENTS else ()
        return [x for x in self._moving if x in part.free_symbols and x not in unsaid]

    def _name(self, part: Expr, letters: str = "", is_divisor: bool = False) -> Expr:
        if known := next((name for name, value in self._values.items() if value == part), None):
            return known
        level = self.printer.place(part).level
        if letters or level == MOVING:
            letters = letters or "D" * is_divisor + "FGUVW"
            names = (f"{c}{k if k > 1 else ''}" for k in count(1) for c in letters)
            letter, arguments = self._take(names), self._arguments(part)
            name = sympy.Function(letter)(*arguments) if arguments else Symbol(letter)
        else:
            name = Symbol(self._next_numbered("CKM"))
        if name.is_Symbol:
            self.printer.declare(name, level, self._next_position())
        self._values[name] = part
        return name

    def _waiting(self, formulas: Sequence[Expr]) -> list[Expr]:
        """The names in them that are not explained yet, each after those in its own value."""
        found: dict[Expr, None] = {}
        new = {*self._values, *self._groups, *self._roots.values()} - self._explained

        def visit(whole: Expr) -> None:
            for part in parts_of(whole) if new else ():
                if part not in new or part in self._explained or part in found:
                    continue
                if part in self._values:
                    visit(self._values[part])
                elif part in self._groups:
                    self._explained |= set(names := self._groups[part].names)
                    visit(self._groups[part].polynomial)
                    self._explained -= set(names)
                found[part] = None

        for formula in formulas:
            visit(formula)
        return list(found)

    def _with_values(self, formulas: Sequence[Expr]) -> list[Expr]:
        return [*formulas, *(self._values[n] for n in self._waiting(formulas) if n in self._values)]

    def _is_long(self, keys: Sequence[Expr], formulas: Sequence[Expr]) -> bool:
        """Whether a formula is, or an equilibrium, whose coordinates share a line."""
        if any(self._length(formula) > LINE for formula in self._with_values(formulas)):
            return True
        shown = dict(zip(keys, formulas, strict=True))
        points = (e.point for e in self.answer.equilibria or () if shown.keys() >= set(e.point))
        return any(sum(self._length(shown[x]) for x in point) > 2 * LINE for point in points)

    def _most_repeated(self, formulas: Sequence[Expr]) -> Expr | None:
        """The part whose name saves the most. A sum counts together with its negative."""
        times = Counter(part for f in formulas for part in parts_of(f) if part is not f)

        def saving(part: Basic) -> int:
            if not isinstance(part, Expr) or part.is_Atom or isinstance(part, AppliedUndef):
                return 0
            if part.is_Pow and part.exp.could_extract_minus_sign():
                return 0
            uses = times[part] + (times[-part] if part.is_Add else 0)
            least = MIN_SUM if part.is_Add else MIN_PRODUCT if part.is_Mul else MIN_OTHER
            if uses < 2 or (length := self._length(part)) < least:
                return 0
            name = 2 + sum(self._length(a) + 1 for a in self._arguments(part))
            return (uses - 1) * length - (uses + 1) * name - LINE_COST

        best = max(times, key=saving)
        return best if saving(best) >= MIN_SAVING else None

    def _abbreviated(self, formulas: list[Expr], part: Expr) -> list[Expr]:
        powers = (p for whole in self._with_values(formulas) for p in whole.atoms(Pow))
        is_divisor = any(p.base == part and p.exp.could_extract_minus_sign() for p in powers)
        waiting, name = self._waiting(formulas), self._name(part, is_divisor=is_divisor)
        rule = {-part: -name, part: name} if part.is_Add else {part: name}
        for other in waiting:
            if other in self._values and other != name:
                self._values[other] = self._values[other].xreplace(rule)
        return [formula if formula == part else formula.xreplace(rule) for formula in formulas]

    def _without_lone_roots(self, formulas: list[Expr]) -> list[Expr]:
        """Rewriting may leave one use of a name."""
        for name in self._squares.keys() & set(self._waiting(formulas)):
            uses = [p for f in self._with_values(formulas) for p in parts_of(f) if p == name]
            if len(uses) == 1 and self._length(self._values[name]) < MIN_OTHER:
                formulas = [formula.xreplace({name: self._values[name]}) for formula in formulas]
        return formulas

    def _finished(self, keys: Sequence[Expr], formulas: list[Expr], is_verbatim: bool) -> Block:
        if digits := self.digits:
            formulas = [in_decimals(formula, digits) for formula in formulas]
            formulas = [
                rescaled(formula, key, digits) if isinstance(key, UpToFactor) else formula
                for key, formula in zip(keys, formulas, strict=True)
            ]
            for name in self._values.keys() & set(self._waiting(formulas)):
                self._values[name] = in_decimals(self._values[name], digits)
        for _ in range(0 if is_verbatim else MAX_NAMES):
            if not self._is_long(keys, formulas):
                break
            if (part := self._most_repeated(self._with_values(formulas))) is None:
                break
            formulas = self._abbreviated(formulas, part)
        if not is_verbatim:
            formulas = list(map(self._rewriter.over_one_number, formulas))
        tried: set[Expr | None] = {None}
        while self._oversized:
            parts = map(self._oversized, self._with_values(formulas))
            if (part := next((p for p in parts if p not in tried), None)) is None:
                break
            tried.add(part)
            formulas = self._abbreviated(formulas, part)
        return Block(dict(zip(keys, formulas, strict=True)), self._legend(formulas))

    def _place_in_legend(self, name: Expr) -> tuple[bool, bool, bool, int, str]:
        """Functions come first, then constants with C2 before C10, and roots last."""
        is_root = name not in self._values
        return is_root, name in self._squares, name.is_Symbol, len(name.name), name.name

    def _legend(self, formulas: Sequence[Expr]) -> Legend:
        legend: Legend = []
        roots = {name: root for root, name in self._roots.items()}
        for name in sorted(self._waiting(formulas), key=self._place_in_legend):
            if name in self._explained:
                continue
            if group := self._groups.get(name):
                self._explained |= set(group.names)
                unknown = Symbol(group.names[0].name, finite=True)  # a twin, whose powers lead
                self.printer.declare(unknown, MOVING)
                polynomial = group.polynomial.xreplace({group.names[0]: unknown})
                legend.append(group._replace(polynomial=polynomial))
            elif name in roots:
                legend.append(
                    Root(name, roots[name].eval_approx(20), roots[name].poly.as_expr(name))
                )
            else:
                legend.append(Definition(name, self._values[name]))
            self._explained.add(name)
        return legend

"""Names for what repeats in an answer. The text and the LaTeX both show formulas through this."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import NamedTuple

import sympy
from sympy import Basic, Expr, Pow, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.polynomials.names import name_key
from eigenvariety.solver.answer import Answer, NamedRoots
from eigenvariety.solver.output.printing import MOVING, NUMBER, Printer
from eigenvariety.solver.output.real_forms import (
    in_decimals,
    in_real_form,
    parts_of,
    roots_in,
    roots_in_decimals,
    rounded,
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


def unused_stem(taken: Iterable[str], letters: str) -> str:
    """A stem for numbered names that cannot be mistaken for one of these."""
    stems = {name_key(name).rstrip("0123456789_") for name in taken}
    return next(c * k for k in count(1) for c in letters if name_key(c * k) not in stems)


def _is_square_root(part: Basic) -> bool:
    return bool(part.is_Pow and part.exp.is_Rational and part.exp.q == 2)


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
        self._squares: dict[Expr, Expr] = {}  # of the names of square roots
        self._values: dict[Expr, Expr] = {}  # of all other names
        self._explained: set[Expr] = set()

    def block(self, expressions: Iterable[Expr], *, is_verbatim: bool = False) -> Block:
        """Verbatim formulas get a name only where they would not fit."""
        given = list(dict.fromkeys(expressions))
        formulas = [self._prepared(expression) for expression in given]
        if not is_verbatim:
            formulas = list(map(self._with_known_names, self._with_radicals(formulas)))
        return self._finished(given, formulas, is_verbatim)

    def solution(self, expressions: Iterable[Expr]) -> Block:
        """A block in which each of the ``coordinates`` stands for its closed form."""
        values = list((self.answer.solution or {}).values())
        names = self.coordinates() if values else []
        others = [e for e in dict.fromkeys(expressions) if e not in names]
        formulas = self._with_radicals([self._prepared(e) for e in (*values, *others)])
        values = formulas[: len(values)]
        if sum(map(self._length, values)) <= MAX_REWRITTEN:
            rewriter = Rewriter(self.printer, self._squares)
            related = rewriter.through_others(dict(zip(names, values, strict=True)))
            formulas[: len(values)] = map(rewriter.shortest, related)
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

    def _prepared(self, expression: Expr) -> Expr:
        """In plain symbols and real forms, with names for the roots of polynomials."""
        expression = self._without_roots(expression).xreplace(self._plain)
        for integral in sorted(expression.atoms(sympy.Integral), key=str):
            for variable in set(integral.variables) - set(self._moving):
                self.printer.declare(variable, MOVING, len(self._moving))
                self._moving.append(variable)
                self.taken.add(str(variable))
        unreal = {name for root, name in self._roots.items() if not root.is_real}
        return in_real_form(expression, self.answer.t, {*self._groups, *unreal})

    def _without_roots(self, expression: Expr) -> Expr:
        """This comes first, since sympy is slow to look inside a root."""
        if self.digits:
            return roots_in_decimals(expression, self.digits)
        for root in sorted(roots_in(expression) - self._roots.keys(), key=str):
            self._roots[root] = Symbol(self._next_numbered("rsq"))
        return expression.xreplace(self._roots)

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
        """Δ for the square root of a sum of constants, if it occurs twice."""
        roots = (part for f in formulas for part in parts_of(f) if _is_square_root(part))
        radicands = Counter(root.base for root in roots)
        for radicand, times in radicands.items():
            level = self.printer.place(radicand).level
            is_long = radicand.has(sympy.Add) and NUMBER < level < MOVING
            if times > 1 and is_long and radicand not in self._squares.values():
                name = Symbol(self._take(f"Δ{k if k > 1 else ''}" for k in count(1)))
                self.printer.declare(name, level, self._next_position())
                self._squares[name] = radicand
                self._values[name] = Pow(radicand, sympy.S.Half, evaluate=False)
        rule: dict[Expr, Expr] = {}
        for name, radicand in self._squares.items():
            for square in (radicand, sympy.expand(radicand)):
                rule |= {square: name**2, -square: -(name**2)}
            powers = (p for f in formulas for p in f.atoms(Pow) if p.base == radicand)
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

    def _name(self, part: Expr, is_divisor: bool) -> Expr:
        if known := next((name for name, value in self._values.items() if value == part), None):
            return known
        level = self.printer.place(part).level
        if level == MOVING:
            letters = "D" * is_divisor + "FGUVW"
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

        def visit(whole: Expr) -> None:
            for part in parts_of(whole):
                if part in self._explained or part in found:
                    continue
                if part in self._values:
                    visit(self._values[part])
                elif part in self._groups:
                    self._explained |= set(names := self._groups[part].names)
                    visit(self._groups[part].polynomial)
                    self._explained -= set(names)
                elif part not in self._roots.values():
                    continue
                found[part] = None

        for formula in formulas:
            visit(formula)
        return list(found)

    def _with_values(self, formulas: Sequence[Expr]) -> list[Expr]:
        return [*formulas, *(self._values[n] for n in self._waiting(formulas) if n in self._values)]

    def _most_repeated(self, formulas: Sequence[Expr]) -> Expr | None:
        """The part whose name saves the most. A sum counts together with its negative."""
        if max(map(self._length, formulas), default=0) <= LINE:
            return None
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
        waiting, name = self._waiting(formulas), self._name(part, is_divisor)
        rule = {-part: -name, part: name} if part.is_Add else {part: name}
        for other in waiting:
            if other in self._values and other != name:
                self._values[other] = self._values[other].xreplace(rule)
        return [formula if formula == part else formula.xreplace(rule) for formula in formulas]

    def _finished(self, keys: Sequence[Expr], formulas: list[Expr], is_verbatim: bool) -> Block:
        if digits := self.digits:
            formulas = [in_decimals(formula, digits) for formula in formulas]
            for name in self._values.keys() & set(self._waiting(formulas)):
                self._values[name] = in_decimals(self._values[name], digits)
        for _ in range(0 if is_verbatim else MAX_NAMES):
            if (part := self._most_repeated(self._with_values(formulas))) is None:
                break
            formulas = self._abbreviated(formulas, part)
        tried: set[Expr | None] = {None}
        while self._oversized:
            parts = map(self._oversized, self._with_values(formulas))
            if (part := next((p for p in parts if p not in tried), None)) is None:
                break
            tried.add(part)
            formulas = self._abbreviated(formulas, part)
        return Block(dict(zip(keys, formulas, strict=True)), self._legend(formulas))

    def _legend(self, formulas: Sequence[Expr]) -> Legend:
        legend: Legend = []
        roots = {name: root for root, name in self._roots.items()}
        for name in self._waiting(formulas):
            if name in self._explained:
                continue
            if group := self._groups.get(name):
                self._explained |= set(group.names)
                legend.append(group)
            elif name in roots:
                legend.append(
                    Root(name, roots[name].eval_approx(20), roots[name].poly.as_expr(name))
                )
            else:
                legend.append(Definition(name, self._values[name]))
            self._explained.add(name)
        return legend

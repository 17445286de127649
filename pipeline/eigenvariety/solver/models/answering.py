"""Answers a question about a model step by step, as ``solver.answering`` does for a polynomial."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

import sympy
from sympy import Add, Expr, Integral

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.errors import InputError, LimitReached
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials.sympy_parts import holds, is_finite, parts_of, size_of, symbols_in
from eigenvariety.polynomials.sympy_products import negated, quotient, summed
from eigenvariety.solver.answer import Answer, Eigenpair, Escape, State
from eigenvariety.solver.answering import DIRECTIONS, SEARCH_SHARE, HandOver, Work
from eigenvariety.solver.eigenfunctions.linear import LinearForms
from eigenvariety.solver.failures import attempt
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.blocks import Block
from eigenvariety.solver.models.combinations import FEW_MONOMIALS, Ansatz
from eigenvariety.solver.models.cycles import model_cycles
from eigenvariety.solver.models.equilibria import bezout_number, model_equilibria, refined
from eigenvariety.solver.models.following import end_of, state_at, time_of
from eigenvariety.solver.models.forms import LogSum, is_zero, tidy, without_scale, writer
from eigenvariety.solver.models.levels import Level
from eigenvariety.solver.models.linear import Step
from eigenvariety.solver.models.multiples import rational_multiples
from eigenvariety.solver.models.outcome import with_divisors
from eigenvariety.solver.models.primitives import integral, potential
from eigenvariety.solver.models.principal import Logarithm
from eigenvariety.solver.models.real_parts import real_integrals
from eigenvariety.solver.models.search import Flow, Stage
from eigenvariety.solver.models.solutions import Declined, Steps
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.output.angles import Angles
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import MAX_SEARCH_DEGREE, Question

MAX_COORDINATES = 8  # with more, only the linear forms are sought, unless there is a time limit
FIRST_TRY_SHARE = 0.3  # of the time limit


@sole_use_of_precision()
def model_answer_of(question: Question, hand_over: HandOver | None = None) -> Answer:
    work = ModelWork(question, hand_over)
    work.find_orbit()
    work.find_equilibria()
    return work.answer


class ModelWork(Work):
    def __init__(self, question: Question, hand_over: HandOver | None) -> None:
        super().__init__(question, hand_over)
        self.problem = Started.of(question.problem)
        self.model, self.start = self.problem.model, self.problem.start
        self.own = dict(zip(self.model.state, self.answer.variables, strict=True))
        self.own.setdefault(self.model.time, self.answer.t)
        self.renamed = {x: own for x, own in self.own.items() if x != own}
        self.level = Level(self.problem)
        self.integrals: list[LogSum] = []  # These, and the next two, are functions on the level.
        self.time_function: LogSum | None = None  # Its derivative along the flow is 1.
        self.factor: Expr | None = None
        self.linear: list[Eigenpair] = []
        self.tried: tuple[object, ...] | None = None  # what the last try at a solution knew
        self.declined: Declined = {}
        self.is_one_block = False  # Then no first integral would improve the solution.
        edges = {edge: not symbols_in(edge).isdisjoint(self.start) for edge in self.model.edges}
        angular = (edge for edge in edges if edge.is_Add and holds(edge, sympy.sin, sympy.cos))
        if any(is_zero(edge, self.start) for edge in angular):
            raise InputError("a denominator or a radicand of the system is zero everywhere")
        self.update(
            families=(),
            t=self.own[self.model.time],
            system=tuple(map(self.written, self.model.rates)),
            initial_point=tuple(self.start[x] for x in self.model.state),
            initial_time=self.start[self.model.time],
            singular=tuple(self.written(edge) for edge, moves in edges.items() if moves),
            nonzero=tuple(edge for edge, moves in edges.items() if not moves),
            searched_through_degree=0,
        )

    def written(self, expression: Expr) -> Expr:
        return expression.xreplace(self.renamed) if self.renamed else expression

    def progress(self) -> str:
        degree = self.answer.searched_through_degree
        return f"made through degree {degree}" if degree else "not begun"

    def find_orbit(self) -> None:
        self.step("the linear forms", self.find_linear_forms)
        self.try_solution_first()
        search = partial(attempt, "the search", self.search, self.report)
        self.limited("the search", search, self.deadline(SEARCH_SHARE))
        self.step("the quadrature", self.integrate)
        self.step("the solution", self.find_solution)
        if self.problem.is_numerical:
            self.follow_numerically()

    def try_solution_first(self) -> None:
        """It must leave time for the search. If it is cut short, it is tried again after that."""
        before = self.answer.stopped
        work = partial(attempt, "the solution", self.find_solution, self.report)
        self.limited("the solution", work, self.deadline(FIRST_TRY_SHARE))
        if self.answer.stopped != before:
            self.tried = None
            self.update(stopped=before)

    # Eigenfunctions and first integrals

    @property
    def is_one_driven_equation(self) -> bool:
        return self.model.is_driven and len(self.model.state) == 1

    def find_linear_forms(self) -> None:
        if self.is_one_driven_equation:
            return  # A law would make its rate a constant.
        # A law never removes the first coordinate, unless that is at rest. So a clock comes first.
        state = sorted(self.model.field, key=lambda x: x != self.model.time)
        terms = [Add.make_args(self.model.field[x]) for x in state]
        lift = Lift(state, (t for row in terms for t in row), eliminates=False)
        values, write = iter(lift.values), writer(lift)
        rates = [list(islice(values, len(row))) for row in terms]
        forms = LinearForms(
            lift.field, lift.names[: lift.dimension], rates, Budget(self.deadline())
        )
        pivots = (state[k] for k in forms.pivots)
        self.level = Level(self.problem, zip(pivots, map(write.poly, forms.laws), strict=True))
        self.publish()
        if not self.model.is_driven:
            self.linear = [
                Eigenpair(write.fraction(v), write.poly(f)) for v, f in forms.eigenpairs()
            ]
            self.publish()

    def search(self) -> None:
        if self.is_exhausted():
            return
        size = len(self.level.field)
        flow = Flow(self.level.field, Budget(self.deadline(SEARCH_SHARE)), half_angles=size == 1)
        is_too_large = len(flow.lift.names) > MAX_COORDINATES and not self.deadline()
        last = 1 if len(flow.lift.names) == 1 else self.question.degree or MAX_SEARCH_DEGREE
        for degree, stage in flow.stages(last):
            if stage:
                self.combine(stage)
            self.update(
                searched_through_degree=degree, degree=self.question.degree or max(degree, 1)
            )
            # With relations a search is slow, and one quadrature is all that is left.
            is_integrable = degree and flow.lift.roots and len(self.integrals) == size - 1
            if is_integrable or self.is_exhausted():
                return
            if is_too_large:
                raise LimitReached(
                    f"more than {MAX_COORDINATES} variables and functions need a time limit"
                )
            if not self.question.degree and degree and self.answer.solution:
                return

    def is_exhausted(self) -> bool:
        """Whether any further function would follow from those in hand."""
        missing = len(self.level.field) - len(self.integrals)
        if self.model.time in self.model.field:
            return missing <= 1 or self.factor is not None
        return missing <= bool(self.time_function or self.linear)

    def has_derivative(self, function: LogSum, rate: Expr, may_be_constant: bool = False) -> bool:
        """For a function on the level, in the original equation."""
        whole = self.level.in_whole(function).expression
        rate = rate.xreplace(self.level.values)
        return checks.has_derivative(self.problem, whole, rate, may_be_constant)

    def combine(self, stage: Stage) -> None:
        """A stage finds again what the earlier ones did, so its integrals stand for theirs."""
        field, found = self.level.field, []
        for ansatz in stage.ladder() if len(field) > 1 else ():
            if self.factor is not None and len(ansatz.monomials) > FEW_MONOMIALS:
                continue  # The quadrature is quicker.
            for function in stage.first_integrals(ansatz):
                found += [function] * self.has_derivative(function, sympy.S.Zero)
                if len(found) > len(self.integrals):
                    self.integrals = list(found)
                    self.publish()
                if len(stage.gradients) == len(field) - 1:
                    break
            # An integral gives a factor at once, but relations may make that one long.
            is_wanted = not self.integrals or stage.flow.lift.roots
            if len(field) == 2 and self.factor is None and is_wanted:
                self.find_factor(stage, ansatz)
                found = list(self.integrals)
            if len(field) - 1 in (len(found), len(stage.gradients)):
                break
        if not (self.time_function or self.linear or self.model.time in field):
            clock = stage.time_function()
            if clock and self.has_derivative(clock, sympy.S.One):
                self.time_function = clock
                self.publish()

    def find_factor(self, stage: Stage, ansatz: Ansatz) -> None:
        """With the first integral, if the factor is not rational and another one is."""
        if not (log := stage.log_of_factor(ansatz)):
            return
        rate = negated(summed(derivative(f, x) for x, f in self.level.field.items()))
        if not self.has_derivative(log, rate, may_be_constant=True):
            return
        self.factor = log.exponential
        function = None if log.is_rational or self.integrals else stage.integral_from(log)
        if function and self.has_derivative(function, sympy.S.Zero):
            self.integrals = [function]
        self.publish()

    def integrate(self) -> None:
        """What only a quadrature gives."""
        field, budget = self.level.field, Budget(self.deadline())
        if len(field) == 1 and not self.is_exhausted():
            ((x, rate),) = field.items()
            if tidy(self.model.field[x].xreplace(self.start), ()) != 0:
                self.time_function = LogSum((), integral(1 / rate, x, self.start))
        elif len(field) == 2 and self.factor is not None and not self.integrals:
            function = potential(self.factor, field, self.start, budget)
            if not self.has_derivative(function, sympy.S.Zero):
                return
            self.integrals = [function]
        elif len(self.model.field) == 2 and self.factor is None and self.first_integrals():
            field = self.model.field
            (x, p), (y, q) = field.items()
            function = self.first_integrals()[0].expression
            slope, rate = (derivative(function, y), p) if p != 0 else (derivative(function, x), -q)
            self.factor = without_scale(tidy(quotient(slope, rate), field))
        else:
            return
        self.publish()

    def first_integrals(self) -> list[LogSum]:
        return [*self.level.laws, *map(self.level.in_whole, self.integrals)]

    def without_constant(self, function: Expr) -> Expr:
        """A factor may show only in the shortest form, as in exp(x)/(exp(2x) − 1)."""
        if holds(function, sympy.exp, sympy.tan) and not holds(function, Integral):
            short = Angles(size_of, self.model.time).shortest(function)
            function = short if short.as_coeff_Mul()[0] not in (1, -1) else function
        return function.as_coeff_Mul()[1]

    def publish(self) -> None:
        pairs = list(self.linear)
        if clock := self.time_function:
            # An eigenvalue must be the same on every level.
            scale = sympy.S.One if clock.scale.has(*self.level.values) else clock.scale
            function = self.level.in_whole(clock.times(1 / scale))
            pairs.append(
                Eigenpair(sympy.factor(1 / scale), self.without_constant(function.exponential))
            )
        integrals = self.first_integrals()
        presented = [f.presented for f in real_integrals(self.problem, integrals)]
        pairs += rational_multiples(pairs, presented, list(self.model.field))
        factor = self.factor if len(self.model.field) == 2 else None
        rational = [
            pair for pair in pairs if pair.eigenfunction.is_rational_function(*self.model.field)
        ]

        def written(chosen: Iterator[Eigenpair]) -> tuple[Eigenpair, ...]:
            return tuple(Eigenpair(value, self.written(function)) for value, function in chosen)

        functions = [*(f.expression for f in integrals), *(p for pair in pairs for p in pair)]
        self.update(
            eigenpairs=written(iter(rational)),
            generators=written(iter(rational)),
            independent=len(rational),
            products=written(pair for pair in pairs if pair not in rational),
            first_integrals=tuple(map(self.written, presented)),
            integrating_factor=factor and self.written(factor),
            nonzero=with_divisors(self.answer, functions),
        )

    # The solution

    def find_solution(self) -> None:
        t, level = self.model.time, self.level
        constants = [*level.laws, *map(level.on_orbit, self.integrals)]
        constants += (LogSum(((sympy.S.One, f),), -value * t) for value, f in self.linear)
        if self.time_function:
            constants.append(level.on_orbit(self.time_function).plus(LogSum((), -t)))
        constants = [f for f in constants if is_finite(f.expression)]  # on a special level
        known = list((self.answer.solution or {}).values())
        if self.tried == tuple(constants) or self.is_one_block or _is_elementary(known):
            return
        self.tried = tuple(constants)
        # A formula that holds an integral gives way to one from first integrals that holds none.
        steps = Steps(self.problem, constants, Budget(self.deadline()), self.declined)
        if not (outcome := steps.outcome(eliminates_first=bool(known))):
            return
        if known and not _is_elementary(list((outcome.solution or {}).values())):
            return
        self.update(**outcome.fields(self.answer, self.written))
        if steps.whole:
            self.take_integrals(steps.whole)
        elif steps.first and _is_elementary(list((outcome.solution or {}).values())):
            self.take_integral(steps.first)

    def take_integrals(self, block: Block) -> None:
        """Those that do not follow from the linear laws."""
        found = block.first_integrals([law.expression for law in self.level.laws])
        functions = (LogSum((), function) for function in found)
        self.integrals = [f for f in functions if self.has_derivative(f, sympy.S.Zero)]
        self.is_one_block = True
        self.publish()

    def take_integral(self, step: Step) -> None:
        """For one equation in the time, that of its step leaves nothing to search for."""
        if not (self.is_one_driven_equation and step.integral) or self.first_integrals():
            return
        function, factor = step.integral()
        # One that holds the initial time, or is complex, is left to the search.
        own, whole = symbols_in(self.model.rates[0]).union(self.start), function.expression
        is_plain = symbols_in(whole) <= own and sympy.I not in parts_of(whole)
        if is_plain and self.has_derivative(function, sympy.S.Zero):
            self.integrals, self.factor = [function], without_scale(factor)
            self.publish()

    def find_equilibria(self) -> None:
        def work() -> None:
            self.update(**model_equilibria(self.model, self.own, self.symbols))

        def refine() -> None:
            answer, functions = self.answer, self.logarithms()
            points = (
                refined(self.model, point, functions, self.factor, self.written)
                for point in answer.equilibria or ()
            )
            self.update(equilibria=answer.equilibria and tuple(points))
            self.update(limit_cycles=model_cycles(self.model, functions, answer, self.written))

        if self.model.time not in self.model.field:
            is_general = any(rate.free_symbols - self.start.keys() for rate in self.model.rates)
            self.equilibria_step(work, is_general, bezout_number(self.model))
            self.principal_step(refine, is_general)

    def logarithms(self) -> list[Logarithm]:
        one, zero = sympy.S.One, sympy.S.Zero
        functions = [(LogSum(((one, form),)), value) for value, form in self.linear]
        functions += [(self.level.in_whole(self.time_function), one)] if self.time_function else []
        functions += ((integral, zero) for integral in self.first_integrals())
        return [Logarithm.of(*pair) for pair in functions]

    # The orbit

    def follow_numerically(self) -> None:
        escapes = dict.fromkeys(DIRECTIONS, Escape("undecided", None, None, "no end was seen"))

        def find_ends() -> None:
            for name, direction in DIRECTIONS.items():
                if reason := end_of(self.problem, direction, self.answer.t):
                    escapes[name] = escapes[name]._replace(reason=reason)

        def find_state(moment: Fraction) -> None:
            self.update(state=state_at(self.problem, self.answer, moment))

        if (moment := self.question.time) is not None:
            self.update(state=State(time_of(moment), None, True, "a limit was reached first"))
            self.step("the state", partial(find_state, moment))
        self.step("the ends of the orbit", find_ends)
        self.update(escape=escapes)


def _is_elementary(formulas: list[Expr]) -> bool:
    return bool(formulas) and not any(holds(formula, Integral) for formula in formulas)

"""Answers a question step by step, so that a limit of time leaves what was found before it."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from math import prod
from typing import Any, TypeAlias

import sympy
from flint import arb, ctx

from eigenvariety.arithmetic.budget import Budget, EngineLimit, bounded_engine
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.errors import LimitReached
from eigenvariety.solver.answer import Answer, Eigenpair, Escape, NamedRoots, State, changed
from eigenvariety.solver.closed_forms.elementary import Elementary
from eigenvariety.solver.closed_forms.methods import Attempt, ClosedForm, find_closed_form
from eigenvariety.solver.deadline import out_of_time, run_until
from eigenvariety.solver.eigenfunctions import Spectrum, spectra
from eigenvariety.solver.eigenfunctions.conditions import nonzero_factors
from eigenvariety.solver.eigenfunctions.linear import LinearForms
from eigenvariety.solver.equilibria.finder import Equilibria
from eigenvariety.solver.equilibria.points import RestPoint
from eigenvariety.solver.escape.decide import escape
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.failures import attempt
from eigenvariety.solver.families.membership import (
    components_of,
    families_of,
    solvable_families_of,
    study_families_of,
)
from eigenvariety.solver.models.outcome import Outcome
from eigenvariety.solver.models.polynomial import SECONDS as RULE_SECONDS
from eigenvariety.solver.models.polynomial import Rule
from eigenvariety.solver.numerics.orbits import BITS, decimal, numerical_state
from eigenvariety.solver.output.equilibria import Listing
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.printing import Printer
from eigenvariety.solver.output.solutions import conditions, known_relations, solution_expressions
from eigenvariety.solver.output.spectrum import linear_fields, spectrum_fields
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.output.values import Evaluator, with_roots
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import MAX_SEARCH_DEGREE, Question
from eigenvariety.solver.reduction import by_level_set, linear_spectrum
from eigenvariety.solver.variables import TIME

DIRECTIONS = {"forward": 1, "backward": -1}
SEARCH_SHARE = 0.85  # of the time limit; the rest is for the solution from what was found
# With parameters, the equilibria are sought only within these.
MAX_BEZOUT_NUMBER, GENERAL_EQUILIBRIA_SECONDS = 512, 2
MANY_VARIABLES = 5  # from here on, the search may not get through degree 1
GIVE_NUMBERS = "give the parameters numbers"
GIVE_TIME = "give a time limit, and they may use all of it"
HandOver: TypeAlias = Callable[[Answer, bool], None]


@sole_use_of_precision()
def answer_of(question: Question, hand_over: HandOver | None = None) -> Answer:
    """``hand_over`` gets the answer that should stand if the next step never ends.

    It is also told whether only the equilibria are still to come.
    """
    work = Work(question, hand_over)
    work.find_orbit()
    work.step("the families", lambda: work.update(study_families=study_families_of(work.system)))
    work.find_equilibria()
    return work.answer


@sole_use_of_precision()
def escapes_of(question: Question) -> dict[str, Escape]:
    """Only the escapes from the question's point."""
    work = Work(question, None)
    work.wants_formulas = False
    work.find_orbit()
    return work.answer.escape or {}


class Work:
    def __init__(self, question: Question, hand_over: HandOver | None) -> None:
        self.question, self.hand_over, self.is_main_part_done = question, hand_over, False
        problem = question.problem
        self.given, self.system, self.symbols = problem.given, problem.system, problem.symbols()
        self.spectrum: Spectrum | None = None
        self.unproved: Spectrum | None = None  # Its lists may be short, but serve a closed form.
        self.linear_spectrum: Callable[[], Spectrum] | None = None  # if the search gives none
        self.form: ClosedForm | None = None
        self.wants_formulas = True  # or only those that decide an escape
        self.plain = write = Writer(self.given.field, self.symbols)
        below = (f for p in problem.denominators() for f in nonzero_factors(self.given.field, p))
        self.divisors = tuple(map(write.expanded, below))
        self.answer = Answer(
            problem=problem,
            variables=tuple(self.symbols[name] for name in self.system.state),
            parameters=tuple(self.symbols[name] for name in problem.parameters),
            t=self.symbols[TIME],
            system=tuple(write.poly(rate, self.system.denominator) for rate in self.system.rates),
            degree=question.degree or 1,
            initial_point=tuple(map(write.fraction, self.given.start)),
            where=problem.where,
            values=problem.solved,
            families=families_of(self.system, question.study),
        )

    def deadline(self, share: float = 1.0) -> float | None:
        limit = self.question.time_limit
        return limit and self.question.started + share * limit

    def update(self, **fields: Any) -> None:
        roots = tuple(NamedRoots.of(names, poly) for poly, names in self.symbols.roots.items())
        self.answer = changed(self.answer, roots=roots, **fields)

    def report(self, failure: str) -> None:
        self.update(failures=tuple(dict.fromkeys((*self.answer.failures, failure))))

    def step(self, name: str, work: Callable[[], None]) -> None:
        """A step on which the rest does not depend: if it fails, the answer says so."""
        self.limited(name, partial(attempt, name, work, self.report), self.deadline())

    def side_step(
        self, name: str, work: Callable[[], None], allowed: float | None, advice: str
    ) -> None:
        """A last step, which is left out if it outlasts its own short allowance."""
        self.is_main_part_done = True
        deadline, before = self.deadline(), self.answer
        end = time.monotonic() + (allowed or 0)
        if not allowed or (deadline and deadline <= end):
            self.step(name, work)
            return
        self.limited(name, partial(attempt, name, work, self.report), end)
        if self.answer.stopped != before.stopped and time.monotonic() >= end:
            self.update(stopped=before.stopped, left_out=f"{name}, after {allowed:g} s; {advice}")

    def progress(self) -> str:
        degree = self.answer.complete_through_degree
        return f"complete through degree {degree}" if degree else "not begun"

    def limited(self, name: str, work: Callable[[], None], deadline: float | None) -> None:
        """A limit ends or skips the work, and the answer names the first step that met one."""

        def stopped(cause: str) -> Answer:
            message = f"{cause} in {name}; the search is {self.progress()}"
            return self.answer if self.answer.stopped else changed(self.answer, stopped=message)

        late = out_of_time(self.question.time_limit)
        if self.hand_over:
            self.hand_over(stopped(late), self.is_main_part_done)
        try:
            run_until(deadline, work)
        except LimitReached as error:
            is_late = deadline is not None and time.monotonic() >= deadline
            self.answer = stopped(late if is_late else f"{error},")

    def find_orbit(self) -> None:
        """The search, the closed form, and what follows from an initial point."""
        question = self.question
        if self.system.dimension >= MANY_VARIABLES:
            self.step("the linear forms", self.find_linear_forms)
        self.search()
        if not (self.spectrum or self.unproved) and (fallback := self.linear_spectrum):
            self.step("the linear forms", lambda: setattr(self, "unproved", fallback()))
        if not (spectrum := self.spectrum or self.unproved):
            return
        if question.degree or not self.spectrum:
            self.step("the closed form", partial(self.solve, spectrum))
        if self.given.is_numerical:
            self.follow(spectrum)

    def find_linear_forms(self) -> None:
        """They stand if the search never gets through degree 1."""
        system, budget = self.system, Budget(self.deadline())
        rates = [[system.rate_of(x)] for x in system.coordinates]
        forms = LinearForms(system.coefficients, system.state, rates, budget)
        self.update(first_integrals=tuple(map(self.plain.poly, forms.laws)))
        pairs = forms.eigenpairs()
        self.update(**linear_fields(pairs, self.plain))
        self.linear_spectrum = partial(linear_spectrum, system, forms.laws, pairs, budget)

    def search(self) -> None:
        """Degree by degree; without a given degree, only until there is a closed form."""
        last = self.question.degree or MAX_SEARCH_DEGREE
        end = self.deadline(SEARCH_SHARE)
        # The lower degrees cost time, and are of use only if that may run out.
        skips = bool(self.question.degree and not end)
        found = spectra(self.system, last, deadline=end, find=by_level_set, skips=skips)
        while (degree := self.spectrum.degree + 1 if self.spectrum else 1) <= last:
            self.limited(f"the search at degree {degree}", partial(self.advance, found), end)
            if self.spectrum and not self.question.degree and not self.answer.stopped:
                self.step("the closed form", partial(self.solve, self.spectrum))
            if self.answer.stopped or self.answer.solution:
                break
        if self.answer.degree >= 2:
            components = components_of(self.system)
            solvable = solvable_families_of(self.system, components)
            self.update(components=components, solvable_families=solvable)

    def advance(self, found: Iterator[Spectrum]) -> None:
        spectrum = next(found)
        if spectrum.complete_through_degree < spectrum.degree:
            self.unproved = spectrum
            raise LimitReached("no prime gave a proof that the list is complete")
        self.write(spectrum)
        self.spectrum = spectrum

    def write(self, spectrum: Spectrum) -> None:
        fields = spectrum_fields(spectrum, self.symbols)
        fields["nonzero"] = tuple(dict.fromkeys((*fields["nonzero"], *self.divisors)))
        self.update(
            **fields,
            complete_through_degree=spectrum.degree,
            degree=self.question.degree or spectrum.degree,
        )

    def solve(self, spectrum: Spectrum) -> None:
        rule = Rule(self.given, spectrum, self.symbols, self.deadline())
        offered = rule if self.wants_formulas else None
        form = find_closed_form(
            Attempt(self.given, lambda: spectrum, self.deadline(), self.report, offered)
        )
        if form and isinstance(outcome := form.solution, Outcome):
            self.update(**outcome.fields(self.answer, rule.written))
        elif form:
            self.take(form)
        if self.answer.solution is None:
            self.update(relations=tuple(known_relations(self.given, spectrum, self.symbols)))
        is_elementary = form and isinstance(form.solution, Elementary)
        if offered and not (is_elementary or (self.form and spectrum.first_integrals)):
            attempt("the integrating factor", partial(self.take_factor, rule), self.report)
        if offered and self.answer.solution and not rule.is_late:
            attempt("the time on a level set", partial(self.take_eigenfunction, rule), self.report)
        if rule.is_late:
            self.update(left_out=f"the general rule for solutions, after {RULE_SECONDS} s")

    def take_factor(self, rule: Rule) -> None:
        """With the first integral that it gives, unless the solution says as much."""
        if rule.factor is not None:
            self.update(integrating_factor=rule.written(rule.factor))
        is_shown = self.form or (self.answer.quadratures and rule.is_opaque)
        if not (is_shown or rule.is_late) and rule.potential:
            self.update(first_integrals=(rule.written(rule.potential.presented),))

    def take_eigenfunction(self, rule: Rule) -> None:
        if (function := rule.eigenfunction()) is not None:
            self.update(products=(Eigenpair(sympy.S.One, rule.written(function)),))

    def take(self, form: ClosedForm) -> None:
        symbols = self.symbols
        initial = {symbol for x in self.answer.initial_point for symbol in x.free_symbols}
        needed, exceptions = conditions(form, symbols, initial - set(self.answer.parameters))
        state = solution_expressions(form, symbols)
        self.update(
            solution=dict(zip(self.answer.variables, state, strict=True)),
            method=form.description,
            caveat=exceptions.caveat(Printer(self.answer, quote_keywords=False).doprint),
            exceptions=exceptions,
            relations=(),
            quadratures=(),
            is_local=False,
            nonzero=tuple(dict.fromkeys((*self.answer.nonzero, *needed))),
        )
        self.form = form

    @cached_property
    def equilibria(self) -> Equilibria:
        return Equilibria(self.system)

    def find_equilibria(self) -> None:
        listings: list[Listing] = []

        def work() -> None:
            listings.append(Listing(self.equilibria, self.symbols, self.spectrum or self.unproved))
            self.update(**listings[0].fields())

        system = self.equilibria.system
        bound = prod(max(system.degree_of(rate), 1) for rate in system.rates)
        self.equilibria_step(work, bool(system.parameters), bound)
        for listing in listings:
            self.principal_step(listing.refine, bool(system.parameters))
            self.update(**listing.fields())
            if not (listing.is_whole or self.answer.left_out):
                self.update(left_out="some principal eigenfunctions, whose numbers are too large")

    def allowance(self, is_general: bool) -> tuple[float | None, str]:
        """The seconds for a step on the equilibria, and the advice if they do not suffice."""
        if is_general:
            return GENERAL_EQUILIBRIA_SECONDS, GIVE_NUMBERS
        return self.question.side_limit, GIVE_TIME

    def principal_step(self, work: Callable[[], None], is_general: bool) -> None:
        self.side_step("some principal eigenfunctions", work, *self.allowance(is_general))

    def equilibria_step(self, work: Callable[[], None], is_general: bool, bound: int) -> None:
        """The ``bound`` is Bézout's."""
        name = "the equilibria"

        def bounded() -> None:
            try:
                with bounded_engine():
                    work()
            except EngineLimit as error:
                advice = f"; {GIVE_NUMBERS}" * is_general
                self.update(left_out=f"{name}, which need {error}{advice}")

        if is_general and bound > MAX_BEZOUT_NUMBER:
            self.update(left_out=f"{name}, which may be too many for formulas; {GIVE_NUMBERS}")
        else:
            self.side_step(name, bounded, *self.allowance(is_general))

    def follow(self, spectrum: Spectrum) -> None:
        """The escape times, and the state at the time that was asked for."""
        verdicts = dict.fromkeys(DIRECTIONS, Verdict("undecided", "a limit was reached first"))

        def rest_points() -> Iterator[RestPoint]:
            """Sought only if a verdict gets as far as needing them."""
            if self.equilibria.system.coefficients.is_number_field:
                find = partial(getattr, self.equilibria, "isolated")
                yield from attempt("the equilibria", find, self.report) or ()

        def judge() -> None:
            for name, sign in DIRECTIONS.items():
                decide = partial(escape, self.given, spectrum, self.form, sign, rest_points())
                verdict = attempt(f"the {name} escape", decide, self.report)
                verdicts[name] = verdict or Verdict("undecided", "this step failed")

        def written(name: str, verdict: Verdict) -> Escape:
            write = partial(_escape, verdict, DIRECTIONS[name], self.plain)
            exact = attempt(f"the exact time of the {name} escape", write, self.report)
            return exact or _escape(replace(verdict, vanishing=None), DIRECTIONS[name], self.plain)

        def find_state(moment: Fraction, unknown: State) -> None:
            verdict = verdicts["forward" if moment.sign() > 0 else "backward"]
            find = partial(_state, self.answer, verdict, moment, unknown)
            failed = unknown._replace(note="this step failed")
            self.update(state=attempt("the state", find, self.report) or failed)

        self.step("the escape times", judge)
        self.update(escape={name: written(name, verdict) for name, verdict in verdicts.items()})
        if (moment := self.question.time) is not None:
            pi = dict.fromkeys(moment.field.parameters, sympy.pi)
            written_time = Writer(moment.field, Symbols(pi)).fraction(moment)
            unknown = State(written_time, None, True, "a limit was reached first")
            self.update(state=unknown)
            self.step("the state", partial(find_state, moment, unknown))


def _escape(verdict: Verdict, direction: int, write: Writer) -> Escape:
    if verdict.time is None:
        return Escape(verdict.status, None, None, verdict.reason)
    exact = write.zero(verdict.vanishing, verdict.time) if verdict.vanishing else None
    moment = ("-" if direction < 0 else "") + decimal(verdict.time)
    return Escape(
        verdict.status, moment, None if exact is None else direction * exact, verdict.reason
    )


def _state(answer: Answer, verdict: Verdict, moment: Fraction, unknown: State) -> State:
    def state(values: Sequence[arb], numerical: bool, note: str) -> State:
        return State(unknown.time, tuple(map(decimal, values)), numerical, note)

    problem = answer.problem
    with ctx.workprec(512):
        if not moment:
            return state([x.ball().real for x in problem.given.start], False, "the initial point")
        if verdict.time is not None and not verdict.time > (length := abs(moment.ball())):
            place = "past" if verdict.time < length else "at"
            end = ("-" if moment.sign() < 0 else "") + re.sub(r"\.0+$", "", decimal(verdict.time))
            return State(unknown.time, None, False, f"that is {place} the escape at t = {end}")
    # With the escape undecided, the closed form might be read beyond a pole.
    if answer.solution and not answer.is_local and verdict.status != "undecided":
        numbers = with_roots(answer, problem.numbers())
        if values := Evaluator(list(answer.solution.values()), answer.t, numbers).at(moment, BITS):
            return state([value.real for value in values], False, "from the closed form")
    outcome = numerical_state(problem.given, moment)
    if isinstance(outcome, str):
        return unknown._replace(note=outcome)
    return state(outcome, True, "numerical, by Taylor series at two precisions")

"""Answers a question step by step, so that a limit of time leaves what was found before it."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from eigenvariety.arithmetic.fields import Field
from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver import equilibria, numerics
from eigenvariety.solver.answer import Answer, Equilibrium, Escape, NamedRoots, State
from eigenvariety.solver.deadline import out_of_time, run_until
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.failures import attempt
from eigenvariety.solver.membership import components_of, families_of, study_families_of
from eigenvariety.solver.output.expressions import Writer, rational, real_number
from eigenvariety.solver.output.spectrum import spectrum_fields
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.output.values import Evaluator
from eigenvariety.solver.planar import equilibria as planar
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import MAX_SEARCH_DEGREE, Question
from eigenvariety.solver.search import Spectrum, spectra
from eigenvariety.solver.solutions import (
    ClosedForm,
    conditions,
    escape,
    find_closed_form,
    known_relations,
)
from eigenvariety.solver.variables import Point, tower_for, unknowns_for

DIRECTIONS = {"forward": 1, "backward": -1}
SEARCH_SHARE = 0.85  # of the time limit; the rest is for the solution from what was found
HandOver: TypeAlias = Callable[[Answer, bool], None]


@sole_use_of_precision()
def answer_of(question: Question, hand_over: HandOver | None = None) -> Answer:
    """``hand_over`` gets the answer that should stand if the next step never ends.

    It is also told whether only the equilibria are still to come.
    """
    work = _Work(question, hand_over)
    work.find_orbit()
    work.step("the families", lambda: work.update(study_families=study_families_of(work.system)))
    if not question.problem.parameters:
        work.side_step("the equilibria", work.find_equilibria)
    return work.answer


@sole_use_of_precision()
def escapes_of(question: Question) -> dict[str, Escape]:
    """Only the escapes from the question's point."""
    work = _Work(question, None)
    work.find_orbit()
    return work.answer.escape or {}


class _Work:
    def __init__(self, question: Question, hand_over: HandOver | None) -> None:
        self.question, self.hand_over, self.is_main_part_done = question, hand_over, False
        problem, point = question.problem, question.point
        self.system, initial = problem.system, problem.initial_symbols()
        self.symbols = Symbols(problem.variables, initial, problem.parameters, problem.t)
        self.spectrum: Spectrum | None = None
        self.form: ClosedForm | None = None
        unknowns = (*self.system.state, *unknowns_for(self.system))
        self.plain = Writer(Field(unknowns, self.system.parameters), self.symbols)
        written = self.system.over(self.plain.field.ring)
        self.answer = Answer(
            problem=problem,
            variables=problem.variables,
            parameters=problem.parameters,
            t=problem.t,
            system=tuple(self.plain.poly(rate, written.denominator) for rate in written.field),
            degree=question.degree or 1,
            initial_point=tuple(map(rational, point)) if point else initial,
            families=families_of(self.system, question.study),
        )

    def deadline(self, share: float = 1.0) -> float | None:
        limit = self.question.time_limit
        return limit and self.question.started + share * limit

    def update(self, **fields: Any) -> None:
        roots = tuple(NamedRoots.of(names, poly) for poly, names in self.symbols.roots.items())
        self.answer = replace(self.answer, roots=roots, **fields)

    def report(self, failure: str) -> None:
        self.update(failures=tuple(dict.fromkeys((*self.answer.failures, failure))))

    def step(self, name: str, work: Callable[[], None]) -> None:
        """A step on which the rest does not depend: if it fails, the answer says so."""
        self.limited(name, partial(attempt, name, work, self.report), self.deadline())

    def side_step(self, name: str, work: Callable[[], None]) -> None:
        """A last step, which is left out if it outlasts its own short allowance."""
        self.is_main_part_done = True
        allowed, deadline, before = self.question.side_limit, self.deadline(), self.answer
        end = time.monotonic() + (allowed or 0)
        if not allowed or (deadline and deadline <= end):
            self.step(name, work)
            return
        self.limited(name, partial(attempt, name, work, self.report), end)
        if self.answer.stopped != before.stopped and time.monotonic() >= end:
            note = f"{name}, after {allowed:g} s; give a time limit, and they may use all of it"
            self.update(stopped=before.stopped, left_out=note)

    def limited(self, name: str, work: Callable[[], None], deadline: float | None) -> None:
        """A limit ends or skips the work, and the answer names the first step that met one."""

        def stopped(cause: str) -> Answer:
            degree = self.answer.complete_through_degree
            reached = f"complete through degree {degree}" if degree else "not begun"
            message = f"{cause} in {name}; the search is {reached}"
            return self.answer if self.answer.stopped else replace(self.answer, stopped=message)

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
        self.search()
        if self.spectrum and question.degree:
            self.step("the closed form", partial(self.solve, self.spectrum))
        if self.spectrum and question.point and not question.problem.parameters:
            self.follow(self.spectrum, question.point)

    def search(self) -> None:
        """Degree by degree; without a given degree, only until there is a closed form."""
        last, unknowns = self.question.degree or MAX_SEARCH_DEGREE, unknowns_for(self.system)
        found = spectra(self.system, last, unknowns=unknowns, deadline=self.deadline(SEARCH_SHARE))
        for degree in range(1, last + 1):
            work = partial(self.search_at, degree, found)
            self.limited(f"the search at degree {degree}", work, self.deadline(SEARCH_SHARE))
            if self.spectrum and not self.question.degree and not self.answer.stopped:
                self.step("the closed form", partial(self.solve, self.spectrum))
            if self.answer.stopped or self.form:
                break
        if self.answer.degree >= 2:
            self.update(components=components_of(self.system))

    def search_at(self, degree: int, found: Iterator[Spectrum]) -> None:
        # Writing costs time, so it waits for the last degree unless the time may run out.
        writes_each = self.deadline() or not self.question.degree
        try:
            spectrum = next(found)
            if spectrum.complete_through_degree < degree:
                raise LimitReached("no prime gave a proof that the list is complete")
            if writes_each or degree == self.question.degree:
                self.write(spectrum)
            self.spectrum = spectrum
        except LimitReached:
            if self.spectrum and not writes_each:
                self.write(self.spectrum)
            raise

    def write(self, spectrum: Spectrum) -> None:
        self.update(
            **spectrum_fields(spectrum, self.symbols),
            complete_through_degree=spectrum.degree,
            degree=self.question.degree or spectrum.degree,
        )

    def solve(self, spectrum: Spectrum) -> None:
        point, symbols = self.question.point, self.symbols
        if (form := find_closed_form(spectrum, point, self.deadline(), self.report)) is None:
            self.update(relations=tuple(known_relations(spectrum, point, symbols)))
            return
        needed, caveat = conditions(form, point, symbols)
        self.update(
            solution=dict(zip(symbols.variables, form.expressions(symbols), strict=True)),
            method=form.method,
            caveat=caveat,
            relations=(),
            nonzero=tuple(dict.fromkeys((*self.answer.nonzero, *needed))),
        )
        self.form = form

    @cached_property
    def rest(self) -> tuple[Sequence[equilibria.RestPoint], list[list[Poly]]]:
        return self.rest_of(self.system)

    def rest_of(self, system: System) -> tuple[Sequence[equilibria.RestPoint], list[list[Poly]]]:
        """In the plane, the stability of more equilibria is decided than by linearising."""
        if system.dimension != 2:
            return equilibria.find_equilibria(system.over(self.plain.field.ring))
        points, curves = planar.find_equilibria(system.over(tower_for(system).ring))
        return points, [[curve] for curve in curves]

    def find_equilibria(self) -> None:
        system = self.system.over(self.plain.field.ring)
        points, larger = equilibria.among_the_reals(
            system, *self.rest, lambda slowed: self.rest_of(slowed)[0]
        )
        sets = [tuple(map(self.plain.poly, equations)) for equations in larger]
        self.update(
            equilibria=tuple(map(_equilibrium, points)),
            equilibrium_curves=tuple(first for first, *others in sets if not others),
            equilibrium_sets=tuple(equations for equations in sets if equations[1:]),
        )

    def follow(self, spectrum: Spectrum, point: Point) -> None:
        """The escape times, and the state at the time that was asked for."""
        verdicts = dict.fromkeys(DIRECTIONS, Verdict("undecided", "a limit was reached first"))

        def rest_points() -> Iterator[equilibria.RestPoint]:
            """Sought only if a verdict gets as far as needing them."""
            yield from attempt("the equilibria", lambda: self.rest[0], self.report) or ()

        def judge() -> None:
            for name, sign in DIRECTIONS.items():
                decide = partial(escape, spectrum, self.form, point, sign, rest_points())
                verdict = attempt(f"the {name} escape", decide, self.report)
                verdicts[name] = verdict or Verdict("undecided", "this step failed")

        def written(name: str, verdict: Verdict) -> Escape:
            write = partial(_escape, verdict, DIRECTIONS[name], self.plain)
            exact = attempt(f"the exact time of the {name} escape", write, self.report)
            return exact or _escape(replace(verdict, vanishing=None), DIRECTIONS[name], self.plain)

        def find_state(moment: fmpq) -> None:
            verdict = verdicts["forward" if moment > 0 else "backward"]
            find = partial(_state, self.answer, point, verdict, moment)
            failed = State(rational(moment), None, True, "this step failed")
            self.update(state=attempt("the state", find, self.report) or failed)

        self.step("the escape times", judge)
        self.update(escape={name: written(name, verdict) for name, verdict in verdicts.items()})
        if (moment := self.question.time) is not None:
            self.update(state=State(rational(moment), None, True, "a limit was reached first"))
            self.step("the state", partial(find_state, moment))


def _equilibrium(rest: equilibria.RestPoint) -> Equilibrium:
    point, decimals = tuple(map(real_number, rest.point)), tuple(map(numerics.decimal, rest.balls))
    return Equilibrium(point, decimals, rest.kind, rest.stability)


def _escape(verdict: Verdict, direction: int, write: Writer) -> Escape:
    if verdict.time is None:
        return Escape(verdict.status, None, None, verdict.reason)
    exact = write.zero(verdict.vanishing, verdict.time) if verdict.vanishing else None
    moment = ("-" if direction < 0 else "") + numerics.decimal(verdict.time)
    return Escape(
        verdict.status, moment, None if exact is None else direction * exact, verdict.reason
    )


def _state(answer: Answer, point: Point, verdict: Verdict, moment: fmpq) -> State:
    def state(values: Sequence[arb], numerical: bool, note: str) -> State:
        return State(rational(moment), tuple(map(numerics.decimal, values)), numerical, note)

    with ctx.workprec(512):
        if not moment:
            return state([arb(value) for value in point], False, "the initial point")
        if verdict.time is not None and not verdict.time > abs(moment):
            place = "past" if verdict.time < abs(moment) else "at"
            end = ("-" if moment < 0 else "") + numerics.decimal(verdict.time)
            return State(rational(moment), None, False, f"that is {place} the escape at t = {end}")
    # With the escape undecided, the closed form might be read beyond a pole.
    if answer.solution and verdict.status != "undecided":
        evaluator = Evaluator(list(answer.solution.values()), answer.t, {})
        if values := evaluator.at(moment, numerics.BITS):
            return state([value.real for value in values], False, "from the closed form")
    outcome = numerics.numerical_state(answer.problem.system, point, moment)
    if isinstance(outcome, str):
        return State(rational(moment), None, True, outcome)
    return state(outcome, True, "numerical, by Taylor series at two precisions")

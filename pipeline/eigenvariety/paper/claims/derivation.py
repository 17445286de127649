"""The claims of Appendix B: the saturations, E, its components, and the singular locus."""

from collections.abc import Sequence
from functools import cache, partial, reduce

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.linear.determinants import minors
from eigenvariety.paper.claims.model import Claim, Finding, Refuted, Results, polynomials
from eigenvariety.paper.claims.record import Erratum, Item
from eigenvariety.paper.printed import Entry
from eigenvariety.paper.published import SATURATIONS, VARIETIES, Row, compare


def _row_items(rows: Sequence[Row]) -> list[Item]:
    return [
        Item("check", r.quantity.capitalize(), f"published {r.expected}; computed {r.computed}")
        for r in rows
    ]


def require_agreement(rows: Sequence[Row]) -> None:
    items = [Item("counterexample", r.quantity, r.difference) for r in rows if not r.agrees]
    if items:
        raise Refuted("The computed result differs from the printed one.", *items)


def _published_values(name: str, results: Results, printed: Entry) -> Finding:
    rows = compare(name, results.records[name], printed)
    require_agreement(rows)
    subject = "saturation" if name in SATURATIONS else name
    note = " The count is of minimal generators." if "generators" not in printed else ""
    return Finding(
        "holds", f"The computed {subject} agrees with each printed value.{note}", _row_items(rows)
    )


def _decomposition(results: Results, printed: Entry) -> Finding:
    names, e = printed["components"], results.ideal("E")
    parts = [results.ideal(name) for name in names]
    meet = reduce(Ideal.intersect, parts)
    for inner, outer in ((meet, e), (e, meet)):
        if outside := [g for g in inner.minimal_generators() if not outer.radical_contains(g)]:
            item = polynomials("counterexample", "It vanishes on one side only", outside[:1])
            raise Refuted(f"E is not the union of {' and '.join(names)}.", item)
    items = [
        Item("check", name, f"dimension {part.dimension()}, degree {part.degree()}")
        for name, part in zip(names, parts, strict=True)
    ]
    ideals = " The ideal of E is their intersection, so it is radical." if meet == e else ""
    summary = f"E is the union of {' and '.join(names)}, each certified irreducible over ℂ."
    return Finding("holds", summary + ideals, items)


def _misnamed(results: Results, name: str, printed: Entry, replacement: str) -> Finding:
    """A description that fits another of the varieties is a misprint."""
    rows = {other: compare(other, results.records[other], printed) for other in VARIETIES}
    fitting = [other for other in VARIETIES if all(row.agrees for row in rows[other])]
    if name in fitting or not fitting:
        require_agreement(rows[name])
        return Finding("holds", f"That describes {name}.", _row_items(rows[name]))
    other, computed = fitting[0], [row.computed.replace(",", " and") for row in rows[name]]
    text = replacement.format(*computed, name=name, other=other)
    items = [Item("correction", "Read", text.replace("$", "")), *_row_items(rows[other])]
    erratum = Erratum(f"The description is that of ${other}$, not of ${name}$.", text)
    return Finding("misprint", f"That describes {other}, not {name}.", items, erratum)


def _section_4(results: Results, printed: Entry) -> Finding:
    return _misnamed(results, "Q", printed, "${name}$ has dimension {1}, and is cut out by {0}.")


def _seven_polynomials(results: Results, printed: Entry) -> Finding:
    replacement = f"The {printed['count']} polynomials define ${{other}}$."
    return _misnamed(results, printed["variety"], printed, replacement)


def _measure_zero(results: Results, _: Entry) -> Finding:
    e = results.ideal("E")
    if e.is_zero():
        raise Refuted("E is the whole space.")
    return Finding("holds", f"E has dimension {e.dimension()}, in a space of {len(e.variables)}.")


@cache
def _minors_locus(q: Ideal, size: int) -> Ideal:
    """The ideal of Q with the minors of its Jacobian."""
    count = len(q.variables)
    matrix = [[g.derivative(k) for k in range(count)] for g in q.minimal_generators()]
    return q + minors(matrix, size, q.ring.constant(1))


def _zeros_differ(locus: Ideal, x: Ideal) -> Item | None:
    """Compare the zeros of an ideal with those of a prime ideal."""
    if outside := [g for g in locus.minimal_generators() if g not in x]:
        return polynomials("counterexample", "This minor does not vanish on X", outside[:1])
    for g in x.minimal_generators():
        if g**3 not in locus and not locus.radical_contains(g):
            return polynomials("counterexample", "This equation of X fails on their zeros", [g])
    return None


def _singular_by_minors(size: int | None, results: Results, printed: Entry) -> Finding:
    q, x = results.ideal("Q"), results.ideal("X")
    size = size or len(q.variables) - q.dimension()
    require_agreement(compare("X", results.records["X"], printed))
    locus = _minors_locus(q, size)
    if item := _zeros_differ(locus, x):
        raise Refuted(f"The {size}×{size} minors cut out another set.", item)
    sizes = f"{len(locus.minimal_generators())} minimal generators, degree {locus.degree()}"
    return Finding(
        "holds",
        f"On Q, the {size}×{size} minors of the Jacobian have the zeros of the printed quadrics.",
        [Item("check", "The ideal of Q and the minors", f"{sizes}; its radical is X")],
    )


def _criterion(results: Results, printed: Entry) -> Finding:
    q, size = results.ideal("Q"), printed["minor_size"]
    codimension = len(q.variables) - q.dimension()
    if printed["codimension"] != codimension:
        item = Item("counterexample", "Computed", f"codimension {codimension}")
        raise Refuted(f"The codimension of Q is not {printed['codimension']}.", item)
    if size == codimension:
        return Finding("holds", "The size of the minors is the codimension.")
    if size > codimension:
        item = Item("counterexample", "The Jacobian's rank on Q", f"at most {codimension}")
        raise Refuted("Minors larger than the codimension vanish on all of Q.", item)
    if different := _zeros_differ(_minors_locus(q, size), results.ideal("X")):
        raise Refuted(f"The {size}×{size} minors do not give the singular set.", different)
    right, wrong = f"{codimension}×{codimension}", f"{size}×{size}"
    return Finding(
        "misprint",
        f"In codimension {codimension} the criterion takes the {right} minors. Here the {wrong} "
        "minors cut out the same set, so the result stands.",
        [Item("correction", "Read", f"{right} minors for {wrong} minors")],
        Erratum(
            rf"The Jacobian criterion is stated with ${size} \times {size}$ minors.",
            f"Since $Q$ has codimension {codimension}, it is singular where the "
            rf"${codimension} \times {codimension}$ minors vanish. On $Q$, that happens exactly "
            rf"where the ${size} \times {size}$ minors do.",
        ),
    )


def _repository(*_: object) -> Finding:
    return Finding(
        "not_checked",
        "The paper does not print them, and the repository was not available to us. Anyone "
        "who has them can check them against ours with the command eigenvariety compare.",
    )


CLAIMS = (
    *(
        Claim(
            f"count-{name.replace('_', '-')}",
            f"The saturation by {by} has the printed count of generators and range of degrees.",
            partial(_published_values, name),
            (name,),
            (name,),
        )
        for name, by in (("sat_lambda", "λ"), ("sat_c", "(c0, c1, c2)"), ("sat_d", "(d0, d1, d2)"))
    ),
    *(
        Claim(identifier, statement, partial(_published_values, name), (name,), (name,))
        for identifier, name, statement in (
            ("ten-quartics", "E", "Elimination leaves ten quartics, and E has dimension 8."),
            ("equations-of-L", "L", "L has dimension 6 and the four printed linear equations."),
            (
                "equations-of-Q",
                "Q",
                "Q has dimension 8, and is cut out by one cubic and six quartics.",
            ),
            ("equations-of-X", "X", "X has dimension 6 and the nine printed quadrics."),
        )
    ),
    Claim(
        "authors-quartics",
        "The polynomials in the authors' repository define E.",
        _repository,
        ("repository",),
    ),
    Claim(
        "decomposition",
        "The irreducible components of E are L and Q: E = L ∪ Q.",
        _decomposition,
        ("decomposition",),
        ("E", "L", "Q", "certificates"),
    ),
    Claim(
        "Q-in-section-4",
        "Q has dimension 6 and nine quadratic equations.",
        _section_4,
        ("Q_in_section_4",),
        VARIETIES,
    ),
    Claim(
        "seven-polynomials",
        "Seven polynomials define E.",
        _seven_polynomials,
        ("seven_polynomials",),
        VARIETIES,
    ),
    Claim(
        "measure-zero",
        "A random ODE lies outside E with probability 1.",
        _measure_zero,
        ("one_eigenfunction",),
        ("E",),
    ),
    Claim(
        "singular-criterion",
        "In codimension 2, the singular locus of Q is given by the 1×1 minors of its Jacobian.",
        _criterion,
        ("jacobian",),
        ("Q", "X", "certificates"),
    ),
    Claim(
        "singular-locus-1x1",
        "The Jacobian of Q is the zero matrix exactly on the nine quadrics of X.",
        partial(_singular_by_minors, 1),
        ("X",),
        ("Q", "X", "equations-of-X"),
    ),
    Claim(
        "singular-locus-2x2",
        "X is the singular locus of Q, by the minors whose size is the codimension.",
        partial(_singular_by_minors, None),
        ("X",),
        ("Q", "X", "certificates", "equations-of-X"),
    ),
)

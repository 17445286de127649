"""The proof of what a study says about its components, where those are prime ideals."""

from collections.abc import Sequence

from eigenvariety.checker.cases import require_cover
from eigenvariety.checker.folder import Folder
from eigenvariety.checker.ideals import Ideal
from eigenvariety.checker.members import check_example, general_eigenfunctions
from eigenvariety.checker.parametrisations import Parametrisation
from eigenvariety.checker.polynomials import minors
from eigenvariety.checker.question import Question, Start
from eigenvariety.checker.reading import Entry, Poly

_IDEAL_KEYS = ("variables", "generators", "groebner", "dimension", "degree")


def jacobian_of(generators: Sequence[Poly]) -> list[list[Poly]]:
    return [[g.derivative(k) for k in range(g.context().nvars())] for g in generators]


def singular_points(generators: list[Poly], dimension: int) -> Start:
    """The generators, and the minors of their Jacobian whose size is the codimension."""
    context = generators[0].context()
    return Start(
        context, [*generators, *minors(jacobian_of(generators), context.nvars() - dimension)]
    )


def _are_generated(components: dict[str, Ideal]) -> bool:
    """A component is the variety of its basis. Otherwise its generators may have more zeros."""
    return all(ideal.is_generated for ideal in components.values())


class ByPrimes:
    def __init__(self, folder: Folder, question: Question, certificates: list[str]) -> None:
        self.folder, self.question = folder, question
        self.has_loci = folder.study["singular"].value is True or folder.has("singular.json")
        folder.read_certificates([*certificates, "families"] + ["singular"] * self.has_loci)
        self.ideals: dict[str, Ideal] = {}
        self.prime: dict[str, bool] = {}

    def _check_components(self) -> dict[str, Ideal]:
        components = self._named(self.folder.load("components.json", "components")["components"])
        self._check_examples(components)
        return components

    def _check_ideals(self, components: dict[str, Ideal]) -> None:
        folder = self.folder
        loci = (
            self._named(folder.load("singular.json", "singular")["loci"]) if self.has_loci else {}
        )
        self._check_families(components)
        self._check_singular(components, loci)
        self._check_union(components)

    def _note_cover(self, is_covered: bool, components: dict[str, Ideal]) -> None:
        wanted = self.question.wanted(self.question.count)
        statement = f"Every ODE with {wanted} lies in {' ∪ '.join(components)}."
        absent = f"No ODE of the family has {wanted}."
        is_proved = is_covered and _are_generated(components)
        self.folder.note(is_proved, statement if components else absent)

    def _named(self, entries: Entry) -> dict[str, Ideal]:
        found = {}
        for entry in entries.items():
            name = entry["name"].name([*self.ideals, "E", "H", "dependent"])
            found[name] = self.ideals[name] = Ideal(entry, self.question.parameters)
            if self.folder.has(f"{name}.json"):
                copy = self.folder.load(f"{name}.json", "ideal")
                for key in _IDEAL_KEYS:
                    same = copy[key].value == entry[key].value
                    copy[key].require(same, f"differs from {entry[key].place}")
        return found

    def _check_examples(self, components: dict[str, Ideal]) -> None:
        for ideal in components.values():
            others = [other for other in components.values() if other is not ideal]
            check_example(ideal.document["example"], self.question, ideal, others)
        statement = f"The examples, {len(components)} in all, have their eigenpairs. Each lies on "
        statement += "its own component alone, so none is redundant."
        if components:
            self.folder.note(_are_generated(components), statement)

    def _check_families(self, components: dict[str, Ideal]) -> None:
        """Irreducibility, and then the eigenfunctions of a dense set."""
        question, irreducible, counts = self.question, {}, {}
        for name, ideal in self.ideals.items():
            maps = [Parametrisation(e, question, ideal) for e in self.folder.parametrisations(name)]
            shown = sum(found.proves_prime() for found in maps) > 0 or ideal.is_linear
            self.prime[name] = shown or ideal.is_plainly_prime
            if shown or ideal.document.get("irreducible_over_c").value:
                irreducible[name] = shown
            if shown and (stated := ideal.document.get("irreducible_over_c")):
                stated.expect(True)
            count = max((found.eigenfunctions() for found in maps), default=0)
            count = max(count, general_eigenfunctions(ideal.document, question, ideal))
            counts[name] = count if self.prime[name] else 0
        note_each = self.folder.note_each
        note_each(irreducible, "Irreducible over ℂ, with the whole ideal stored: {}.")
        over_q = {name: self.prime[name] for name in components if not irreducible.get(name)}
        note_each(over_q, "Prime over ℚ: {}.")
        dense = {name: counts[name] >= question.count for name in components}
        note_each(
            dense, f"A dense set of ODEs has {question.wanted(question.count)} in each of: {{}}."
        )
        for count in range(question.count + 1, question.size + 1):
            more = {name: True for name in counts if counts[name] == count}
            note_each(more, f"A dense set of ODEs has {question.wanted(count)} in each of: {{}}.")
        general = {name: True for name, c in components.items() if c.document.get("eigenpairs")}
        note_each(general, "The general eigenpairs satisfy their equation on all of: {}.")

    def _check_singular(self, components: dict[str, Ideal], loci: dict[str, Ideal]) -> None:
        """On a variety with a prime ideal, the singular points are where the minors vanish."""
        curved = [name for name in components if not components[name].is_linear]
        if self.has_loci:
            owners = [locus.document["singular_locus_of"].value for locus in loci.values()]
            Entry(owners, "singular.json, singular_locus_of").expect(curved)
        for owner, (name, locus) in zip(curved, loci.items(), strict=False):
            ideal = components[owner]
            locus.document.require(locus.holds(ideal.generators), f"does not lie in {owner}")
            rows, most = jacobian_of(ideal.generators), ideal.ring.nvars() - ideal.dimension

            def is_zero(minor: Poly, locus: Ideal = locus) -> bool:
                return locus.holds([minor])

            least = next((k for k in range(1, most + 1) if not any(minors(rows, k, is_zero))), None)
            locus.document.require(least, f"has smooth points of {owner}")
            if tree := self.folder.tree(name):
                start = singular_points(ideal.generators, ideal.dimension)
                require_cover(tree, start, {name: locus.basis})
            proved = tree and self.prime[owner] and ideal.is_generated
            also = f" The {most}×{most} and the {least}×{least} minors both cut it out."
            statement = f"{name} is the singular set of {owner}."
            self.folder.note(proved, statement + also * bool(proved and least != most))

    def _check_union(self, components: dict[str, Ideal]) -> None:
        e = self.ideals["E"] = Ideal(self.folder.load("E.json", "ideal"), self.question.parameters)
        for ideal in components.values():
            ideal.document.require(ideal.holds(e.basis), "does not contain E.json")
        if tree := self.folder.tree("E"):
            targets = {name: ideal.basis for name, ideal in components.items()}
            require_cover(tree, Start(e.ring, e.generators), targets)
        self.folder.note(tree, f"V(E) = {' ∪ '.join(components) or '∅'}.")

    def _note_ideals(self) -> None:
        alike: dict[str, dict[str, bool]] = {}
        for name, ideal in self.ideals.items():
            count = f"{len(ideal.generators)}{' minimal' * ideal.is_minimal} generator"
            count += "s" * (len(ideal.generators) != 1)
            size = f"{{}}: {count}, dimension {ideal.dimension} and degree {ideal.degree}."
            if ideal.dimension < 0:
                size = "{}: empty."
            alike.setdefault(size, {})[name] = bool(ideal.is_generated)
        for size, proved in alike.items():
            self.folder.note_each(proved, size)

    def _note_the_rest(self, components: dict[str, Ideal]) -> None:
        folder = self.folder
        loose = {name: False for name, ideal in self.ideals.items() if not ideal.is_minimal}
        folder.note_each(loose, "No generator is redundant in: {}.")
        loci = (n for n, i in self.ideals.items() if n not in {*components, "E"} and i.degree)
        unknown = {name: False for name in loci if not self.prime[name]}
        folder.note_each(unknown, "The whole ideal is stored for: {}.")
        if any(ideal.document.get("excluded_locus") for ideal in components.values()):
            folder.note(False, "The excluded loci are right.")
        if folder.has("check.json"):
            for row in folder.load("check.json", "check")["rows"].items():
                folder.load(f"{row['result'].name()}.json", "ideal")
            folder.note(False, "The comparison with the published values is right.")
        folder.note(False, "The notes in words say what the polynomials say.")

"""The proof of a study by normal forms."""

from collections import defaultdict
from itertools import chain, permutations

from eigenvariety.checker import division
from eigenvariety.checker.eigenpair_formulas import require_formulas
from eigenvariety.checker.folder import Folder, listed
from eigenvariety.checker.forms import Family, Form
from eigenvariety.checker.geometry import Geometry
from eigenvariety.checker.pencils import Pencils, has_no_other_pencil
from eigenvariety.checker.polynomials import along, coefficients
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.real_forms import require_real_form
from eigenvariety.checker.slices import Slices
from eigenvariety.checker.spans import normalised
from eigenvariety.checker.sweeps import Space, extended
from eigenvariety.checker.towers import GeneralMember

_SOLVABLE_FILES = {2: "two-eigenfunctions.json", 3: "three-eigenfunctions.json"}
_ARGUMENT = "This rests on a written argument, in docs/theorems.md."
_FORMULAS = "Formulas give eigenpairs of each member at which no `nonzero` vanishes: {}."
_SPECIAL_MEMBERS = (
    "Whether at a special member the formulas give all eigenpairs, and independent ones."
)
_REAL_FORMS = "A general real member has the real form, and real eigenvalues as it says: {}."
_DOUBTS = {
    "inside": "These containments, which hold if the outer family's equations are complete",
    "outside": "That these containments fail, as they do if the tests of membership are exact",
    "undecided": "Whether these containments hold",
}


class NormalForms:
    def __init__(self, folder: Folder, question: Question) -> None:
        self.folder, self.question = folder, question
        self.space = Space(question, folder.study["family"])
        shape = (question.count, *question.degrees)
        is_conic = shape in [(1, 2, 0), (1, 2, 1), (1, 2, 2)] and question.size == 2
        is_known = shape == (1, 1, 1) or is_conic
        folder.study.require(is_known and 1 < question.size < 5, "has no list of normal forms")
        self.families: dict[str, Family] = {}
        # The pencils that were met, by key, and those whose family is known to hold theirs.
        self._pencils: dict[str, Pencils] = {}
        self._holders: dict[str, set[str]] = defaultdict(set)
        # The examples whose lists of pencils were checked.
        self._listed: set[str] = set()

    def check(self) -> None:
        folder, solvable_file = self.folder, _SOLVABLE_FILES.get(self.question.size, "")
        folder.read_certificates([])
        self.question.equations(folder.study["ansatz"])
        proofs = folder.load("containments.json", "containments", 2)
        if folder.is_certified:
            proofs["version"].expect(2)
        components = self._read_families("components.json", 1)
        has_solvable = solvable_file and folder.has(solvable_file)
        solvable = self._read_families(solvable_file, self.question.size) if has_solvable else []
        for family in self.families.values():
            family.check_equations()
        sizes = listed([f"{name} ({family.dimension})" for name, family in self.families.items()])
        folder.note(True, f"The families are irreducible over ℂ, with these dimensions: {sizes}.")
        folder.note(True, "A dense set of each has the eigenpairs of its normal form.")
        count = sum(len(family.generators) for family in self.families.values())
        folder.note(True, f"Each of the {count} stored equations vanishes on its family.")
        self._check_formulas()
        if proofs["version"].value == 1:
            folder.note(False, "The examples and containments are right, and no family is missing.")
        else:
            self.read_inclusions(proofs)
            for family in self.families.values():
                self._link(family)
            folder.note(True, "Each example lies in its family, and has the eigenpairs shown.")
            self._check_slices(proofs, components, solvable)
            self._check_relations(proofs["relations"], components)
        Geometry(folder, self.space, self.families, components).check()
        self._note_the_rest()

    def _read_families(self, file: str, count: int) -> list[str]:
        names: list[str] = []
        for entry in self.folder.load(file, "components")["components"].items():
            names.append(name := entry["name"].name(names))
            if name in self.families:
                same = entry.value == self.families[name].entry.value
                entry.require(same, f"differs from {self.families[name].entry.place}")
            else:
                self.families[name] = Family(self.space, entry)
            entry["normal_form"]["eigenpairs"].require(
                len(self.families[name].form.pairs) >= count, "are too few"
            )
        return names

    def _check_formulas(self) -> None:
        """Older folders, and the studies outside the quadratic plane, have none."""
        formulas, forms = {}, {}
        for name, family in self.families.items():
            if entry := family.entry.get("formulas"):
                require_formulas(GeneralMember(family.form), entry)
            formulas[name] = bool(entry)
            if entry := family.entry.get("real_form"):
                require_real_form(GeneralMember(family.form), entry, family.dimension)
            forms[name] = bool(entry)
        if any(formulas.values()):
            self.folder.note_each(formulas, _FORMULAS)
            self.folder.note(False, _SPECIAL_MEMBERS)
        if any(forms.values()):
            self.folder.note_each(forms, _REAL_FORMS)
            self.folder.note(False, "Which real forms the special members have.")

    def _known(self, record: Entry) -> Pencils:
        """Pencils with one key share all that is computed about them."""
        return self._shared(Pencils.read(self.space, record))

    def _shared(self, pencils: Pencils) -> Pencils:
        return self._pencils.setdefault(pencils.key, pencils)

    def _reaches(self, inner: str, outer: str) -> bool:
        found = [inner]
        for key in found:
            found += self._holders[key].difference(found)
        return outer in found

    def read_inclusions(self, proofs: Entry) -> None:
        for step in proofs.optional("specialisations"):
            general, special = (
                Pencils.read(self.space, step["general"]),
                self._known(step["special"]),
            )
            name = step["modulus"].among({name: name for name in step["general"]["moduli"].value})
            found = general.at({name: step["value"].number(-99, 99)})
            step["special"].require(found.key == special.key, "is not the general at this value")
            general = self._shared(general)
            is_same = len(special.basis) == len(general.basis)
            step.require(is_same and special.dimension == general.dimension, "changes the family")
            self._holders[general.key].add(special.key)
        for proof in proofs["removed"].items():
            if proof.get("change"):
                self._read_change(proof, proof["own_pencils"])
        for proof in proofs["relations"].items():
            if proof.get("change"):
                self._read_change(proof, proof["inner"].among(self.families).entry["pencils"])

    def _read_change(self, proof: Entry, record: Entry) -> None:
        """Pencils of the inner systems are the target's in other coordinates, or their limit."""
        entries = (record, proof["pencils"], proof.get("deformation") or proof["pencils"])
        own, pencils, moved = (Pencils.read(self.space, entry) for entry in entries)
        is_own = pencils.key == own.key or pencils.hold_for(own)
        proof["pencils"].require(is_own, "are not Riccati for the inner systems")
        steps = set(moved.ring.names()) - set(pencils.ring.names())
        arrives = moved.at(dict.fromkeys(steps, 0)).key == pencils.key
        entries[-1].require(arrives, "does not start at the pencils")
        target = Pencils.read(self.space, proof["target"])
        moved.require_change(proof["change"], target)
        is_continuous = len(self._shared(pencils).basis) == len(self._shared(target).basis)
        proof.require(is_continuous, "the pencils have more systems than the target")
        self._holders[own.key].add(target.key)

    def _link(self, family: Family) -> None:
        """The normal form and the example lie in the pencils' family, and the form fills it."""
        own = self._known(family.entry["pencils"])
        family.entry["pencils"].require(own.dimension == family.dimension, "give another dimension")
        for form in (family.form, family.example):
            special = self._shared(form.pencils)
            if not self._reaches(special.key, own.key):
                inside = (p for p in self._pencils.values() if self._reaches(p.key, own.key))
                alike = [p for p in inside if len(p.basis) == len(special.basis)]
                alike.sort(key=lambda p: len(p.key))
                keys = (p.specialisations(special, bound) for bound in (1, 2, 9) for p in alike)
                found = special.key in chain.from_iterable(keys)
                form.entry.require(found, "is not shown to lie in the family of the pencils")
                self._holders[special.key].add(own.key)

    def _is_inside(self, form: Form, outer: Family, claim: Entry) -> bool:
        """False if that follows only once the outer family's equations are known to be complete."""
        if self._reaches(form.pencils.key, self._known(outer.entry["pencils"]).key):
            return True
        holds = outer.is_satisfied_by(form.field)
        claim.require(holds, f"{form.entry.place} is not shown to lie in {outer.name}")
        return outer.is_linear

    def _check_relations(self, relations: Entry, components: list[str]) -> None:
        stored = {(r["inner"].text(), r["outer"].text()): r for r in relations.items()}
        pairs = list(permutations(self.families, 2))
        is_whole = set(stored) == set(pairs) and len(relations.value) == len(pairs)
        relations.require(is_whole, "must have each ordered pair of families once")
        proved: dict[str, set[tuple[str, str]]] = {"inside": set(), "outside": set()}
        doubts: dict[str, list[str]] = defaultdict(list)
        for pair, relation in stored.items():
            inner, outer = (self.families[name] for name in pair)
            verdict = relation["verdict"].among({name: name for name in _DOUBTS})
            if verdict == "inside":
                is_proved = self._is_inside(inner.form, outer, relation)
            else:
                reverse = stored[outer.name, inner.name]
                is_proved = verdict == "outside" and self._is_outside(
                    inner, outer, relation, reverse
                )
            if is_proved:
                proved[verdict].add(pair)
            else:
                doubts[verdict].append(" in ".join(pair))
        counts = " and ".join(f"{len(pairs)} with the verdict {v}" for v, pairs in proved.items())
        self.folder.note(True, f"Relations between the families: {counts}.")
        for verdict, names in doubts.items():
            self.folder.note(False, f"{_DOUBTS[verdict]}: {listed(names)}.")
        is_apart = proved["outside"] >= set(permutations(components, 2))
        self.folder.note(is_apart, "No component lies in another, so none is redundant.")

    def _is_outside(self, inner: Family, outer: Family, proof: Entry, reverse: Entry) -> bool:
        """False if that follows only once a test of membership is known to be exact."""
        by, example = proof["by"].value, inner.example
        # Irreducible families of one dimension lie in each other only if they are the same.
        other = reverse["verdict"].value == "outside" and reverse["by"].value
        if by == "dimension":
            differs = other in ("equation", "pencils", "membership")
            proof.require(inner.dimension + differs > outer.dimension, "is not the larger")
        elif by == "equation":
            equation = outer.generators[proof["equation"].number(0, len(outer.generators) - 1)]
            point = (c.leading_coefficient() for c in self.space.coefficients(example.field))
            proof["value"].expect(str(value := equation(*point)))
            proof.require(value, "the equation holds at the example")
        elif by == "pencils":
            proof.require(len(set(self.question.degrees)) == 1, "needs P and R of one degree")
            self._require_no_limit(example, outer, proof["riccati"])
        else:
            proof["by"].expect("membership")
            outer.entry["membership"]["exact"].expect(True)
            for case in outer.entry["membership"]["cases"].items():
                proof.require(self._fails(example, case), f"the example may pass {case.place}")
        direct = ("equation", "pencils")
        return by in direct or inner.dimension + (other in direct) > outer.dimension

    def _require_no_limit(self, example: Form, outer: Family, riccati: Entry) -> None:
        """A member has a limit of the family's pencil, and neither count can fall in a limit."""
        own, context = self._known(outer.entry["pencils"]), example.field[0].context()
        outer.entry["pencils"]["members"].items(1)
        pencils = [entry["members"].polys(context, 2) for entry in riccati.items()]
        for entry, members in zip(riccati.items(), pencils, strict=True):
            pencil = Pencils(self.space, [members])
            entry.require(pencil.key and pencil.degrees[1] <= own.degrees[1], "is no such pencil")
            systems, tangents = len(pencil.basis), pencil.tangents(example.field, own.degrees[1])
            entry["systems"].expect(systems)
            entry["tangents"].expect(tangents)
            entry.require(systems < len(own.basis) or tangents < outer.dimension, "may be a limit")
        question = str((example.field, pencils, own.degrees))
        if question not in self._listed:
            is_whole = has_no_other_pencil(example.field, pencils, own.degrees)
            riccati.require(is_whole, "is not shown to list all the pencils of the example")
            self._listed.add(question)

    def _fails(self, example: Form, case: Entry) -> bool:
        state = self.question.state
        stored = ring(state + case["unknowns"].names(state))
        context, (inverse,) = extended(stored, "i", 1)
        field = [rate.project_to_context(context) for rate in example.field]
        forms = case["forms"].polys(context)
        equations = [inverse * case["nonzero"].poly(context) - 1]
        for form, rate in zip(forms, case["rates"].polys(context, len(forms)), strict=True):
            equations += coefficients(along(field, form) - rate, len(state)).values()
        return bool(division.generates(equations, [inverse**0]))

    def _check_slices(self, proofs: Entry, components: list[str], solvable: list[str]) -> None:
        slices, note = Slices(self.space, self.folder.study["family"]), self.folder.note
        documents = {n: self.folder.load(f"slices/{n}.json", "slice", 2) for n in slices.shapes}
        fates: dict[str, tuple[Entry, list[Entry]]]
        fates = {place: (name, []) for place, name in proofs["sources"].members().items()}
        for entry in proofs["removed"].items():
            fate = entry["outer"], entry.optional("fixed_values")
            fates |= {place.text(): fate for place in entry["candidates"].items()}
        kinds = [("one", 1, components), ("solvable", self.question.size, solvable)]
        for kind, count, names in kinds[: 1 + bool(solvable)]:
            families, trusted, is_whole = {name: self.families[name] for name in names}, set(), True
            for name, document in documents.items():
                forms = [Form(self.space, entry) for entry in document[kind].items()]
                tree = document["cover"]["cases"] if count == 1 else document["solvable_cases"]
                for end, field in slices.ends(name, tree, count):
                    trusted |= self._close(end, field, forms, families)
                for index, form in enumerate(forms):
                    if (place := f"{name}/{kind}/{index}") not in fates:
                        proofs.require(proofs["undecided"].items(), f"does not place {place}")
                        is_whole = False
                        continue
                    outer, steps = fates[place]
                    if not self._is_inside(form.reduced(steps), outer.among(families), outer):
                        trusted.add(outer.value)
            proviso = f", if the equations of {listed(sorted(trusted))} are complete" * bool(
                trusted
            )
            odes = f"Every ODE of the {len(documents)} slices with {self.question.wanted(count)}"
            note(is_whole, f"{odes} lies in {' ∪ '.join(names)}{proviso}.")
        note(False, f"The slices hold every eigenfunction, in some coordinates. {_ARGUMENT}")

    def _close(
        self, end: Entry, field: list[Poly], forms: list[Form], families: dict[str, Family]
    ) -> set[str]:
        """An end is a candidate or satisfies a family's equations. Returns any taken on trust."""
        size = self.question.size
        if candidate := end.get("candidate"):
            form = forms[candidate.number(0, len(forms) - 1)]
            same = any(field) and normalised([field], size) == normalised([form.field], size)
            candidate.require(same, "is not the system of this case")
            return set()
        plainest = sorted(families.values(), key=lambda family: not family.is_linear)
        outer = next((family for family in plainest if family.is_satisfied_by(field)), None)
        end.require(outer, "this case is left open")
        return {outer.name} if outer and not outer.is_linear else set()

    def _note_the_rest(self) -> None:
        note, families = self.folder.note, self.families.values()
        complete = {family.name: family.is_linear for family in families if family.is_complete}
        self.folder.note_each(
            complete, "The equations are complete, so that their ideal is prime: {}."
        )
        partial = {f.name: False for f in families if f.entry.get("complete_through_degree")}
        self.folder.note_each(partial, "No equation through the stated degree is missing: {}.")
        if any(family.generators for family in families):
            note(
                False,
                "The bases are Gröbner bases, with the stated degrees; no equation is redundant.",
            )
        if any(family.entry.get("membership") for family in families):
            note(
                False,
                f"The tests of membership are right, and exact where they say so. {_ARGUMENT}",
            )
        zero_sets = {family.name: False for family in families if family.entry.get("zero_set")}
        self.folder.note_each(zero_sets, "The zeros of the equations are as `zero_set` says: {}.")
        note(False, "A general member has no more eigenfunctions than `independent` says.")
        note(
            False,
            "The cross-checks, the formulas of the solutions and the notes in words are right.",
        )

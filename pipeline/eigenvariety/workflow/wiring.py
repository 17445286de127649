"""Which jobs a study has and what they read, for the rules of the derivation."""

from dataclasses import dataclass

from eigenvariety.studies.elimination.cells import cells
from eigenvariety.studies.elimination.trivial import saturations
from eigenvariety.studies.study import Study
from eigenvariety.workflow.plan import Plan, Wildcards


def jobs_of(study: Study) -> dict[str, list[str]]:
    """The names of a study's jobs, by stage."""
    jobs = {"generate": ["generate"], "saturate": [], "eliminate": ["eliminate"]}
    if study.method == "saturation":
        jobs["generate"].append("H")
        for step, labels in saturations(study).items():
            jobs["saturate"] += [*(f"{step}-{label}" for label in labels), step]
    else:
        jobs["eliminate"][:0] = [f"cell-{name}" for name in cells(study)]
    jobs["decompose"] = ["decompose", "describe"]
    jobs["singular"] = ["singular"] if study.singular or study.poses_papers_question else []
    jobs["check"] = ["check"] if study.poses_papers_question else []
    return jobs


@dataclass(frozen=True)
class Wiring:
    plan: Plan

    def require_jobs(self) -> None:
        for name, study in self.plan.studies.items():
            if study.method != "normal-forms":
                for stage, jobs in jobs_of(study).items():
                    self.plan.require(stage, *(f"{name}/{job}" for job in jobs))

    def scripts(self, *names: str) -> list[str]:
        """The Macaulay2 scripts on which a job depends, if that is the backend."""
        used = ("common", *names) if self.plan.backend == "macaulay2" else ()
        return [f"m2/{name}.m2" for name in used]

    def _parts(self, study: str, step: str) -> list[str]:
        labels = saturations(self.plan.studies[study])[step]
        return [self.plan.work(f"{study}/{step}-{label}.json") for label in labels]

    def parts(self, wildcards: Wildcards) -> list[str]:
        """The saturations by single polynomials, whose intersection is a step's result."""
        return self._parts(wildcards.study, wildcards.step)

    def before(self, wildcards: Wildcards) -> str:
        """The ideal that a step of the saturation starts from; with no step, the last result."""
        study, step = wildcards.study, wildcards.get("step")
        steps = list(saturations(self.plan.studies[study]))
        earlier = steps[: steps.index(step)] if step else steps
        if not earlier:
            return self.plan.work(f"{study}/equations.json")
        parts = self._parts(study, earlier[-1])
        # A single part is already the result, so nothing waits for its canonical form.
        return parts[0] if len(parts) == 1 else self.plan.out(f"{study}/{earlier[-1]}.json")

    def cells(self, wildcards: Wildcards) -> list[str]:
        """The ideals of the cells, if the study goes by cells."""
        study = self.plan.studies[wildcards.study]
        names = cells(study) if study.method == "cells" else ()
        return [self.plan.work(f"{wildcards.study}/cell-{name}.json") for name in names]

    def published(self, wildcards: Wildcards) -> list[str]:
        """The results of which the paper gives values."""
        study = self.plan.studies[wildcards.study]
        steps = saturations(study) if study.method == "saturation" else ()
        return [self.plan.out(f"{study.name}/{name}.json") for name in ("H", *steps, *"ELQX")]

    def advice(self, wildcards: Wildcards) -> str:
        """What might make the equations of a study that is too large finish."""
        study = self.plan.studies[wildcards.study]
        ideas = ["`method: cells`"] if study.method == "saturation" else []
        ideas += ["--backend flint"] if self.plan.backend == "macaulay2" else []
        return ", ".join([*ideas, "a typed family with fewer parameters, or a smaller ansatz"])

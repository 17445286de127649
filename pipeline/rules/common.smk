"""The plan of this run, and the names that the rules use (see docs/architecture.md)."""

from snakemake.settings.types import DeploymentMethod

from eigenvariety.studies.methods import (
    DIGESTS,
    PAPER_STUDY,
    ByPrimes,
    Cells,
    Darboux,
    Elimination,
    NormalForms,
    Saturation,
)
from eigenvariety.workflow.session import open_session
from eigenvariety.workflow.wiring import shell_command

CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
session = open_session(workflow, config, conda=CONDA)
plan, wiring = session.plan, session.wiring
task, limits, studies = wiring.task, wiring.limits, wiring.studies

ENVIRONMENT = "environment.yaml"
RUN = shell_command(conda=CONDA)
PAPERS_QUESTION = studies(Elimination, lambda method: method.study.poses_papers_question)
OTHER_QUESTIONS = studies(ByPrimes, lambda method: not method.study.poses_papers_question)


# The plan's folder already has a module's prefix, and `local` keeps Snakemake from adding it again.
def out(path):
    return local(str(plan.folder.root / path))


def work(path):
    """An intermediate file, which is kept for resuming but is not a result."""
    return local(str(plan.folder.intermediates / path))


def log_file(job):
    return local(str(wiring.logs / f"{job}.log"))


def get_method(wildcards):
    return plan.methods[wildcards.study]


def get_question(wildcards):
    return get_method(wildcards).question().to_json()


def get_files(wildcards):
    return [*get_method(wildcards).files(), "provenance.json"]


def is_shipped(wildcards):
    return wildcards.study in plan.shipped


def get_results(wildcards):
    return [out(f"{wildcards.study}/{name}") for name in get_method(wildcards).files()]


def get_job_outputs(wildcards):
    """What the parallel jobs of a study write; of one step, if the rule has that wildcard."""
    method = get_method(wildcards)
    jobs = method.jobs(wildcards.step) if wildcards.get("step") else method.jobs()
    return [work(f"{wildcards.study}/{job}.json") for job in jobs]


def get_slices(wildcards):
    return [out(f"{wildcards.study}/{name}") for name in get_method(wildcards).slices()]


def get_geometry(wildcards):
    return [out(f"{wildcards.study}/{name}") for name in get_method(wildcards).geometry()]


def get_additions(wildcards):
    jobs = get_method(wildcards).additions()
    return [work(f"{wildcards.study}/additions/{job}.json") for job in jobs]


def get_ideal_before(wildcards):
    """The ideal that a step of the saturation starts from; with no step, the last result."""
    method = get_method(wildcards)
    step = method.step_before(wildcards.get("step"))
    if not step:
        return work(f"{wildcards.study}/equations.json")
    first, *others = method.jobs(step)
    # A single part is already the result, so nothing waits for its canonical form.
    if not others:
        return work(f"{wildcards.study}/{first}.json")
    return out(f"{wildcards.study}/{step}.json")


def get_urgency(wildcards):
    """The next step waits for an intersection, but not for the canonical form of a single part."""
    return int(len(get_job_outputs(wildcards)) > 1)


def get_projections(wildcards):
    is_union = isinstance(get_method(wildcards), Cells | Darboux)
    return get_job_outputs(wildcards) if is_union else []


def get_variety(wildcards):
    """E, or the parts that it is the union of, which are far easier to decompose."""
    if projections := get_projections(wildcards):
        return {"projections": projections}
    return {"variety": out(f"{wildcards.study}/E.json")}


def get_published(wildcards):
    return [out(f"{wildcards.study}/{name}") for name in get_method(wildcards).published()]


def get_advice(wildcards):
    """What might make the equations of a study that is too large finish."""
    ideas = [*get_method(wildcards).alternatives]
    ideas += ["--backend flint"] if plan.backend == "macaulay2" else []
    return ", ".join([*ideas, "a typed family with fewer parameters, or a smaller ansatz"])


def algebra(function, *scripts, advice=get_advice, **arguments):
    """A task of the elimination that calls the backend, which may run these scripts of m2/."""
    used = ("common", *scripts) if plan.backend == "macaulay2" else ()
    return task(
        f"studies.elimination.{function}",
        backend=plan.backend,
        sources=[f"m2/{name}.m2" for name in used],
        advice=advice,
        **arguments,
    )


def captioned(path, caption, category="{study}"):
    """A result that `snakemake --report` shows."""
    return report(out(path), caption=f"captions/{caption}.rst", category=category)


def certify(function):
    """A task that makes a certificate, or declines to at its limit."""
    return task(
        f"certificates.{function}",
        seconds=lambda wildcards: plan.config.limit(wildcards.study, "certify", "time"),
        fallback="certificates.build:decline",
    )


def get_digested(wildcards):
    names = [name for name in get_method(wildcards).files() if name.endswith(".json")]
    return [out(f"{wildcards.study}/{name}") for name in names if name != DIGESTS]

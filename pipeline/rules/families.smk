"""Studies with `method: normal-forms`: one job for each slice, then the components."""

from eigenvariety.studies.normal_forms.slices import slices
from eigenvariety.resources import home
from eigenvariety.workflow.plan import PAPER_STUDY

BY_NORMAL_FORMS = plan.names(lambda study: study.method == "normal-forms")
SLICES = {
    name: list(slices(study.ansatz.numerator))
    for name, study in plan.studies.items()
    if study.method == "normal-forms"
}
# The cross-check reads this run's study linear if there is one, and otherwise the shipped one.
LINEAR = (
    out(PAPER_STUDY)
    if PAPER_STUDY in plan.studies and plan.studies[PAPER_STUDY].poses_papers_question
    else home() / "results" / PAPER_STUDY
)

for name in SLICES:
    require("generate", f"{name}/linear-ansatz")
    require("eliminate", *(f"{name}/slice-{part}" for part in SLICES[name]))
    require("decompose", f"{name}/classify", f"{name}/summarise")
    require("check", f"{name}/cross-check")


rule linear_ansatz:
    """The ansatz (1, 1) by the same method."""
    input:
        request("{study}"),
    output:
        out("{study}/study.json"),
        work("{study}/linear-ansatz.json"),
        receipt("{study}/linear-ansatz"),
    wildcard_constraints:
        study=BY_NORMAL_FORMS,
    log:
        log_file("{study}/linear-ansatz"),
    params:
        task=task("eigenvariety.studies.normal_forms.tasks:linear_ansatz"),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule solve_slice:
    """The systems with an eigenfunction in one normal form. The slices are independent."""
    input:
        request("{study}"),
        work("{study}/linear-ansatz.json"),
    output:
        work("{study}/slice-{part}.json"),
        receipt("{study}/slice-{part}"),
    wildcard_constraints:
        study=BY_NORMAL_FORMS,
    log:
        log_file("{study}/slice-{part}"),
    params:
        task=task(
            "eigenvariety.studies.normal_forms.tasks:solve_slice",
            name=lambda wildcards: wildcards.part,
        ),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule classify_families:
    """Keep the largest families, find their equations, and prove how the others lie in them."""
    input:
        request("{study}"),
        work("{study}/linear-ansatz.json"),
        lambda wildcards: [
            work(f"{wildcards.study}/slice-{part}.json") for part in SLICES[wildcards.study]
        ],
    output:
        out("{study}/components.json"),
        out("{study}/two-eigenfunctions.json"),
        out("{study}/containments.json"),
        receipt("{study}/classify"),
    wildcard_constraints:
        study=BY_NORMAL_FORMS,
    log:
        log_file("{study}/classify"),
    params:
        task=task("eigenvariety.studies.normal_forms.tasks:decompose"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule summarise_families:
    """The tables, the worked examples and the containment order."""
    input:
        request("{study}"),
        out("{study}/components.json"),
        out("{study}/two-eigenfunctions.json"),
        out("{study}/containments.json"),
    output:
        out("{study}/README.md"),
        out("{study}/containment.svg"),
        receipt("{study}/summarise"),
    wildcard_constraints:
        study=BY_NORMAL_FORMS,
    log:
        log_file("{study}/summarise"),
    params:
        task=task("eigenvariety.studies.normal_forms.tasks:describe"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule cross_check_families:
    """Compare with the paper's route, and with the solver on a seeded sample."""
    input:
        request("{study}"),
        work("{study}/linear-ansatz.json"),
        out("{study}/components.json"),
        out("{study}/two-eigenfunctions.json"),
        [f"{LINEAR}/{ideal}.json" for ideal in "LQX"],
    output:
        out("{study}/cross-checks.json"),
        receipt("{study}/cross-check"),
    wildcard_constraints:
        study=BY_NORMAL_FORMS,
    log:
        log_file("{study}/cross-check"),
    params:
        task=task("eigenvariety.studies.normal_forms.tasks:check"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

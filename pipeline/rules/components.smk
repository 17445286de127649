"""Stages 4 to 6: the components, their singular loci, and the check against the paper."""


rule decompose:
    """The minimal primes of E, each proved prime and named by its properties."""
    input:
        request("{study}"),
        out("{study}/E.json"),
        wiring.cells,
    output:
        work("{study}/primes.json"),
        receipt("{study}/decompose"),
    wildcard_constraints:
        study=OTHER_QUESTIONS,
    log:
        log_file("{study}/decompose"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:decompose",
            sources=wiring.scripts("decompose"),
            advice=wiring.advice,
        ),
    priority: 1
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


# Snakemake must know a file's name in advance, and only the paper's components are known so.
use rule decompose as decompose_papers with:
    output:
        work("{study}/primes.json"),
        out("{study}/L.json"),
        out("{study}/Q.json"),
        receipt("{study}/decompose"),
    wildcard_constraints:
        study=PAPERS_QUESTION,


rule describe:
    """An exact example on each component, and its excluded locus."""
    input:
        request("{study}"),
        work("{study}/equations.json"),
        work("{study}/primes.json"),
    output:
        out("{study}/components.json"),
        out("{study}/README.md"),
        receipt("{study}/describe"),
    wildcard_constraints:
        study=f"{BY_SATURATION}|{BY_CELLS}",
    log:
        log_file("{study}/describe"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:describe",
            advice="`excluded_locus: false`, or a smaller study",
        ),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule singular:
    """The radical of the minors of size codimension, for each component."""
    input:
        request("{study}"),
        work("{study}/primes.json"),
    output:
        out("{study}/singular.json"),
        receipt("{study}/singular"),
    wildcard_constraints:
        study=OTHER_QUESTIONS,
    log:
        log_file("{study}/singular"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:singular",
            sources=wiring.scripts("singular"),
            advice="`singular: false`; the components do not depend on this stage",
        ),
    priority: 1
    resources:
        **limits("singular"),
    conda:
        ENVIRONMENT
    shell:
        RUN


use rule singular as singular_papers with:
    output:
        out("{study}/singular.json"),
        out("{study}/X.json"),
        receipt("{study}/singular"),
    wildcard_constraints:
        study=PAPERS_QUESTION,


rule check:
    """Compare with what the paper publishes."""
    input:
        wiring.published,
    output:
        out("{study}/check.json"),
        receipt("{study}/check"),
    wildcard_constraints:
        study=PAPERS_QUESTION,
    log:
        log_file("{study}/check"),
    params:
        task=task("eigenvariety.workflow.check:check"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

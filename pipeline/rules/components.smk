"""Stages 4 to 6: the components, their singular loci, and the check against the paper."""


rule decompose:
    """The minimal primes of E, each proved prime and named by its properties."""
    input:
        unpack(get_variety),
    output:
        primes=work("{study}/primes.json"),
    wildcard_constraints:
        study=OTHER_QUESTIONS,
    log:
        log_file("{study}/decompose"),
    params:
        task=algebra("decomposition:decompose", "decompose"),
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
        primes=work("{study}/primes.json"),
        named=[out("{study}/L.json"), out("{study}/Q.json")],
    wildcard_constraints:
        study=PAPERS_QUESTION,


rule describe:
    """The general eigenpairs of each component, an exact example, and its excluded locus."""
    input:
        study=out("{study}/study.json"),
        equations=work("{study}/equations.json"),
        primes=work("{study}/primes.json"),
        projections=get_projections,
    output:
        components=captioned("{study}/components.json", "components"),
        summary=captioned("{study}/README.md", "summary"),
    wildcard_constraints:
        study=studies(Elimination),
    log:
        log_file("{study}/describe"),
    params:
        task=task(
            "studies.elimination.description:describe",
            files=get_files,
            is_shipped=is_shipped,
            advice="`excluded_locus: false`, or a smaller study",
        ),
    priority: 1
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule singular:
    """The radical of the minors of size codimension, for each component."""
    input:
        primes=work("{study}/primes.json"),
    output:
        loci=captioned("{study}/singular.json", "singular"),
    wildcard_constraints:
        study=OTHER_QUESTIONS,
    log:
        log_file("{study}/singular"),
    params:
        task=algebra(
            "singular_locus:singular",
            "singular",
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
        loci=captioned("{study}/singular.json", "singular"),
        named=[out("{study}/X.json")],
    wildcard_constraints:
        study=PAPERS_QUESTION,


rule check:
    """Compare with what the paper publishes."""
    input:
        ideals=get_published,
    output:
        table=captioned("{study}/check.json", "check"),
    wildcard_constraints:
        study=PAPERS_QUESTION,
    log:
        log_file("{study}/check"),
    params:
        task=task("paper.published:check"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

"""The method `darboux`. Its components are named, and their singular loci found, as for `cells`."""

SMALLER = "lower degrees in the ansatz, or a family with fewer parameters"


rule pose:
    """Store the config's study. The search needs no equations H."""
    output:
        study=out("{study}/study.json"),
    wildcard_constraints:
        study=studies(Darboux),
    log:
        log_file("{study}/generate"),
    params:
        task=task("studies.darboux.tasks:pose", question=get_question),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule find_invariants:
    """The Darboux polynomials at every value of the parameters, by a tree of cases."""
    input:
        study=out("{study}/study.json"),
    output:
        invariants=out("{study}/invariants.json"),
    wildcard_constraints:
        study=studies(Darboux),
    log:
        log_file("{study}/invariants"),
    params:
        task=task("studies.darboux.tasks:find_invariants", advice=SMALLER),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule find_quotients:
    """The values at which a quotient of their products is what the study seeks."""
    input:
        study=out("{study}/study.json"),
        invariants=out("{study}/invariants.json"),
    output:
        projections=work("{study}/quotients.json"),
    wildcard_constraints:
        study=studies(Darboux),
    log:
        log_file("{study}/quotients"),
    params:
        task=task("studies.darboux.tasks:find_quotients", advice=SMALLER),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


use rule join_cells as join_quotients with:
    wildcard_constraints:
        study=studies(Darboux),


use rule describe as describe_quotients with:
    input:
        study=out("{study}/study.json"),
        invariants=out("{study}/invariants.json"),
        primes=work("{study}/primes.json"),
    wildcard_constraints:
        study=studies(Darboux),
    params:
        task=task(
            "studies.darboux.tasks:describe",
            files=get_files,
            is_shipped=is_shipped,
            advice="`excluded_locus: false`, or a smaller study",
        ),

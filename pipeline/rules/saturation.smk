"""Stages 2 and 3 as in the paper: saturate, then eliminate."""


wildcard_constraints:
    step="sat_[a-z]+",


rule saturate_by_one:
    """Saturate by one polynomial. The jobs of a step are independent."""
    input:
        request("{study}"),
        wiring.before,
    output:
        work("{study}/{step}-{by}.json"),
        receipt("{study}/{step}-{by}"),
    wildcard_constraints:
        study=BY_SATURATION,
    log:
        log_file("{study}/{step}-{by}"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:saturate",
            step=lambda wildcards: wildcards.step,
            by=lambda wildcards: wildcards.by,
            sources=wiring.scripts("saturate"),
            advice=wiring.advice,
        ),
    priority: 1
    resources:
        **limits("saturate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule saturate:
    """The saturation by an ideal: the intersection of those by its generators."""
    input:
        request("{study}"),
        wiring.parts,
    output:
        out("{study}/{step}.json"),
        receipt("{study}/{step}"),
    wildcard_constraints:
        study=BY_SATURATION,
    log:
        log_file("{study}/{step}"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:store",
            sources=wiring.scripts("groebner", "intersect"),
            advice=wiring.advice,
        ),
    resources:
        **limits("saturate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule eliminate:
    """Eliminate the eigenfunction's unknowns."""
    input:
        request("{study}"),
        wiring.before,
    output:
        out("{study}/E.json"),
        receipt("{study}/eliminate"),
    wildcard_constraints:
        study=BY_SATURATION,
    log:
        log_file("{study}/eliminate"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:eliminate",
            sources=wiring.scripts("eliminate"),
            advice=wiring.advice,
        ),
    priority: 1
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN

"""Stages 2 and 3 as in the paper: saturate, then eliminate."""


wildcard_constraints:
    step="sat_[a-z]+",


rule saturate_by_one:
    """Saturate by one polynomial. The jobs of a step are independent."""
    input:
        study=out("{study}/study.json"),
        ideal=get_ideal_before,
    output:
        part=work("{study}/{step}-{by}.json"),
    wildcard_constraints:
        study=studies(Saturation),
    log:
        log_file("{study}/{step}-{by}"),
    params:
        task=algebra("saturations:saturate", "saturate", step="{step}", by="{by}"),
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
        parts=get_job_outputs,
    output:
        result=out("{study}/{step}.json"),
    wildcard_constraints:
        study=studies(Saturation),
    log:
        log_file("{study}/{step}"),
    params:
        task=algebra("ideals:store", "groebner", "intersect"),
    priority: get_urgency
    resources:
        **limits("saturate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule eliminate:
    """Eliminate the eigenfunction's unknowns."""
    input:
        study=out("{study}/study.json"),
        ideal=get_ideal_before,
    output:
        variety=captioned("{study}/E.json", "variety"),
    wildcard_constraints:
        study=studies(Saturation),
    log:
        log_file("{study}/eliminate"),
    params:
        task=algebra("elimination:eliminate", "eliminate"),
    priority: 1
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN

"""Stage 3 by the cell route, which needs no saturation."""


rule eliminate_on_cells:
    """Eliminate on one cell, or on several. The jobs are independent."""
    input:
        study=out("{study}/study.json"),
        equations=work("{study}/equations.json"),
    output:
        projections=work("{study}/{job}.json"),
    wildcard_constraints:
        study=studies(Cells),
        job="cell-.+",
    log:
        log_file("{study}/{job}"),
    params:
        task=algebra(
            "cells:project_cells",
            "eliminate",
            "intersect",
            names=lambda wildcards: get_method(wildcards).jobs()[wildcards.job],
        ),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule join_cells:
    """The union of the cells' varieties."""
    input:
        projections=get_job_outputs,
    output:
        variety=captioned("{study}/E.json", "variety"),
    wildcard_constraints:
        study=studies(Cells),
    log:
        log_file("{study}/eliminate"),
    params:
        task=algebra("cells:join_cells", "intersect"),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN

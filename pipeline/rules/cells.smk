"""Stage 3 by the cell route, which needs no saturation."""


rule eliminate_on_cell:
    """Eliminate on one cell. The cells are independent."""
    input:
        request("{study}"),
        work("{study}/equations.json"),
    output:
        work("{study}/cell-{cell}.json"),
        receipt("{study}/cell-{cell}"),
    wildcard_constraints:
        study=BY_CELLS,
    log:
        log_file("{study}/cell-{cell}"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:project_cell",
            cell=lambda wildcards: wildcards.cell,
            sources=wiring.scripts("eliminate"),
            advice=wiring.advice,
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
        request("{study}"),
        wiring.cells,
    output:
        out("{study}/E.json"),
        receipt("{study}/eliminate"),
    wildcard_constraints:
        study=BY_CELLS,
    log:
        log_file("{study}/eliminate"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:store",
            sources=wiring.scripts("groebner", "intersect"),
            advice=wiring.advice,
        ),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN

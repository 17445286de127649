"""Stage 1: from the family and the ansatz to the equations H."""


rule generate:
    """Differentiate the ansatz along the family."""
    input:
        request("{study}"),
    output:
        out("{study}/study.json"),
        work("{study}/equations.json"),
        receipt("{study}/generate"),
    wildcard_constraints:
        study=BY_SATURATION,
    log:
        log_file("{study}/generate"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:generate",
            sources=wiring.scripts("generate"),
            advice=wiring.advice,
        ),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


# The cell route never needs a basis of H, which can cost more than all the cells together.
use rule generate as generate_for_cells with:
    output:
        out("{study}/study.json"),
        work("{study}/equations.json"),
        out("{study}/H.json"),
        receipt("{study}/generate"),
    wildcard_constraints:
        study=BY_CELLS,


rule store_equations:
    """The canonical file of H. No other stage waits for it."""
    input:
        request("{study}"),
        work("{study}/equations.json"),
    output:
        out("{study}/H.json"),
        receipt("{study}/H"),
    wildcard_constraints:
        study=BY_SATURATION,
    log:
        log_file("{study}/H"),
    params:
        task=task(
            "eigenvariety.studies.elimination.tasks:store",
            sources=wiring.scripts("groebner"),
            advice=wiring.advice,
        ),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN

"""Stage 1: from the family and the ansatz to the equations H."""


rule generate:
    """Differentiate the ansatz along the family."""
    output:
        study=out("{study}/study.json"),
        equations=[work("{study}/equations.json")],
    wildcard_constraints:
        study=studies(Saturation),
    log:
        log_file("{study}/generate"),
    params:
        task=algebra("equations:generate", "generate", question=get_question),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


# The cell route never needs a basis of H, which can cost more than all the cells together.
use rule generate as generate_for_cells with:
    output:
        study=out("{study}/study.json"),
        equations=[work("{study}/equations.json"), out("{study}/H.json")],
    wildcard_constraints:
        study=studies(Cells),


rule store_equations:
    """The canonical file of H. No other stage waits for it."""
    input:
        parts=[work("{study}/equations.json")],
    output:
        result=out("{study}/H.json"),
    wildcard_constraints:
        study=studies(Saturation),
    log:
        log_file("{study}/H"),
    params:
        task=algebra("ideals:store", "groebner"),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN

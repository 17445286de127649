"""The geometry of the planar quadratic systems that have an eigenfunction of degree 2."""


rule adapt_components:
    """The few equations that a component has in adapted coordinates."""
    input:
        study=out("{study}/study.json"),
        components=CLASSIFIED[0],
    output:
        additions=work("{study}/additions/adapted.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/adapted"),
    params:
        task=task("studies.normal_forms.geometry.tasks:adapt"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN

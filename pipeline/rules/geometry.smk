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


rule find_singularities:
    """The singular locus, the intersections of the components, and their witnesses."""
    input:
        study=out("{study}/study.json"),
        classified=CLASSIFIED,
        adapted=work("{study}/additions/adapted.json"),
    output:
        singularities=out("{study}/singularities.json"),
        additions=work("{study}/additions/singularities.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/singularities"),
    params:
        task=task("studies.normal_forms.geometry.tasks:find_singularities"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule find_criterion:
    """Which systems have an eigenfunction, and which lie only in the closure."""
    input:
        study=out("{study}/study.json"),
        classified=CLASSIFIED,
        adapted=work("{study}/additions/adapted.json"),
        families=get_slices,
    output:
        criterion=out("{study}/criterion.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/criterion"),
    params:
        task=task("studies.normal_forms.geometry.tasks:find_criterion"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN

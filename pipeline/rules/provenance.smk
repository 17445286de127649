rule provenance:
    """Timings, versions and hardware. The study's folder keeps them while they describe it."""
    input:
        study=out("{study}/study.json"),
        results=get_results,
    output:
        latest=work("{study}/provenance.json"),
        kept=update(out("{study}/provenance.json")),
    wildcard_constraints:
        study=studies(),
    log:
        log_file("{study}/provenance"),
    params:
        task=task("workflow.provenance:record"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

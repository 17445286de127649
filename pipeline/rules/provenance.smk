rule provenance:
    """Timings, versions and hardware, kept apart from the mathematical files."""
    input:
        request("{study}"),
        lambda wildcards: plan.receipts(wildcards.study),
    output:
        out("{study}/provenance.json"),
        receipt("{study}/provenance"),
    wildcard_constraints:
        study=plan.names(lambda study: True),
    log:
        log_file("{study}/provenance"),
    params:
        task=task("eigenvariety.workflow.provenance:record"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

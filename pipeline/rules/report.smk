# Studies that this run computes, or that an earlier one finished: provenance is written last.
EXTENSIONS = [
    name
    for name in plan.config.studies
    if name != PAPER_STUDY
    and (name in plan.studies or os.path.isfile(out(f"{name}/provenance.json")))
]


rule report:
    """One page with the verdicts, the stages, the examples and the other studies."""
    input:
        out("audit/claims.json"),
        out("formulas/formulas.json"),
        out("examples/examples.json"),
        [out(f"linear/{name}.json") for name in ("check", "provenance", *"HELQX")],
        [out(f"{name}/provenance.json") for name in EXTENSIONS],
        [out(f"{name}/components.json") for name in EXTENSIONS],
    output:
        out("report.html"),
        receipt("report/page"),
    log:
        log_file("report/page"),
    params:
        task=task("eigenvariety.report.page:write_report", extensions=EXTENSIONS),
    resources:
        **limits("report"),
    conda:
        ENVIRONMENT
    shell:
        RUN


require("report", "report/page")

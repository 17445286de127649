"""The HTML report, which also shows the other studies of the config that have finished."""

SELECTED = [name for name in plan.studies if name != PAPER_STUDY]
# The report reads these as they are. As inputs, they would be recomputed in a fresh clone.
FINISHED = plan.finished_earlier()
FINISHED_FILES = [
    out(f"{name}/{file}.json") for name in FINISHED for file in ("components", "provenance")
]
# Only one of the two rules may match report.html: each job that Snakemake considers is inspected.
OWN_PAGE = plan.own_report and plan.own_report.removesuffix(".html")
NO_PAGE = "(?!)"


rule report:
    """One page with the verdicts, the stages, the examples and the other studies."""
    input:
        claims=out("audit/claims.json"),
        shown=[
            out("formulas/formulas.json"),
            out("examples/examples.json"),
            *(out(name) for name in FIGURES),
            *(out(f"{name}/provenance.json") for name in (PAPER_STUDY, *SELECTED)),
        ],
    output:
        page=captioned("{page}.html", "report", category="paper"),
    wildcard_constraints:
        page=NO_PAGE if OWN_PAGE == "report" else "report",
    log:
        log_file("{page}/page"),
    params:
        task=task(
            "report.page:write_report",
            extensions=[name for name in plan.methods if name in SELECTED + FINISHED],
            reads=FINISHED_FILES,
        ),
    resources:
        **limits("report"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule report_studies:
    """One page on your own studies, for a run without the paper's audit."""
    input:
        runs=[out(f"{name}/provenance.json") for name in plan.studies],
    output:
        page=captioned("{page}.html", "studies", category="studies"),
    wildcard_constraints:
        page=OWN_PAGE or NO_PAGE,
    log:
        log_file("{page}/page"),
    params:
        task=task(
            "report.page:write_studies",
            names=[name for name in plan.methods if name in [*plan.studies, *FINISHED]],
            reads=FINISHED_FILES,
        ),
    resources:
        **limits("report"),
    conda:
        ENVIRONMENT
    shell:
        RUN

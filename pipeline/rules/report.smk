"""The HTML report, which also shows the other studies of the config that have finished."""

SELECTED = [name for name in plan.studies if name != PAPER_STUDY]
# The report reads these as they are. As inputs, they would be recomputed in a fresh clone.
FINISHED = plan.finished_earlier()
FINISHED_FILES = [
    out(f"{name}/{file}.json") for name in FINISHED for file in ("components", "provenance")
]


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
        page=captioned("report.html", "report", category="paper"),
    log:
        log_file("report/page"),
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


if plan.own_report:

    ruleorder: report_studies > report

    use rule report as report_studies with:
        input:
            runs=[out(f"{name}/provenance.json") for name in plan.studies],
        output:
            page=captioned(plan.own_report, "report", category="studies"),
        params:
            task=task(
                "report.page:write_studies",
                names=[name for name in plan.methods if name in [*plan.studies, *FINISHED]],
                reads=FINISHED_FILES,
            ),

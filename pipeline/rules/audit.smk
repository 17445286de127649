"""The verdicts on the paper's claims."""

PAPERS_FILES = plan.methods[PAPER_STUDY].files() if PAPER_STUDY in plan.methods else []


rule judge_claims:
    """Check the certificates, then give a verdict on each claim of the paper."""
    input:
        results=[out(f"linear/{name}") for name in PAPERS_FILES],
    output:
        claims=captioned("audit/claims.json", "claims", category="paper"),
        errata=captioned("audit/errata.tex", "errata", category="paper"),
    log:
        log_file("audit/claims"),
    params:
        task=task("paper.claims.ledger:write_claims"),
    resources:
        **limits("audit"),
    conda:
        ENVIRONMENT
    shell:
        RUN

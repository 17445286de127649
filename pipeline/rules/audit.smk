"""The certificates of the paper's study, and the verdicts on its claims."""

from eigenvariety.studies.methods import CERTIFICATES

CERTIFIED = studies(Elimination, lambda method: method.is_audited)


rule certify_closure:
    """Cofactors on the nine cells, and a parametrisation of each family."""
    input:
        variety=out("{study}/E.json"),
    output:
        cells=out("{study}/certificates/cells.json"),
        families=out("{study}/certificates/families.json"),
    wildcard_constraints:
        study=CERTIFIED,
    log:
        log_file("{study}/certify_closure"),
    params:
        task=task("certificates.build:write_cells_and_families"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule certify_singular:
    """Powers of the generators of X, as combinations of the minors of Q's Jacobian."""
    input:
        component=out("{study}/Q.json"),
        locus=out("{study}/X.json"),
    output:
        powers=out("{study}/certificates/singular.json"),
    wildcard_constraints:
        study=CERTIFIED,
    log:
        log_file("{study}/certify_singular"),
    params:
        task=task("certificates.build:write_singular"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule judge_claims:
    """Check the certificates, then give a verdict on each claim of the paper."""
    input:
        results=[
            *(out(f"linear/{name}.json") for name in ("H", "sat_lambda", "sat_c", "sat_d")),
            *(out(f"linear/{name}.json") for name in ("E", "L", "Q", "X", "components")),
            *(out(f"linear/{name}") for name in CERTIFICATES),
        ],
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

rule certify_closure:
    """Cofactors on the nine cells, and a parametrisation of each family."""
    input:
        out("linear/E.json"),
    output:
        out("linear/certificates/cells.json"),
        out("linear/certificates/families.json"),
        receipt("linear/certify_closure"),
    log:
        log_file("linear/certify_closure"),
    params:
        task=task("eigenvariety.certificates.build:write_cells_and_families"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule certify_singular:
    """Powers of the generators of X, as combinations of the minors of Q's Jacobian."""
    input:
        out("linear/Q.json"),
        out("linear/X.json"),
    output:
        out("linear/certificates/singular.json"),
        receipt("linear/certify_singular"),
    log:
        log_file("linear/certify_singular"),
    params:
        task=task("eigenvariety.certificates.build:write_singular"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule judge_claims:
    """Checks the certificates, then gives a verdict on each claim of the paper."""
    input:
        [
            out(f"linear/{name}.json")
            for name in "H sat_lambda sat_c sat_d E L Q X components".split()
        ],
        [
            out(f"linear/certificates/{name}.json")
            for name in ("cells", "families", "singular")
        ],
    output:
        out("audit/claims.json"),
        receipt("audit/claims"),
    log:
        log_file("audit/claims"),
    params:
        task=task("eigenvariety.paper.claims.ledger:write_claims"),
    resources:
        **limits("audit"),
    conda:
        ENVIRONMENT
    shell:
        RUN


require("check", "linear/certify_closure", "linear/certify_singular")
require("audit", "audit/claims")

"""The certificates that `eigenvariety verify` checks. One that passes its limit says so."""


rule certify_cells:
    """Trees of cases, which lead each solution on each cell into a component."""
    input:
        study=out("{study}/study.json"),
        variety=out("{study}/E.json"),
        primes=work("{study}/primes.json"),
    output:
        certificate=out("{study}/certificates/cells.json"),
    wildcard_constraints:
        study=studies(Elimination),
    log:
        log_file("{study}/certify_cells"),
    params:
        task=certify("build:certify_cells"),
    resources:
        **limits("certify"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule certify_invariants:
    """Trees of cases, which lead each Darboux polynomial to a product of invariants."""
    input:
        study=out("{study}/study.json"),
        invariants=out("{study}/invariants.json"),
    output:
        certificate=out("{study}/certificates/invariants.json"),
    wildcard_constraints:
        study=studies(Darboux),
    log:
        log_file("{study}/certify_invariants"),
    params:
        task=certify("darboux:certify_invariants"),
    resources:
        **limits("certify"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule certify_quotients:
    """No quotient of products of invariants holds outside the components."""
    input:
        study=out("{study}/study.json"),
        invariants=out("{study}/invariants.json"),
        completeness=out("{study}/certificates/invariants.json"),
        variety=out("{study}/E.json"),
        primes=work("{study}/primes.json"),
    output:
        certificate=out("{study}/certificates/quotients.json"),
    wildcard_constraints:
        study=studies(Darboux),
    log:
        log_file("{study}/certify_quotients"),
    params:
        task=certify("darboux:certify_quotients"),
    resources:
        **limits("certify"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule certify_families:
    """A parametrisation of each component, with its eigenpairs."""
    input:
        study=out("{study}/study.json"),
        primes=work("{study}/primes.json"),
    output:
        certificate=out("{study}/certificates/families.json"),
    wildcard_constraints:
        study=studies(ByPrimes),
    log:
        log_file("{study}/certify_families"),
    params:
        task=certify("build:certify_families"),
    resources:
        **limits("certify"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule certify_singular:
    """The singular points of each component lie in its locus."""
    input:
        study=out("{study}/study.json"),
        primes=work("{study}/primes.json"),
        loci=out("{study}/singular.json"),
    output:
        certificate=out("{study}/certificates/singular.json"),
    wildcard_constraints:
        study=studies(ByPrimes),
    log:
        log_file("{study}/certify_singular"),
    params:
        task=certify("build:certify_singular"),
    priority: 1
    resources:
        **limits("certify"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule record_digests:
    """A digest of each field of each result."""
    input:
        study=out("{study}/study.json"),
        results=get_digested,
    output:
        digests=out(f"{{study}}/{DIGESTS}"),
    wildcard_constraints:
        study=studies(),
    log:
        log_file("{study}/digests"),
    params:
        task=task("certificates.build:record_digests"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

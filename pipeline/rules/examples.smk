"""The general eigenpair formulas on L and X, and the paper's worked examples."""


rule derive_formulas:
    input:
        out("linear/L.json"),
        out("linear/X.json"),
    output:
        out("formulas/formulas.json"),
        out("formulas/README.md"),
        receipt("formulas/derive"),
    log:
        log_file("formulas/derive"),
    params:
        task=task("eigenvariety.paper.tasks:derive_formulas"),
    resources:
        **limits("formulas"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule regenerate_examples:
    input:
        out("linear/L.json"),
        out("linear/Q.json"),
        out("linear/X.json"),
    output:
        out("examples/examples.json"),
        out("examples/README.md"),
        [out(f"examples/{name}.svg") for name in ("introduction", "L", "X1", "X2", "X3")],
        receipt("examples/regenerate"),
    log:
        log_file("examples/regenerate"),
    params:
        task=task("eigenvariety.paper.tasks:regenerate_examples"),
    resources:
        **limits("examples"),
    conda:
        ENVIRONMENT
    shell:
        RUN


require("formulas", "formulas/derive")
require("examples", "examples/regenerate")

"""The general eigenpair formulas on L and X, and the paper's worked examples."""

from eigenvariety.workflow.plan import FIGURES


rule derive_formulas:
    """The eigenpairs of the general system of L, and of X."""
    input:
        ideals=[out("linear/L.json"), out("linear/X.json")],
    output:
        document=out("formulas/formulas.json"),
        summary=captioned("formulas/README.md", "formulas", category="paper"),
    log:
        log_file("formulas/derive"),
    params:
        task=task("paper.formula_sheet:derive_formulas"),
    resources:
        **limits("formulas"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule regenerate_examples:
    """Solve and draw each example of the paper."""
    input:
        ideals=[out("linear/L.json"), out("linear/Q.json"), out("linear/X.json")],
    output:
        document=out("examples/examples.json"),
        summary=out("examples/README.md"),
        figures=[captioned(figure, "example", category="paper") for figure in FIGURES],
    log:
        log_file("examples/regenerate"),
    params:
        task=task("paper.worked_examples:regenerate_examples"),
    resources:
        **limits("examples"),
    conda:
        ENVIRONMENT
    shell:
        RUN

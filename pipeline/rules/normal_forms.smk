"""Studies by normal forms: one job for each slice, then the components."""

# The components and the solvable families, before the later jobs add to them.
CLASSIFIED = [work(f"{{study}}/classified/{name}.json") for name in ("components", "solvable")]


rule linear_ansatz:
    """On planar quadratic systems, the ansatz (1, 1) by the same method."""
    output:
        study=out("{study}/study.json"),
        linear=work("{study}/linear-ansatz.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/linear-ansatz"),
    params:
        task=task("studies.normal_forms.tasks:linear_ansatz", question=get_question),
    resources:
        **limits("generate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule solve_slice:
    """The systems with an eigenfunction in one normal form. The slices are independent."""
    input:
        study=out("{study}/study.json"),
        linear=work("{study}/linear-ansatz.json"),
    output:
        families=out("{study}/slices/{slice}.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/slice-{slice}"),
    params:
        task=task("studies.normal_forms.tasks:solve_slice", name="{slice}"),
    resources:
        **limits("eliminate"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule classify_families:
    """Keep the largest families, find their equations, and prove how the others lie in them."""
    input:
        study=out("{study}/study.json"),
        linear=work("{study}/linear-ansatz.json"),
        families=get_slices,
    output:
        components=CLASSIFIED[0],
        solvable=CLASSIFIED[1],
        containments=out("{study}/containments.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/classify"),
    params:
        task=task("studies.normal_forms.tasks:decompose"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule add_family_formulas:
    """Each family's eigenpairs in the coefficients, and its real normal form."""
    input:
        study=out("{study}/study.json"),
        classified=CLASSIFIED,
    output:
        additions=work("{study}/additions/formulas.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/formulas"),
    params:
        task=task("studies.normal_forms.formulas.tasks:add_formulas"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule merge_families:
    """The families, with what each job of `NormalForms.additions` found about them."""
    input:
        classified=CLASSIFIED,
        additions=get_additions,
    output:
        components=captioned("{study}/components.json", "components"),
        solvable=work("{study}/solvable.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/merge"),
    params:
        task=task("studies.normal_forms.tasks:merge"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule store_solvable_families:
    """The families with as many eigenfunctions as variables, in a file named for that number."""
    input:
        solvable=work("{study}/solvable.json"),
    output:
        stored=out("{study}/{number}-eigenfunctions.json"),
    wildcard_constraints:
        study=studies(NormalForms, lambda method: method.solvable_file),
        number="two|three",
    log:
        log_file("{study}/{number}-eigenfunctions"),
    params:
        task=task("studies.normal_forms.tasks:store_solvable"),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule summarise_families:
    """The tables, the worked examples and the containment order."""
    input:
        study=out("{study}/study.json"),
        components=out("{study}/components.json"),
        solvable=work("{study}/solvable.json"),
        containments=out("{study}/containments.json"),
        geometry=get_geometry,
    output:
        summary=captioned("{study}/README.md", "summary"),
        figure=captioned("{study}/containment.svg", "containment"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/summarise"),
    params:
        task=task("studies.normal_forms.tasks:describe", is_shipped=is_shipped),
    resources:
        **limits("decompose"),
    conda:
        ENVIRONMENT
    shell:
        RUN


rule cross_check_families:
    """Compare with the paper's route, and with the solver on a seeded sample."""
    input:
        study=out("{study}/study.json"),
        linear=work("{study}/linear-ansatz.json"),
        components=out("{study}/components.json"),
        solvable=work("{study}/solvable.json"),
        papers_ideals=[local(str(plan.papers_folder / f"{name}.json")) for name in "LQX"],
    output:
        checks=out("{study}/cross-checks.json"),
    wildcard_constraints:
        study=studies(NormalForms),
    log:
        log_file("{study}/cross-check"),
    params:
        task=task("studies.normal_forms.tasks:check"),
    resources:
        **limits("check"),
    conda:
        ENVIRONMENT
    shell:
        RUN

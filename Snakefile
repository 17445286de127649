"""Runs the studies of config.yaml. See docs/rerun.md.

    snakemake --cores 2
    snakemake --cores 2 --config study=affine backend=flint
"""


include: "pipeline/rules/common.smk"
include: "pipeline/rules/generate.smk"
include: "pipeline/rules/saturation.smk"
include: "pipeline/rules/cells.smk"
include: "pipeline/rules/components.smk"
include: "pipeline/rules/provenance.smk"


if any(study.method == "normal-forms" for study in plan.studies.values()):

    include: "pipeline/rules/families.smk"


if plan.audited:

    include: "pipeline/rules/examples.smk"
    include: "pipeline/rules/audit.smk"
    include: "pipeline/rules/report.smk"


onstart:
    plan.remove_other_answers()


rule all:
    default_target: True
    input:
        plan.goals(),

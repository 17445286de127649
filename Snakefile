"""Runs the studies of config.yaml. See docs/workflow.md, also for its use as a module.

    snakemake --cores 2
    snakemake --cores 2 --config study=affine backend=flint
    snakemake --cores 2 results/affine/E.json
"""


report: "pipeline/rules/captions/workflow.rst"


include: "pipeline/rules/common.smk"
include: "pipeline/rules/generate.smk"
include: "pipeline/rules/saturation.smk"
include: "pipeline/rules/cells.smk"
include: "pipeline/rules/components.smk"
include: "pipeline/rules/darboux.smk"
include: "pipeline/rules/normal_forms.smk"
include: "pipeline/rules/geometry.smk"
include: "pipeline/rules/certificates.smk"
include: "pipeline/rules/provenance.smk"
include: "pipeline/rules/examples.smk"
include: "pipeline/rules/audit.smk"
include: "pipeline/rules/report.smk"


rule all:
    default_target: not session.is_module
    input:
        [local(str(path)) for path in plan.goals()],


session.watch_rules()

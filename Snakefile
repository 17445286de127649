"""Runs the studies of config.yaml. See docs/rerun.md.

    snakemake --cores 2
    snakemake --cores 2 --config study=affine backend=flint
"""

import os


include: "pipeline/rules/common.smk"
include: "pipeline/rules/generate.smk"
include: "pipeline/rules/saturation.smk"
include: "pipeline/rules/cells.smk"
include: "pipeline/rules/components.smk"
include: "pipeline/rules/provenance.smk"


if any(study.method == "normal-forms" for study in plan.studies.values()):

    include: "pipeline/rules/families.smk"


if PAPER_STUDY in plan.studies and is_checked(plan.studies[PAPER_STUDY]):
    for name in ("examples", "audit", "report"):
        if os.path.exists(f"{workflow.basedir}/pipeline/rules/{name}.smk"):

            include: f"pipeline/rules/{name}.smk"


onstart:
    plan.remove_other_answers()


rule all:
    default_target: True
    input:
        plan.goals(),

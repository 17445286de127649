"""The plan of this run, and the names that every rule uses (see docs/architecture.md)."""

import shlex
import sys

from snakemake.settings.types import DeploymentMethod

from eigenvariety.workflow.launch import plan_for_snakefile
from eigenvariety.workflow.plan import PAPER_STUDY
from eigenvariety.workflow.receipts import PACKAGE
from eigenvariety.workflow.wiring import Wiring

plan = plan_for_snakefile(
    config, workflow.overwrite_configfiles, is_main_process=workflow.is_main_process
)

out, work, request = plan.out, plan.work, plan.request
receipt, log_file = plan.receipt, plan.log_file
task, limits, require = plan.task, plan.limits, plan.require

wiring = Wiring(plan)
wiring.require_jobs()

BY_SATURATION = plan.names(lambda study: study.method == "saturation")
BY_CELLS = plan.names(lambda study: study.method == "cells")
PAPERS_QUESTION = plan.names(lambda study: study.poses_papers_question)
OTHER_QUESTIONS = plan.names(
    lambda study: study.method != "normal-forms" and not study.poses_papers_question
)

ENVIRONMENT = "environment.yaml"
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    RUNNER = ["env", f"PYTHONPATH={PACKAGE.parent}", "python", "-m", "eigenvariety.workflow.job"]
else:
    RUNNER = [sys.executable, "-I", "-S", str(PACKAGE / "workflow" / "client.py")]

# With exec, the runner's parent is Snakemake itself, so it notices when Snakemake is killed.
RUN = (
    f"exec {shlex.join(RUNNER).replace('{', '{{').replace('}', '}}')}"
    " --parent $PPID --task {params.task:q} --log {log:q}"
    " --seconds {resources.limit_seconds} --mib {resources.limit_mib}"
    " --input {input:q} --output {output:q}"
)

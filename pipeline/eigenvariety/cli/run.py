"""``eigenvariety run``: run studies through Snakemake."""

import argparse
import os
import time

from eigenvariety.backends import BACKENDS
from eigenvariety.errors import InputError
from eigenvariety.studies.study import STAGES
from eigenvariety.workflow.folder import require_posix
from eigenvariety.workflow.launch import launch
from eigenvariety.workflow.outcome import closing_lines, opening_lines
from eigenvariety.workflow.plan import OPTIONS, make_plan
from eigenvariety.workflow.profiles import find_profile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--study",
        action="append",
        metavar="NAME",
        help="run only this study; repeatable (default: the paper's study, its audit and report)",
    )
    add("--extensions", action="store_true", help="run every study that is not a default one")
    add(
        "--config",
        dest="file",
        metavar="FILE",
        help="the config (default: ./config.yaml, or else the shipped one)",
    )
    add(
        "--backend",
        type=str.lower,
        metavar="|".join(("auto", *BACKENDS)),
        help="who does the algebra (default: the config's, or auto)",
    )
    add("--cores", type=int, metavar="N", help="jobs at a time (default: all cores)")
    add("--out", metavar="DIR", help="the output folder (default: results)")
    add("--until", type=str.lower, metavar="STAGE", help=f"stop after: {', '.join(STAGES)}")
    add("--profile", metavar="PROFILE", help="slurm, or the folder of a Snakemake profile")


def _cores(asked: int | None) -> int:
    if asked is None:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return len(usable) or os.cpu_count() or 1
    if asked < 1:
        raise InputError(f"--cores must be 1 or more, not {asked}")
    return asked


def execute(arguments: argparse.Namespace) -> int:
    require_posix()
    started = time.monotonic()
    cores = _cores(arguments.cores)
    profile = find_profile(arguments.profile) if arguments.profile else None
    plan = make_plan({key: getattr(arguments, key) for key in OPTIONS})
    print(f"Studies: {', '.join(plan.studies)} (from {plan.config.name})")
    print(*opening_lines(plan), sep="\n")
    for study in plan.studies:
        if warning := plan.methods[study].warning():
            print(f"{study}: {warning}", flush=True)
    if launch(plan, cores, profile) or profile:
        print(f"Done in {time.monotonic() - started:.1f} s. The results are in {plan.folder.root}")
    else:
        print(f"Nothing to be done: the results in {plan.folder.root} are up to date.")
    print(*closing_lines(plan), sep="\n")
    return 0

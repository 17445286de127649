"""The two ways into a run: ``eigenvariety run``, which starts Snakemake, and plain Snakemake."""

import gc
import json
import os
import signal
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from eigenvariety import resources
from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached
from eigenvariety.formats.files import read_json
from eigenvariety.workflow import server
from eigenvariety.workflow.folder import OutputFolder
from eigenvariety.workflow.plan import OPTIONS, Plan, make_plan
from eigenvariety.workflow.supervisor import exit_after

_ERRORS = {kind.exit_code: kind for kind in (CheckFailed, InputError, LimitReached)}
# In the Snakemake process that `launch` forks: the plan, with the folder locked and prepared.
_inherited: list[Plan] = []


def plan_for_snakefile(
    config: Mapping[str, Any], config_files: Sequence[Path] | None, *, is_main_process: bool
) -> Plan:
    """The plan for Snakemake's ``--config`` options and ``--configfile``."""
    if not is_main_process:
        server.forget()
    if _inherited:
        return _inherited[0]
    options = dict(config)
    if config_files:
        # Snakemake has merged the file's keys into the options; we read the file ourselves.
        options = {key: options[key] for key in OPTIONS if key in options}
        options["file"] = config_files[-1]
    try:
        plan = make_plan(options)
        if is_main_process:
            plan.folder.lock()
            plan.prepare_folder()
            server.start()
            print(f"Backend: {plan.backend_note}", file=sys.stderr)
    except EigenvarietyError as error:
        print(f"eigenvariety: {error}", file=sys.stderr)
        raise SystemExit(error.exit_code) from None
    return plan


def _exit_when_closed(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)


def _snakemake(plan: Plan, arguments: list[str], lifeline: int) -> int:
    """Become Snakemake, working in the output folder so that no rule sees the folder's name."""
    os.chdir(plan.folder.root)
    stop_server = server.start()
    threading.Thread(target=_exit_when_closed, args=[lifeline], daemon=True).start()
    _inherited.append(replace(plan, folder=OutputFolder(Path())))
    gc.disable()
    from snakemake.cli import main

    gc.freeze()
    gc.enable()
    try:
        main(arguments)
    except SystemExit as end:
        return int(bool(end.code))
    finally:
        stop_server()
    return 0


def _arguments(plan: Plan, cores: int, profile: str | None) -> list[str]:
    # Jobs on a cluster read the Snakefile afresh, and must arrive at the same plan.
    options: dict[str, Any] = {"file": str(plan.config.path.resolve()), "out": "."}
    options["backend"] = plan.backend
    if not plan.whole:
        options["study"] = list(plan.studies)
    return [
        *("--snakefile", str(resources.home() / "Snakefile")),
        *("--workflow-profile", str(resources.home() / "profiles" / "default")),
        *("--profile", profile or "none"),
        *("--local-cores" if profile else "--cores", str(cores)),
        "--nocolor",
        "--config",
        *(f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in options.items()),
    ]


def _failure(folder: OutputFolder, log: Path) -> EigenvarietyError:
    failures = [read_json(path, "failure") for path in sorted(folder.failures.glob("*.json"))]
    if failures:
        exit_code = min(failure["exit_code"] for failure in failures)
        return _ERRORS[exit_code]("\n".join(failure["message"] for failure in failures))
    tail = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-12:]
    lines = [*tail, f"log: {log}"] if tail else []
    return CheckFailed("\n  ".join(["Snakemake stopped; the same command resumes", *lines]))


def _relay(output: int) -> bool:
    """Show what the jobs say until the last of them has ended. Was there anything?"""
    heard = False
    with open(output, encoding="utf-8", errors="replace", closefd=False) as lines:
        for line in lines:
            print(line, end="", flush=True)
            heard = True
    return heard


def launch(plan: Plan, cores: int, profile: str | None = None) -> bool:
    """Run the plan, and say whether any local job had to run. A failed job raises its error."""
    # Snakemake's job scripts do not quote these two paths.
    for path in (sys.executable, str(plan.folder.root.resolve())) if profile else ():
        if " " in path:
            raise InputError(f"{path}: with --profile, Snakemake needs a path without spaces")
    lock = plan.folder.lock()
    try:
        plan.prepare_folder()
        return _run_snakemake(plan, _arguments(plan, cores, profile), remote=bool(profile))
    finally:
        os.close(lock)


def _run_snakemake(plan: Plan, arguments: list[str], *, remote: bool) -> bool:
    log = plan.folder.logs.resolve() / "snakemake.log"
    log_end = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    lifeline, lifeline_end = os.pipe()
    output, output_end = os.pipe()
    sys.stdout.flush()
    # A fork spares a second start of Python and a second reading of the config.
    child = os.fork()
    if child == 0:
        os.close(lifeline_end)
        os.close(output)
        os.dup2(output_end, 1)
        if remote:
            # Only Snakemake can tell of remote jobs, and it must get Ctrl-C once, to cancel them.
            os.setsid()
        else:
            os.dup2(log_end, 2)
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        exit_after(lambda: _snakemake(plan, arguments, lifeline))
    for descriptor in (lifeline, output_end, log_end):
        os.close(descriptor)
    try:
        heard = _relay(output)
    except BaseException:
        os.kill(child, signal.SIGINT if remote else signal.SIGKILL)
        # The jobs hold the pipe, so its end means that they have all stopped.
        with suppress(KeyboardInterrupt):
            while os.read(output, 4096):
                pass
        raise
    finally:
        os.close(output)
        os.close(lifeline_end)
        status = os.waitpid(child, 0)[1]
    if status:
        raise _failure(plan.folder, log)
    return heard

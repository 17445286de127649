"""``eigenvariety run``: starts Snakemake, shows what the jobs say, and explains a failure."""

import json
import os
import re
import signal
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from eigenvariety import resources
from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError
from eigenvariety.workflow import server, session
from eigenvariety.workflow.failures import NO_ROOM, in_words, recorded_failure
from eigenvariety.workflow.folder import OutputFolder, hide_from_git
from eigenvariety.workflow.ownership import logs_folder, require_folder, require_ours
from eigenvariety.workflow.plan import Plan
from eigenvariety.workflow.supervisor import exit_after

_PROBE_BYTES = 1 << 16


def _exit_when_closed(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)


def _snakemake(plan: Plan, arguments: list[str], lifeline: int) -> int:
    """Become Snakemake, working in the output folder so that no rule sees the folder's name."""
    os.chdir(plan.folder.root)
    stop_server = server.start()
    threading.Thread(target=_exit_when_closed, args=[lifeline], daemon=True).start()
    session.launched.append(replace(plan, folder=OutputFolder(Path())))
    from snakemake.cli import main

    try:
        main(arguments)
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else int(bool(end.code))
    finally:
        stop_server()
    return 0


def _arguments(plan: Plan, cores: int, profile: str | None) -> list[str]:
    # Jobs on a cluster read the Snakefile afresh, and must arrive at the same plan.
    options: dict[str, Any] = {"file": str(Path(plan.config.name).resolve()), "out": "."}
    options["backend"] = plan.backend
    if not plan.whole:
        options["study"] = list(plan.studies)
    return [
        *("--snakefile", resources.SNAKEFILE),
        *("--workflow-profile", str(resources.home() / "profiles" / "default")),
        *("--profile", profile or "none"),
        *("--local-cores" if profile else "--cores", str(cores)),
        "--nocolor",
        "--config",
        *(f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in options.items()),
    ]


def _require_room(folder: OutputFolder, said: str) -> None:
    """Raise if the disk was full, in which case nobody may have been able to write that down."""
    for number in NO_ROOM:
        if os.strerror(number) in said:
            raise OSError(number, os.strerror(number))
    with tempfile.TemporaryFile(dir=folder.work) as probe:
        probe.write(bytes(_PROBE_BYTES))


def _failure(folder: OutputFolder, log: Path, exit_code: int) -> EigenvarietyError:
    if failure := recorded_failure(folder):
        return failure
    said = log.read_text(encoding="utf-8", errors="replace")
    _require_room(folder, said)
    if exit_code == InputError.exit_code and "eigenvariety: " in said:
        return InputError(said.rpartition("\neigenvariety: ")[2].splitlines()[0])
    # Snakemake ends on its reason. The lines of a traceback before it are indented.
    reason = re.findall(r"^(?!Traceback)\w.*[ :].*", said, re.MULTILINE)[1:][-2:]
    lines = ["Snakemake stopped; the same command resumes", *reason, f"log: {log}"]
    return CheckFailed("\n  ".join(lines))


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
    require_ours(plan.folder, plan.goals())
    require_folder(plan.folder.root / ".snakemake")
    try:
        with os.fdopen(plan.folder.lock(), "rb"):
            return _run_snakemake(plan, _arguments(plan, cores, profile), remote=bool(profile))
    except OSError as error:
        if error.errno in NO_ROOM:
            raise in_words(error, plan.folder) from None
        raise


def _run_snakemake(plan: Plan, arguments: list[str], *, remote: bool) -> bool:
    log = logs_folder(plan.folder).resolve() / "snakemake.log"
    hide_from_git(log.parent)
    log.write_text(f"snakemake: {__name__}\n", encoding="utf-8")
    log_end = os.open(log, os.O_WRONLY | os.O_APPEND)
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
        raise _failure(plan.folder, log, os.waitstatus_to_exitcode(status))
    return heard

"""What the Snakefile adds to Snakemake: it reruns by receipts, and guards the output folder.

Reading the Snakefile and building the graph of jobs write nothing, so a dry run writes nothing.
The folder is locked and changed only from ``onstart`` on.
"""

import atexit
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from eigenvariety import resources
from eigenvariety.errors import EigenvarietyError, InputError
from eigenvariety.formats.files import json_text
from eigenvariety.studies.methods import method_of
from eigenvariety.studies.study import read_study
from eigenvariety.workflow import server
from eigenvariety.workflow.config_file import KEYS, given_config, read_config_file
from eigenvariety.workflow.failures import in_words, recorded_failure
from eigenvariety.workflow.folder import (
    PROVENANCE,
    OutputFolder,
    hide_from_git,
    job_of,
    require_posix,
)
from eigenvariety.workflow.outcome import closing_lines, opening_lines
from eigenvariety.workflow.ownership import is_ours, require_ours
from eigenvariety.workflow.plan import OPTIONS, Plan, make_plan
from eigenvariety.workflow.receipts import Receipts, versions
from eigenvariety.workflow.wiring import Task, Wildcards, Wiring

# In the Snakemake that `eigenvariety run` forks: its plan. That command holds the lock, has
# started the server, and does the talking.
launched: list[Plan] = []


class _Job(NamedTuple):
    name: str
    task: Task
    wildcards: Wildcards
    outputs: list[Path]


@contextmanager
def _messages(folder: OutputFolder) -> Iterator[None]:
    """Snakemake would wrap any exception but SystemExit in a traceback."""
    try:
        yield
    except (EigenvarietyError, OSError) as error:
        error = in_words(error, folder)
        print(f"eigenvariety: {error}", file=sys.stderr)
        raise SystemExit(error.exit_code) from None


def _before(ours: Callable[[], None], theirs: Callable[[Any], None]) -> Callable[[Any], None]:
    def handler(log: Any) -> None:
        ours()
        theirs(log)

    return handler


def _plan(workflow: Any, config: Mapping[str, Any]) -> Plan:
    """The plan for the config of a module, or else for ``--configfile`` and ``--config``."""
    require_posix()
    modifier = workflow.modifier
    if modifier.is_main_snakefile():
        # Snakemake has merged the files into the config, but has forgotten their lines.
        files = [read_config_file(path) for path in workflow.overwrite_configfiles]
        return make_plan(workflow.config_settings.config if files else config, files)
    if config is modifier.parent_modifier.globals["config"]:
        config = {key: config[key] for key in config if key in (*OPTIONS, *KEYS)}
    plan = make_plan({}, [given_config("the module's config", config)], resources.CONFIG)
    root = modifier.path_modifier.replace_prefix(f"{plan.folder.root}/")
    return replace(plan, folder=OutputFolder(Path(root)))


def open_session(workflow: Any, config: Mapping[str, Any], *, conda: bool) -> "Session":
    """One for each output folder, although each ``use rule`` reads a module's Snakefile anew."""
    sessions = vars(workflow).setdefault("eigenvariety_sessions", {})
    with _messages(OutputFolder(Path())):
        plan = launched[0] if launched else _plan(workflow, config)
        root = plan.folder.root.resolve()
        if root not in sessions:
            sessions[root] = Session(workflow, plan, conda=conda)
        if sessions[root].plan != plan:
            raise InputError(f"two modules write to {plan.folder.root}; give each its own `out`")
    return sessions[root]


class Session:
    def __init__(self, workflow: Any, plan: Plan, *, conda: bool) -> None:
        self.plan, self.wiring = plan, Wiring(plan)
        self.is_module = not workflow.modifier.is_main_snakefile()
        self._workflow, self._conda, self._folder = workflow, conda, plan.folder
        self._receipts = Receipts(self._folder)
        self._jobs: dict[str, _Job] = {}
        self._is_locked = False
        if conda or not launched:
            server.forget()

    def watch_rules(self) -> None:
        """Have each job inspected as Snakemake adds it to the graph. Call after the last rule."""
        if not self._workflow.is_main_process:
            return
        for rule in self._workflow.rules:
            is_new = rule.module_globals is self._workflow.globals
            if is_new and isinstance(rule.params.get("task"), Task):
                rule.set_input(self._inspector(rule))

    def _join_the_run(self) -> None:
        """Snakemake calls no module's ``onstart`` or ``onerror``, so ours go before its own.

        This waits for our first job, when every Snakefile has been read and has set its handlers.
        """
        workflow = self._workflow
        workflow._onstart = _before(self._start, workflow._onstart)
        if not launched:
            workflow._onerror = _before(self._explain_failure, workflow._onerror)
            atexit.register(self._close)

    def _inspector(self, rule: Any) -> Callable[[Wildcards], list[str]]:
        """An input function that adds no input: it is Snakemake's only call for each new job."""

        def inspect(wildcards: Wildcards) -> list[str]:
            if not self._jobs:
                self._join_the_run()
            values = dict(wildcards.items())
            outputs = [str(pattern.apply_wildcards(values)) for pattern in rule.output]
            name = job_of(Path(rule.log[0].apply_wildcards(values)))
            job = self._jobs[name] = _Job(name, rule.params.task, wildcards, [*map(Path, outputs)])
            with _messages(self._folder):
                if not self._is_done(job, self._receipts):
                    require_ours(self._folder, job.outputs)
                    self._workflow.dag.forcefiles.update(filter(os.path.exists, outputs))
            return []

        return inspect

    def _is_done(self, job: _Job, receipts: Receipts) -> bool:
        receipt = receipts.holding(job.name)
        return bool(
            receipt
            and receipt.task == job.task.checksum(job.wildcards)
            and set(receipt.outputs) == set(map(self._folder.name_of, job.outputs))
            # Conda's libraries are not ours, and Snakemake itself watches that environment.
            and (self._conda or receipt.versions == versions(job.task.arguments.get("backend")))
        )

    def _start(self) -> None:
        """Before the first job: take the lock, and remove the answers to questions now changed."""
        jobs = self._workflow.dag.needrun_jobs()
        written = {Path(path) for job in jobs for path in job.output}
        due = {name for name, job in self._jobs.items() if written.issuperset(job.outputs)}
        outputs = [path for name in due for path in self._jobs[name].outputs]
        with _messages(self._folder):
            require_ours(self._folder, outputs)
            if due and not launched:
                self._take_over(due)
            for study in self.plan.methods:
                if self._folder.root / study / "study.json" in outputs:
                    self._remove_other_answer(study)
            for name in due:
                self._folder.receipt(name).parent.mkdir(parents=True, exist_ok=True)
        if self._workflow.local_exec and not self.is_module:
            # No option turns this off. Snakemake waits out its timespan before it exits, and
            # spins while jobs are queued if that is zero.
            self._workflow.scheduler.job_rate_limiter = None

    def _take_over(self, due: set[str]) -> None:
        self._folder.lock()
        self._is_locked = True
        now = Receipts(self._folder)
        for name in self._jobs.keys() - due:
            if self._receipts.holding(name) != now.holding(name):
                raise InputError(f"another run has just changed {self._folder.root}; start again")
        hide_from_git(self.wiring.logs)
        if not self._conda:
            server.start()
        print(*opening_lines(self.plan), sep="\n", file=sys.stderr)

    def _remove_other_answer(self, study: str) -> None:
        """Remove the results of a study that has changed, lest they pass for the new ones."""
        stored = self._folder.root / study / "study.json"
        question = json_text(self.plan.methods[study].question().to_json()).encode()
        if not stored.is_file() or stored.read_bytes() == question:
            return
        try:
            names = method_of(read_study(stored)).files()
        except (InputError, KeyError):
            return
        paths = [stored.parent / name for name in (*names, PROVENANCE)]
        ours = [path for path in paths if is_ours(self._folder, path)]
        # study.json is last, so that an interrupted removal is taken up again.
        for path in sorted(ours, key=lambda path: path == stored):
            path.unlink()

    def _explain_failure(self) -> None:
        if self._is_locked and (error := recorded_failure(self._folder)):
            atexit.register(print, f"eigenvariety: {error}", file=sys.stderr)

    def _close(self) -> None:
        """End on the verdict. ``onsuccess`` would not do, since an idle Snakemake skips it."""
        if not self._workflow.execution_settings or self._workflow.dryrun:
            return
        now = Receipts(self._folder)
        jobs = self._jobs.values()
        wanted = {path for job in jobs for path in job.outputs}
        if wanted.issuperset(self.plan.goals()) and all(self._is_done(job, now) for job in jobs):
            print(*closing_lines(self.plan), sep="\n")

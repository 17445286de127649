"""The plan of one run: which studies, on which backend, into which folder.

The Snakefile builds it from ``--config`` options, and the rules take their paths, tasks and limits
from it. ``eigenvariety run`` passes its own options the same way.
"""

import json
import math
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from eigenvariety.backends import BACKENDS, choose_backend
from eigenvariety.errors import InputError
from eigenvariety.formats.files import json_text, write_atomic
from eigenvariety.studies.study import STAGES, Study
from eigenvariety.workflow.config import Config, default_config_path, load_config
from eigenvariety.workflow.config_file import suggestion
from eigenvariety.workflow.folder import OutputFolder
from eigenvariety.workflow.receipts import set_aside_stale

PAPER_STUDY = "linear"
OPTIONS = ("file", "study", "backend", "out", "until", "extensions")
# What a cluster is asked for beyond a job's limits, so that the runner's message comes first.
SPARE_MINUTES, SPARE_MB = 2, 512
Wildcards = Any
# study.json is last, so that an interrupted removal is taken up again.
_RESULTS = (
    *("[HELQX].json", "sat_*.json", "components.json", "singular.json", "check.json"),
    *("certificates/*.json", "provenance.json", "README.md", "study.json"),
)


@dataclass(frozen=True)
class Plan:
    config: Config
    folder: OutputFolder
    studies: dict[str, Study]
    backend: str
    backend_note: str
    until: str | None
    # Whether the run is the default one, not cut down to named studies or to a stage.
    whole: bool
    _jobs: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def audited(self) -> bool:
        """Whether the paper's own derivation is selected, on which the audit and report rest."""
        study = self.studies.get(PAPER_STUDY)
        return bool(study and study.poses_papers_question and study.method == "saturation")

    def out(self, path: str) -> str:
        return str(self.folder.root / path)

    def work(self, path: str) -> str:
        """An intermediate file, which is kept for resuming but is not a result."""
        return str(self.folder.work / path)

    def receipt(self, job: str) -> str:
        return str(self.folder.receipt(job))

    def log_file(self, job: str) -> str:
        return str(self.folder.logs / f"{job}.log")

    def request(self, study: str) -> str:
        """The file that holds a study and the backend; it changes only when they do."""
        return self.work(f"{study}/request.json")

    def names(self, test: Callable[[Study], bool]) -> str:
        """A wildcard constraint that matches the selected studies that pass a test."""
        names = [name for name, study in self.studies.items() if test(study)]
        return "|".join(name.replace(".", r"\.") for name in names) or "(?!)"

    def task(
        self, function: str, *, sources: Sequence[str] = (), advice: Any = "", **arguments: Any
    ) -> Callable[[Wildcards], str]:
        """The ``task`` parameter of a rule. A callable value is called with the wildcards."""

        def describe(wildcards: Wildcards) -> str:
            def value(given: Any) -> Any:
                return given(wildcards) if callable(given) else given

            return json.dumps(
                {
                    "function": function,
                    "arguments": {key: value(given) for key, given in arguments.items()},
                    "sources": list(sources),
                    "advice": value(advice),
                    "out": str(self.folder.root),
                }
            )

        return describe

    def limits(self, stage: str, study: str | None = None) -> dict[str, Callable[[Wildcards], Any]]:
        """The resources of a rule: the limits to enforce, and what to ask of a cluster."""

        def limit(wildcards: Wildcards, kind: str) -> float:
            return self.config.limit(study or wildcards.get("study"), stage, kind)

        return {
            "limit_seconds": lambda wildcards: str(limit(wildcards, "time")),
            "limit_mib": lambda wildcards: str(limit(wildcards, "memory")),
            "runtime": lambda wildcards: math.ceil(limit(wildcards, "time") / 60) + SPARE_MINUTES,
            "mem_mb": lambda wildcards: math.ceil(limit(wildcards, "memory")) + SPARE_MB,
        }

    def require(self, stage: str, *jobs: str) -> None:
        """Declare jobs, named ``GROUP/JOB``, where the group is a study or a part of the audit."""
        for job in jobs:
            self._jobs.setdefault(job.split("/")[0], {})[job] = stage

    def receipts(self, group: str) -> list[str]:
        """The receipts of a group's jobs, as far as the run goes."""
        stages = STAGES[: STAGES.index(self.until) + 1] if self.until else None
        jobs = self._jobs.get(group, {})
        return [self.receipt(job) for job in jobs if stages is None or jobs[job] in stages]

    def goals(self) -> list[str]:
        """Every receipt that the run must end with."""
        groups = [group for group in self._jobs if self.whole or group in self.studies]
        provenance = [self.receipt(f"{name}/provenance") for name in self.studies]
        receipts = [receipt for group in groups for receipt in self.receipts(group)]
        return receipts + provenance if self.until in (None, STAGES[-1]) else receipts

    def prepare_folder(self) -> None:
        """Record the request and set aside what it outdates. The caller holds the lock."""
        for leftovers in (self.folder.failures, self.folder.staging):
            shutil.rmtree(leftovers, ignore_errors=True)
        for name, study in self.studies.items():
            path = Path(self.request(name))
            request = json.dumps({**study.document(), "backend": self.backend}).encode()
            if not path.is_file() or path.read_bytes() != request:
                path.parent.mkdir(parents=True, exist_ok=True)
                write_atomic(path, request)
        set_aside_stale(self.folder)

    def remove_other_answers(self) -> None:
        """Remove the results of a study that has changed, lest they pass for the new ones."""
        for name, study in self.studies.items():
            folder = self.folder.root / name
            stored = folder / "study.json"
            if stored.is_file() and stored.read_bytes() != json_text(study.document()).encode():
                for path in (path for pattern in _RESULTS for path in folder.glob(pattern)):
                    path.unlink()


def _choice(what: str, value: object, choices: Iterable[str]) -> str:
    if str(value) not in choices:
        raise InputError(f"unknown {what} `{value}`; {suggestion(value, choices)}")
    return str(value)


def make_plan(options: Mapping[str, Any]) -> Plan:
    """Check the options and the config, and change nothing on disk."""
    for key in options:
        _choice("option", key, OPTIONS)
    config = load_config(Path(options["file"]) if "file" in options else default_config_path())
    asked = options.get("study", [])
    asked = asked if isinstance(asked, list) else str(asked).split(",")
    names = [_choice("study", name, config.studies) for name in asked]
    if options.get("extensions"):
        names += [name for name in config.studies if name not in config.default]
        if not names:
            raise InputError(f"{config.path} has no study beyond its default ones")
    until = _choice("stage", options["until"], STAGES) if "until" in options else None
    backend = _choice("backend", options.get("backend", config.backend), ("auto", *BACKENDS))
    studies = {name: config.studies[name] for name in names or config.default}
    return Plan(
        config,
        OutputFolder(Path(str(options.get("out", "results")))),
        studies,
        *choose_backend(backend),
        until=until,
        whole=not names and not until,
    )

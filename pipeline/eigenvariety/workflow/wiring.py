"""What the rules are written with: tasks, limits and the command that runs a job."""

import hashlib
import json
import math
import re
import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from eigenvariety.studies.methods import Method
from eigenvariety.workflow.call import Call
from eigenvariety.workflow.ownership import logs_folder
from eigenvariety.workflow.plan import Plan
from eigenvariety.workflow.receipts import PACKAGE

# What a cluster is asked for beyond a job's limits, so that the runner's message comes first.
SPARE_MINUTES, SPARE_MB = 2, 512
Wildcards = Any


def _for_job(value: Any, wildcards: Wildcards) -> Any:
    """As in Snakemake's own params, a function takes the wildcards and a text may name them."""
    if callable(value):
        return value(wildcards)
    return value.format_map(dict(wildcards.items())) if isinstance(value, str) else value


@dataclass(frozen=True)
class Task:
    """The ``task`` parameter of a rule: a function of the package, and how to call it."""

    root: Path
    function: str
    arguments: dict[str, Any]
    sources: Sequence[str]
    reads: Sequence[str]
    advice: Any
    # The function that writes the outputs if this one is stopped at a limit.
    fallback: str | None

    def _arguments(self, wildcards: Wildcards) -> dict[str, Any]:
        return {name: _for_job(value, wildcards) for name, value in self.arguments.items()}

    def checksum(self, wildcards: Wildcards) -> str:
        call = json.dumps([self.function, self._arguments(wildcards)])
        return hashlib.sha256(call.encode()).hexdigest()

    def __call__(self, wildcards: Wildcards, input: Any, output: Any) -> str:
        """What the job runner is told."""
        return Call(
            out=str(self.root),
            function=f"{PACKAGE.name}.{self.function}",
            inputs=dict(input.items()),
            outputs=dict(output.items()),
            arguments=self._arguments(wildcards),
            checksum=self.checksum(wildcards),
            sources=self.sources,
            reads=self.reads,
            advice=_for_job(self.advice, wildcards),
            fallback=self.fallback and f"{PACKAGE.name}.{self.fallback}",
        ).to_text()


@dataclass(frozen=True)
class Wiring:
    plan: Plan

    @cached_property
    def logs(self) -> Path:
        return logs_folder(self.plan.folder)

    def studies(
        self, kind: type = Method, test: Callable[[Any], bool] = lambda method: True
    ) -> str:
        """A wildcard constraint: the studies whose method is of this kind and passes the test."""
        methods = self.plan.methods.items()
        names = [name for name, method in methods if isinstance(method, kind) and test(method)]
        return "|".join(map(re.escape, names)) or "(?!)"

    def task(
        self,
        function: str,
        *,
        sources: Sequence[str] = (),
        reads: Sequence[str] = (),
        advice: Any = "",
        fallback: str | None = None,
        **arguments: Any,
    ) -> Task:
        return Task(self.plan.folder.root, function, arguments, sources, reads, advice, fallback)

    def limits(self, stage: str) -> dict[str, Callable[[Wildcards], Any]]:
        """The resources of a rule: the limits to enforce, and what to ask of a cluster."""

        def limit(wildcards: Wildcards, kind: str) -> float:
            return self.plan.config.limit(wildcards.get("study"), stage, kind)

        return {
            "limit_seconds": lambda wildcards: str(limit(wildcards, "time")),
            "limit_mib": lambda wildcards: str(limit(wildcards, "memory")),
            "runtime": lambda wildcards: math.ceil(limit(wildcards, "time") / 60) + SPARE_MINUTES,
            "mem_mb": lambda wildcards: math.ceil(limit(wildcards, "memory")) + SPARE_MB,
        }


def shell_command(*, conda: bool) -> str:
    """The shell command of every rule. Under conda, the Python is that of the job's environment."""
    client = [
        "python" if conda else sys.executable,
        *("-I", "-S", str(PACKAGE / "workflow" / "client.py")),
    ]
    quoted = shlex.join(client).replace("{", "{{").replace("}", "}}")
    # With exec, the runner's parent is Snakemake itself, so it notices when Snakemake is killed.
    return (
        f"exec {quoted} --parent $PPID --task {{params.task:q}} --log {{log:q}}"
        " --seconds {resources.limit_seconds} --mib {resources.limit_mib}"
    )

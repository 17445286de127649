"""The plan of one run: which studies, on which backend, into which folder, as far as which stage.

The Snakefile builds it from ``--config`` options, and ``eigenvariety run`` from its flags.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from eigenvariety import resources
from eigenvariety.backends import BACKENDS, choose_backend
from eigenvariety.errors import InputError, suggestion
from eigenvariety.studies.methods import PAPER_STUDY, FilesByStage, Method, method_of
from eigenvariety.studies.study import STAGES, Study
from eigenvariety.workflow.config import Config, config_of, default_config_path, load_config
from eigenvariety.workflow.config_file import (
    KEYS,
    ConfigFile,
    given_config,
    read_config_file,
)
from eigenvariety.workflow.folder import PROVENANCE, OutputFolder
from eigenvariety.workflow.ownership import is_ours, is_own_report

# The options that are no keys of a config.
_OF_A_RUN = ("file", "study", "out", "until", "extensions")
OPTIONS = (*_OF_A_RUN, "backend")
_SWITCH = dict.fromkeys(("true", "yes", "on", "1"), True)
_SWITCH |= dict.fromkeys(("false", "no", "off", "0"), False)
FIGURES = tuple(f"examples/{name}.svg" for name in ("introduction", "L", "X1", "X2", "X3"))
# What the default run adds to the paper's study.
AUDIT_RESULTS = (
    *("formulas/formulas.json", "formulas/README.md"),
    *("examples/examples.json", "examples/README.md", *FIGURES),
    *("audit/claims.json", "audit/errata.tex", "report.html"),
)


@dataclass(frozen=True)
class Plan:
    config: Config
    folder: OutputFolder
    # The selected studies. A file of any other study can still be asked for by its path.
    studies: dict[str, Study]
    backend: str
    backend_note: str
    until: str | None
    # Whether the run is the default one, not cut down to named studies or to a stage.
    whole: bool

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The method of every study of the config."""
        return {name: method_of(study) for name, study in self.config.studies.items()}

    @cached_property
    def shipped(self) -> set[str]:
        """The studies that the shipped config defines alike, so that they need no ``--config``."""
        try:
            studies = load_config(resources.CONFIG).studies
        except InputError:  # A run of another config does not depend on that one.
            return set()
        return {name for name, study in self.config.studies.items() if studies.get(name) == study}

    @property
    def audits(self) -> bool:
        """Whether the run goes on to the audit and the report."""
        return self.whole and any(self.methods[name].is_audited for name in self.studies)

    @cached_property
    def own_report(self) -> str | None:
        """The name of the page on the user's own studies, if this run writes one.

        It gives way to the paper's report, and to a user's file, of the same name.
        """
        papers_config = any(method.is_audited for method in self.methods.values())
        if self.audits or self.until or (papers_config and not self.whole):
            return None
        path = self.folder.root / "report.html"
        return path.name if not os.path.lexists(path) or is_own_report(path) else "studies.html"

    @property
    def papers_folder(self) -> Path:
        """Where to read the paper's L, Q and X: in this run if it derives them, else as shipped."""
        selected = PAPER_STUDY in self.studies
        derived = selected and "X.json" in self.methods[PAPER_STUDY].files()
        return (self.folder.root if derived else resources.home() / "results") / PAPER_STUDY

    def reaches(self, stage: str) -> bool:
        return not self.until or STAGES.index(stage) <= STAGES.index(self.until)

    def _reached(self, files: FilesByStage) -> list[str]:
        return [name for stage, names in files.items() if self.reaches(stage) for name in names]

    def goals(self) -> list[Path]:
        """Every file that the run must end with."""
        root, goals = self.folder.root, []
        for study in self.studies:
            method = self.methods[study]
            results = self._reached(method.results()) + [PROVENANCE] * self.reaches(STAGES[-1])
            goals += [root / study / name for name in results]
            intermediates = self._reached(method.intermediates())
            goals += [self.folder.intermediates / study / name for name in intermediates]
        goals += [root / self.own_report] if self.own_report else []
        return goals + [root / name for name in AUDIT_RESULTS if self.audits]

    def finished_earlier(self) -> list[str]:
        """The other studies of the config whose results lie in the folder."""
        needed = ("study.json", "components.json", PROVENANCE)
        return [
            study
            for study in self.methods
            if study not in (PAPER_STUDY, *self.studies)
            and all(is_ours(self.folder, self.folder.root / study / name) for name in needed)
        ]


def _choice(what: str, value: object, choices: Iterable[str]) -> str:
    if str(value) not in choices:
        raise InputError(f"unknown {what} `{value}`; {suggestion(value, choices)}")
    return str(value)


def _is_on(option: str, value: object) -> bool:
    """Snakemake makes a flag only of ``True`` and ``False``, and hands on ``false`` as text."""
    return _SWITCH[_choice(f"value of `{option}`:", str(value).lower(), _SWITCH)]


def _config(values: Mapping[str, Any], below: Sequence[ConfigFile], default: Path) -> Config:
    layers = list(below)
    if "file" in values:
        layers.insert(0, read_config_file(Path(str(values["file"]))))
    elif not any("studies" in layer.data for layer in layers):
        layers.insert(0, read_config_file(default))
    if entries := {key: value for key, value in values.items() if key not in OPTIONS}:
        layers.append(given_config("--config", entries))
    return config_of(*layers)


def make_plan(
    options: Mapping[str, Any], layers: Sequence[ConfigFile] = (), default: Path | None = None
) -> Plan:
    """Check the options and the config, and change nothing on disk.

    The ``layers`` may hold options too. They lie over the config of the option ``file``, or, if
    they have no studies, over the ``default``. Keys of a config among the options lie on top.
    """
    for key in options:
        _choice("option", key, (*OPTIONS, *KEYS))
    given = {key: layer.data[key] for layer in layers for key in _OF_A_RUN if key in layer.data}
    options = {key: value for key, value in {**given, **options}.items() if value is not None}
    layers = [layer.without(_OF_A_RUN) for layer in layers]
    config = _config(options, layers, default or default_config_path())
    asked = options.get("study", [])
    asked = asked if isinstance(asked, list | tuple) else str(asked).split(",")
    names = [_choice("study", str(name).strip(), config.studies) for name in asked]
    if _is_on("extensions", options.get("extensions", False)):
        names += [name for name in config.studies if name not in config.default]
        if not names:
            raise InputError(f"{config.name} has no study beyond its default ones")
    until = _choice("stage", str(options["until"]).lower(), STAGES) if "until" in options else None
    backend = str(options.get("backend", config.backend)).lower()
    studies = {name: config.studies[name] for name in names or config.default}
    return Plan(
        config,
        OutputFolder(Path(str(options.get("out", "results")))),
        studies,
        *choose_backend(_choice("backend", backend, ("auto", *BACKENDS))),
        until=until,
        whole=not names and not until,
    )

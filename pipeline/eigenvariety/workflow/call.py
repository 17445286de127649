"""What a rule tells the job runner, and what the worker tells it back. Both travel as JSON."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

NamedPaths = Mapping[str, str | Sequence[str]]


@dataclass(frozen=True)
class _Message:
    @classmethod
    def from_text(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def to_text(self) -> str:
        return json.dumps(vars(self))


@dataclass(frozen=True)
class Call(_Message):
    """A rule's task, with the wildcards of one job filled in."""

    out: str
    function: str
    inputs: NamedPaths
    outputs: NamedPaths
    arguments: Mapping[str, object]
    checksum: str
    sources: Sequence[str]
    reads: Sequence[str]
    advice: str = ""
    fallback: str | None = None


@dataclass(frozen=True)
class Reply(_Message):
    """How the call ended. After a success, the last three fields go into the receipt."""

    exit_code: int
    message: str
    inputs: dict[str, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)

"""provenance.json: how, where and at what cost the results of a study were computed."""

from dataclasses import dataclass

from eigenvariety.formats.records import Record, optional


@dataclass(frozen=True, kw_only=True)
class Hardware:
    system: str
    processor: str
    cores: int | None
    memory_mib: int


@dataclass(frozen=True, kw_only=True)
class Cost:
    job: str
    seconds: float
    cpu_seconds: float
    peak_mib: int


@dataclass(frozen=True, kw_only=True)
class Provenance(Record):
    KIND = "provenance"
    VERSION = 1

    study: str
    method: str
    backend: str
    finished: str
    versions: dict[str, str]
    hardware: Hardware
    jobs: tuple[Cost, ...]
    # The SHA-256 of each result that the run produced. Release 0.1.0 did not record them.
    results: dict[str, str] | None = optional()

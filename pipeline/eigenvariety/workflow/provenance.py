"""Writes how a study was computed: backend, versions, hardware and the cost of each job."""

import os
import platform
import subprocess
import sys
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from eigenvariety import __version__
from eigenvariety.formats.files import read_json, stamp, write_json
from eigenvariety.workflow.receipts import read_receipt
from eigenvariety.workflow.supervisor import MIB

_COSTS = ("job", "seconds", "cpu_seconds", "peak_mib")


def _versions(backend: str) -> dict[str, str]:
    versions = {"eigenvariety": __version__, "python": platform.python_version()}
    for library in ("python-flint", "numpy", "snakemake"):
        try:
            versions[library] = version(library)
        except PackageNotFoundError:
            continue
    if backend == "macaulay2":
        answer = subprocess.run(["M2", "--version"], capture_output=True, text=True, check=False)
        versions["macaulay2"] = answer.stdout.strip()
    return versions


def _processor() -> str:
    if sys.platform == "linux":
        with Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
            for line in lines:
                if line.startswith("model name"):
                    return line.partition(":")[2].strip()
    return platform.machine()


def record(inputs: list[Path], outputs: list[Path]) -> None:
    request = read_json(inputs[0], "study")
    receipts = [read_receipt(path) for path in inputs[1:]]
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    provenance = {
        "study": request["name"],
        "method": request["method"],
        "backend": request["backend"],
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": _versions(request["backend"]),
        "hardware": {
            "system": f"{platform.system()} {platform.machine()}",
            "processor": _processor(),
            "cores": os.cpu_count(),
            "memory_mib": memory // MIB,
        },
        "jobs": [{key: receipt[key] for key in _COSTS} for receipt in receipts],
    }
    write_json(outputs[0], stamp("provenance", provenance))

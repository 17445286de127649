"""Runs one script of m2/, and turns its trace into progress and its failure into a message."""

import json
import logging
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

from eigenvariety import resources
from eigenvariety.errors import CheckFailed, LimitReached

_log = logging.getLogger(__name__)
# gbTrace prints [gb] for each basis, {d} for each degree, and m for each new element.
_TRACE = re.compile(r"\[gb\]|\{(\d+)\}|number of[^\n]*|m")
_CHATTER = re.compile(r"\s*$|\s*--|.*--back trace--")
_KEPT_CHARACTERS = 4000


class _Trace:
    def __init__(self) -> None:
        self.tail = ""
        self._degree = ""
        self._bases = self._size = 0
        self._due = 0.0

    def read(self, chunk: str) -> None:
        self.tail = (self.tail + chunk)[-_KEPT_CHARACTERS:]
        for match in _TRACE.finditer(chunk):
            if match[0] == "[gb]":
                self._bases, self._size = self._bases + 1, 0
            self._degree = match[1] or self._degree
            self._size += match[0] == "m"
        if self._degree and time.monotonic() > self._due:
            self._due = time.monotonic() + 1
            _log.info("basis %d: degree %s, basis size %d", self._bases, self._degree, self._size)


def run_script(
    script: str, documents: Sequence[dict[str, Any]], words: Sequence[str] = ()
) -> dict[str, Any]:
    """The result of ``M2 --script m2/SCRIPT.m2 DOCUMENTS... WORDS...``."""
    trace = _Trace()
    with tempfile.TemporaryDirectory(prefix="eigenvariety-") as scratch:
        folder = Path(scratch)
        files = [f"input-{number}.json" for number in range(len(documents))]
        for name, document in zip(files, documents, strict=True):
            (folder / name).write_text(json.dumps(document), encoding="utf-8")
        path = resources.home() / "m2" / f"{script}.m2"
        command = ["M2", "--script", str(path), "--output", "result.json", *files, *words]
        _log.info("Macaulay2 runs m2/%s.m2", script)
        with (folder / "errors").open("w+", errors="replace") as errors:
            exit_code = _follow(command, folder, trace, errors)
            errors.seek(0)
            said = [*trace.tail.splitlines(), *errors]
        if exit_code == 0:
            try:
                return json.loads((folder / "result.json").read_text(encoding="utf-8"))
            except (OSError, ValueError):
                pass
    how = f"exit code {exit_code}" if exit_code else "it wrote no readable result"
    complaints = [line.strip()[:300] for line in said if not _CHATTER.match(line)][-12:]
    error = LimitReached if "out of memory" in " ".join(complaints).lower() else CheckFailed
    lines = [f"Macaulay2 failed in m2/{script}.m2 ({how})", *complaints]
    raise error("\n  ".join([*lines, "--backend flint needs no Macaulay2"]))


def _follow(command: list[str], folder: Path, trace: _Trace, errors: IO[str]) -> int:
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
        )
    except OSError as error:
        raise CheckFailed(f"cannot start Macaulay2 (M2): {error.strerror}") from None
    with process:
        assert process.stdout is not None
        try:
            while chunk := process.stdout.read(1 << 16):
                trace.read(chunk.decode(errors="replace"))
        except BaseException:
            process.kill()
            raise
    return process.returncode

"""Reading users' files as they are really saved, and writing ours atomically, with a version."""

import codecs
import json
import os
import sys
from pathlib import Path
from typing import Any

from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials.limits import MAX_CHARACTERS

MAX_FILE_BYTES = MAX_CHARACTERS
STANDARD_INPUT = "-"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _read_bytes(path: Path | str) -> bytes:
    if str(path) == STANDARD_INPUT:
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero byte of its first character.
    if len(data) > 1 and data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8-sig"


def read_text(path: Path | str) -> str:
    """The text of a file, or of standard input for ``-``, with ``\\n`` for every line end."""
    data = _read_bytes(path)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is past the limit of {MAX_FILE_BYTES // 10**6} MB")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: this is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_atomic(path: Path | str, data: str | bytes) -> None:
    """Write the whole file or nothing, whenever the process is killed."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        partial.write_bytes(data.encode() if isinstance(data, str) else data)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def json_text(document: object, *, ascii_only: bool = False, indent: int | None = 1) -> str:
    """The same text for the same document, with keys in the order given."""
    return json.dumps(document, indent=indent, ensure_ascii=ascii_only, allow_nan=False) + "\n"


def write_json(path: Path | str, document: object) -> None:
    write_atomic(path, json_text(document))


def parse_json(text: str, path: Path | str) -> Any:
    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise InputError(f'{path}: the key "{shorten(key)}" appears twice')
            members[key] = value
        return members

    try:
        return json.loads(text, object_pairs_hook=unique_keys)
    except json.JSONDecodeError as error:
        place = f"{path}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: invalid JSON: {error.msg.removesuffix(' at')}") from None
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply") from None
    except ValueError:
        raise InputError(f"{path}: a number is too long for JSON; put it in quotes") from None


def check_stamp(document: object, kind: str, path: Path | str, newest: int) -> dict[str, Any]:
    """The document, if it is of this kind and of a version that this release reads."""
    found = document.get("format") if isinstance(document, dict) else None
    if not isinstance(document, dict) or found != f"eigenvariety.{kind}":
        actual = f"has format {shorten(str(found))}" if found else "names no format"
        raise InputError(f"{path}: expected format eigenvariety.{kind}, but the file {actual}")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f'{path}: "version" must be a positive whole number')
    if version > newest:
        raise InputError(
            f"{path}: format version {version} is newer than this release reads ({newest}); "
            "upgrade eigenvariety"
        )
    return document

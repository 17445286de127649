"""A first line that holds the checksum of a LaTeX file, and so tells whether it was edited.

``make clean`` reads it before anything is installed, so it needs only the standard library.
"""

import hashlib


def _seal(body: bytes) -> str:
    checksum = hashlib.sha256(body).hexdigest()[:16]
    return f"% Written by eigenvariety run. Edit a copy. Checksum of the rest: {checksum}"


def sealed(text: str) -> str:
    return f"{_seal(text.encode())}\n{text}"


def is_sealed(data: bytes) -> bool:
    # Git may have changed the ends of the lines.
    first, _, body = data.replace(b"\r", b"").partition(b"\n")
    return first == _seal(body).encode()

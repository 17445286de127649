"""A first line that holds the checksum of a text, and so tells whether it was edited.

``make clean`` reads it before anything is installed, so it needs only the standard library.
"""

import hashlib

# How each language writes a comment.
LATEX = "% {}"
MARKDOWN = "<!-- {} -->"


def _seal(body: bytes, comment: str) -> str:
    checksum = hashlib.sha256(body).hexdigest()[:16]
    return comment.format(
        f"Written by eigenvariety run. Edit a copy. Checksum of the rest: {checksum}"
    )


def sealed(text: str, comment: str) -> str:
    return f"{_seal(text.encode(), comment)}\n{text}"


def is_sealed(data: bytes) -> bool:
    # Git may have changed the ends of the lines.
    first, _, body = data.replace(b"\r", b"").partition(b"\n")
    return any(first == _seal(body, comment).encode() for comment in (LATEX, MARKDOWN))

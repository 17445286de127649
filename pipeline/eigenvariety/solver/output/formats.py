"""The formats of a figure, known without importing matplotlib."""

from pathlib import Path

from eigenvariety.errors import InputError

FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def figure_format(path: Path) -> str:
    """The format that a file's name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .png, .svg, .pdf or .jpg")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder")
    return kind

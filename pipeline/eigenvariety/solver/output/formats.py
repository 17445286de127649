"""The formats of a figure, known without importing matplotlib."""

from pathlib import Path

from eigenvariety.errors import InputError

FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
MAX_SHOWN_DIGITS = 20  # those to which escape times and states are known


def figure_format(path: Path) -> str:
    """The format that a file's name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .png, .svg, .pdf or .jpg")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder")
    return kind


def checked_digits(digits: object) -> int | None:
    """The number of digits of the decimals to show."""
    if digits is None or (type(digits) is int and 1 <= digits <= MAX_SHOWN_DIGITS):
        return digits
    raise InputError(f"the digits must be a whole number from 1 to {MAX_SHOWN_DIGITS}")

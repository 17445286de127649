"""The failures that users see as a message, each with its exit code."""

from collections.abc import Iterable
from difflib import get_close_matches


class EigenvarietyError(Exception):
    """A failure whose text names the cause and the place."""

    exit_code = 1


class CheckFailed(EigenvarietyError):
    """A result differs from what it must be, or a backend failed."""


class InputError(EigenvarietyError, ValueError):
    """The input is malformed, ambiguous or past a stated size limit."""

    exit_code = 2


class UnknownName(InputError, KeyError):
    """Nothing has this name. The text lists the names that there are."""

    # A KeyError would put its text in quotes.
    __str__ = InputError.__str__


class LimitReached(EigenvarietyError):
    """A computation ran into a limit of time, memory or degree."""

    exit_code = 3


def shorten(text: str, width: int = 40) -> str:
    """Users' text made fit to quote in a message of one line."""
    if len(text) > width:
        text = text[: width - 3] + "..."
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def suggestion(word: object, choices: Iterable[str]) -> str:
    choices = list(choices)
    text = str(word).lower()
    close = get_close_matches(text, choices, n=1) or [c for c in choices if c.startswith(text)]
    return f"did you mean `{close[0]}`?" if close else f"choose from {', '.join(choices)}"

"""The failures that users see as a message, each with its exit code."""


class EigenvarietyError(Exception):
    """A failure whose text names the cause and the place."""

    exit_code = 1


class CheckFailed(EigenvarietyError):
    """A result differs from what it must be, or a backend failed."""


class InputError(EigenvarietyError, ValueError):
    """The input is malformed, ambiguous or past a stated size limit."""

    exit_code = 2


class LimitReached(EigenvarietyError):
    """A computation ran into a limit of time, memory or degree."""

    exit_code = 3

"""The errors and the warning that supershell raises."""

from typing import Any


class SupershellError(Exception):
    """Base of every error that supershell raises on purpose."""


class InputError(SupershellError, ValueError):
    """The input is wrong, or past a stated limit. The message names the cause and the remedy."""


class ConvergenceError(SupershellError):
    """A calculation fell short of what was asked. ``result`` is the best so far, or None."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class SupershellWarning(UserWarning):
    """The result was computed, but there is a reason to doubt it."""

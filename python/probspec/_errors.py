"""What the package raises and warns with."""

import sys
import warnings


class InputError(ValueError):
    """Bad input. `file`, `line` and `column` say where, and are None if unknown."""

    def __init__(self, message: str, file: str = "", line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.file = file or None
        self.line = line or None
        self.column = column or None


class Stopped(RuntimeError):
    """A limit ended a call that has no partial result. `reason` is "timeout" or "memory"."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class InputWarning(UserWarning):
    """The input was usable, but may not mean what was intended."""


def warn(message: str) -> None:
    """Warn at the user's line, however deep in the package we are."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)

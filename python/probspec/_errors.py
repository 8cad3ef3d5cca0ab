"""What the package raises and warns with."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from probspec import _core

# `load`, `Chain` and their like take `constants=` and `labels=`, where the table of options has the singular.
_PLURALS = (("const", "constants"), ("label", "labels"))
_renamed: ContextVar[Sequence[tuple[str, str]]] = ContextVar("probspec_renamed", default=_PLURALS)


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


class InternalError(RuntimeError):
    """A fault of probspec itself, such as an answer that fails its verification. Please report it."""


class InputWarning(UserWarning):
    """The input was usable, but may not mean what was intended."""


@contextmanager
def table_keywords() -> Iterator[None]:
    """Within it, messages speak of `const=` and `label=`, as `learn` does."""
    token = _renamed.set(())
    try:
        yield
    finally:
        _renamed.reset(token)


def respelled(message: str, verbatim: Sequence[str] = ()) -> str:
    """A message of the library, with keywords in place of the command's flags."""
    return _core.as_keywords(message, verbatim, _renamed.get())


def library_error(message: str, cause: str, file: str, line: int, column: int) -> InputError:
    """What the native module raises. The message ends in the cause."""
    return InputError(message.removesuffix(cause) + respelled(cause, [file]), file, line, column)


def warn(message: str) -> None:
    """Warn at the user's line, however deep in the package we are."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("probspec."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)

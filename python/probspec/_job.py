"""Runs native calls so that Ctrl-C, progress and warnings reach the calling thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Concatenate, ParamSpec, TypeVar

from probspec import _core
from probspec._errors import warn

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Progress:
    """How far `learn` has come."""

    phase: str
    """One of "reading", "reducing", "searching", "verifying" and "checking"."""
    size: int
    """The formula size in hand, while searching."""
    done: int
    total: int
    """Candidates of this size, or items of this phase; 0 if unknown."""
    seconds: float
    """Spent on this size or phase."""
    best_margin: float | None


class Job:
    """Limits that hold over one or more native calls."""

    def __init__(
        self,
        threads: int | None = None,
        timeout: float | None = None,
        memory_limit: int | str | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        if isinstance(memory_limit, str):
            memory_limit = _core.parse_memory(memory_limit)
        self.native = _core.Job(threads or 0, timeout, memory_limit)
        self._progress = progress
        self._warned = 0

    def run(
        self,
        call: Callable[Concatenate[_core.Job, _Arguments], _Value],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Value:
        """Python handles signals only between its own steps, so the call gets a thread and this one waits."""
        outcome: Future[_Value] = Future()

        def work() -> None:
            try:
                outcome.set_result(call(self.native, *args, **kwargs))
            except BaseException as error:
                outcome.set_exception(error)

        worker = threading.Thread(target=work, name="probspec")
        try:
            worker.start()
            while not wait([outcome], _POLL_SECONDS).done:
                self.deliver()
        except BaseException:
            self.native.interrupt()
            raise
        finally:
            if worker.is_alive():
                worker.join()
        self.deliver()
        return outcome.result()

    def deliver(self) -> None:
        """Pass on the warnings and the progress that arose since the last time."""
        for message in self.native.warnings()[self._warned :]:
            self._warned += 1
            warn(message)
        if self._progress and (record := self.native.take_progress()):
            self._progress(Progress(**record))

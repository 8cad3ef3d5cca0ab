"""Runs native calls so that Ctrl-C, progress, warnings and callbacks reach the calling thread."""

import contextvars
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any, Concatenate, ParamSpec, TypeVar

from probspec import _core
from probspec._errors import InputError, respelled, warn

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Progress:
    """How far `learn`, `describe` or `rollout` has come."""

    phase: str
    """One of "reading", "reducing", "searching", "shuffling", "verifying", "checking" and "simulating"."""
    size: int
    """The formula size in hand, while searching."""
    done: int
    total: int
    """Candidates of this size, or items of this phase; 0 if unknown. While an executor works, its shares."""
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
        if isinstance(memory_limit, float) and math.isfinite(memory_limit):
            memory_limit = int(memory_limit)
        if progress and not callable(progress):
            raise InputError("progress must be a function that takes a Progress, such as print")
        self.native = _core.Job(0 if threads is None else threads, timeout, memory_limit)
        self.threads = threads
        self.memory_limit = memory_limit
        self._deadline = math.inf if timeout is None else time.monotonic() + float(timeout)
        self._progress = progress
        self.shares: dict[str, Any] = {}
        """Takes the place of `done` and `total` while an executor has the work."""
        self._warned = 0
        self._requests: deque[tuple[Callable[[], Any], Future[Any]]] = deque()
        self._wake = threading.Event()
        self._abandoned = False

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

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
            self._wake.set()

        worker = threading.Thread(target=contextvars.copy_context().run, args=[work], name="probspec")
        try:
            worker.start()
            while not outcome.done():
                if not self._wake.wait(POLL_SECONDS):
                    self.deliver()
                self._wake.clear()
                while self._requests:
                    request, reply = self._requests.popleft()
                    self.deliver()
                    reply.set_result(request())
        except BaseException:
            self._abandoned = True
            self.native.interrupt()
            raise
        finally:
            if worker.is_alive():
                worker.join()
        self.deliver()
        return outcome.result()

    def on_caller(self, callback: Callable[..., _Value]) -> Callable[..., _Value | str]:
        """Wrap a callback of a native call, so that the thread which waits in `run` runs it.

        What it raises leaves `run`. The native side then gets "interrupt", its cue to stop.
        """

        def request(*arguments: object) -> _Value | str:
            reply: Future[_Value] = Future()
            self._requests.append((partial(callback, *arguments), reply))
            self._wake.set()
            while not self._abandoned:
                if wait([reply], POLL_SECONDS).done:
                    return reply.result()
            return "interrupt"

        return request

    def deliver(self) -> None:
        """Pass on the warnings and the progress that arose since the last time."""
        for message in self.native.warnings()[self._warned :]:
            self._warned += 1
            warn(respelled(message))
        if self._progress and (record := self.native.take_progress()):
            self._progress(Progress(**record | self.shares))

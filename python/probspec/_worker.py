"""Runs the shares that an executor brings, and keeps the operands built for one share for the next."""

from __future__ import annotations

import contextlib
import os
import resource
import sys
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass, field

from probspec import _core
from probspec._errors import InputError, Stopped
from probspec._job import Job

_MOST_SEARCHES = 3
_IDLE_SECONDS = 60.0


@dataclass(frozen=True)
class Task:
    """One share, with all that is needed to run it anywhere, or to say that the search is missing."""

    version: str
    call: str
    """Tells one call of `learn` from another."""
    key: str
    """The hash of the search."""
    search: bytes | None = field(repr=False)
    share: bytes = field(repr=False)
    seconds: float
    """What was left of the time limit. Clocks differ between machines, so this is no point in time."""
    threads: int
    memory_limit: int | None
    neighbours: int
    """How many worker processes are known to share the machine's memory."""


class _Runner(Job):
    """A native worker with its own limits. It runs one share at a time, and is of no use after a stop."""

    def __init__(self, task: Task, held: int) -> None:
        super().__init__(task.threads, None, task.memory_limit or _memory_limit(task.neighbours, held))
        self.limits = task.threads, task.memory_limit
        self.call = task.call
        self.worker: _core.SearchWorker | None = None

    def answer(self, task: Task, search: bytes) -> bytes:
        self._deadline = time.monotonic() + task.seconds
        if self.worker is None:
            self.worker = self.run(_core.search_worker, search)
        return self.run(_core.run_share, self.worker, task.share)

    def deliver(self) -> None:
        """The caller has had the warnings already."""
        if self.seconds_left() <= 0:
            raise Stopped("the time limit was reached", "timeout")


def _memory_limit(neighbours: int, held: int) -> int | None:
    """Stay below what would get the process killed: Dask's own limit, or its part of the machine."""
    if dask := sys.modules.get("distributed"):
        with contextlib.suppress(ValueError, AttributeError):  # This is no worker of Dask's.
            if limit := dask.get_worker().memory_manager.memory_limit:
                return min(int(0.8 * limit), _core.default_memory_limit())
    if neighbours == 1:
        return None
    # What a forked process holds from its parent counts as its own, though it takes no further memory.
    return min(held + _core.default_memory_limit() // neighbours, _core.default_memory_limit())


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


@dataclass
class _Kept:
    search: bytes
    idle: list[_Runner] = field(default_factory=list)
    last_use: float = 0


class _Cache:
    """The searches that this process has seen lately. Each thread takes a runner for itself."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.kept: dict[str, _Kept] = {}  # From the least to the most recently used.
        self.busy: set[_Runner] = set()
        self._sweeping = False
        self._held = 0  # Before the first search, as the system reports only the peak.

    def take(self, task: Task) -> tuple[_Runner, _Kept] | None:
        with self.lock:
            kept = self.kept.pop(task.key, None)
            if kept is None:
                if task.search is None:
                    return None
                kept = _Kept(task.search)
            self.kept[task.key], kept.last_use = kept, time.monotonic()
            for key in list(self.kept)[:-_MOST_SEARCHES]:
                del self.kept[key]
            kept.idle = [runner for runner in kept.idle if runner.limits == (task.threads, task.memory_limit)]
            self._held = self._held or _peak_memory()
            runner = kept.idle.pop() if kept.idle else _Runner(task, self._held)
            runner.call = task.call
            self.busy.add(runner)
            return runner, kept

    def put_back(self, runner: _Runner, kept: _Kept, key: str, usable: bool) -> None:
        with self.lock:
            was_released = runner not in self.busy
            self.busy.discard(runner)
            if was_released:
                return
            if usable:
                kept.idle.append(runner)
            kept.last_use = time.monotonic()
            if key not in self.kept and len(self.kept) < _MOST_SEARCHES:  # It outlasted the idle time.
                self.kept[key] = kept
            if not self._sweeping:
                self._sweeping = True
                threading.Thread(target=self._sweep, name="probspec-cache", daemon=True).start()

    def drop_others(self, key: str) -> bool:
        with self.lock:
            before, self.kept = len(self.kept), {k: kept for k, kept in self.kept.items() if k == key}
            return len(self.kept) < before

    def _sweep(self) -> None:
        while True:
            time.sleep(_IDLE_SECONDS / 4)
            with self.lock:
                since = time.monotonic() - _IDLE_SECONDS
                self.kept = {key: kept for key, kept in self.kept.items() if kept.last_use > since}
                if not self.kept:
                    self._sweeping = False
                    return


# An executor gives its tasks no place to keep things, so the process has one.
_caches = [_Cache()]
# A forked child lacks the threads of its parent's runners, so it may neither use nor free them.
os.register_at_fork(after_in_child=lambda: _caches.append(_Cache()))


def run(task: Task) -> bytes | None:
    """The reply to the share; None if this process lacks the search and the task does not carry it."""
    if task.version != _core.version:
        raise InputError(f"a worker has probspec {_core.version}, but the caller has {task.version}")
    cache = _caches[-1]
    while taken := cache.take(task):
        reply, reused = None, taken[0].worker is not None
        try:
            reply = taken[0].answer(task, taken[1].search)
            return reply
        except Stopped as stop:
            # The memory may have gone to other searches, or have run short while this runner was idle.
            if stop.reason != "memory" or not (cache.drop_others(task.key) or reused):
                raise
        finally:
            cache.put_back(*taken, task.key, usable=reply is not None)
        del taken  # Free the runner before another is made.
    return None


def release(call: str, keys: Iterable[str]) -> None:
    """Stop the shares of a call that still run in this process, and forget its searches."""
    cache = _caches[-1]
    with cache.lock:
        for runner in [runner for runner in cache.busy if runner.call == call]:
            runner.native.interrupt()
            cache.busy.remove(runner)
        for key in keys:
            cache.kept.pop(key, None)

"""Hands the shares of a search to a `concurrent.futures.Executor`, which schedules and carries them."""

from __future__ import annotations

import hashlib
import os
import uuid
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from typing import Any

from probspec import _core, _inputs, _worker
from probspec._errors import Stopped
from probspec._job import POLL_SECONDS, Job

# A search of up to so many bytes goes with every task, as that costs less than a second trip.
_SMALL_SEARCH = 16_384
_NAMES_OF_SIZE = ("num_workers", "_max_workers", "max_workers")


class Dispatcher:
    """Runs the rounds of shares of one call of `learn`, on the calling thread."""

    def __init__(self, executor: Any, job: Job) -> None:
        self._executor = _inputs.executor_of(executor)
        self._job = job
        self._call = uuid.uuid4().hex
        self._keys: set[str] = set()

    def workers(self) -> int:
        """About how many tasks can run at once. Executors have no common way to say."""
        if client := getattr(self._executor, "_client", None):  # Dask
            count = sum(client.nthreads().values()) if hasattr(client, "nthreads") else None
        else:
            known = (getattr(self._executor, name, None) for name in _NAMES_OF_SIZE)
            count = next((count for count in known if isinstance(count, int)), None)
        return count or os.cpu_count() or 1

    def run(self, search: bytes, shares: list[bytes]) -> list[bytes] | str:
        """The replies in the order of the shares, or the reason for a stop."""
        running: dict[Future[bytes | None], int] = {}
        try:
            return self._gather(search, shares, running)
        except Stopped as stop:
            return stop.reason
        finally:
            self._job.shares = {}
            for future in running:
                future.cancel()

    def close(self) -> None:
        """Free the workers in this process. Those elsewhere go when they have been idle for a while."""
        _worker.release(self._call, self._keys)

    def _gather(
        self, search: bytes, shares: list[bytes], running: dict[Future[bytes | None], int]
    ) -> list[bytes]:
        key, workers = hashlib.sha256(search).hexdigest(), self.workers()
        small = len(search) <= _SMALL_SEARCH
        # A large search goes with the first task of each worker, and again when a worker lacks it.
        # Few tasks are out at a time, or a new worker would turn them all down before it got one.
        carriers = len(shares) if small else 0 if key in self._keys else workers
        most_running = len(shares) if small else 2 * workers
        self._keys.add(key)
        waiting = deque((index, index < carriers) for index in range(len(shares)))
        replies: dict[int, bytes] = {}
        while waiting or running:
            if self._job.seconds_left() <= 0:
                raise Stopped("the time limit was reached", "timeout")
            while waiting and len(running) < most_running:
                index, carries = waiting.popleft()
                task = self._task(key, search if carries else None, shares[index], workers)
                running[self._executor.submit(_worker.run, task)] = index
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                index = running.pop(future)
                if (reply := future.result()) is None:
                    waiting.appendleft((index, True))
                else:
                    replies[index] = reply
            self._job.shares = {"done": len(replies), "total": len(shares)}
            self._job.deliver()
        return [replies[index] for index in range(len(shares))]

    def _task(self, key: str, search: bytes | None, share: bytes, workers: int) -> _worker.Task:
        return _worker.Task(
            version=_core.version,
            call=self._call,
            key=key,
            search=search,
            share=share,
            seconds=self._job.seconds_left(),
            threads=self._job.threads or 1,
            memory_limit=self._job.memory_limit,
            neighbours=workers if isinstance(self._executor, ProcessPoolExecutor) else 1,
        )

"""Measures how a search divides among the workers of an executor, and projects the gain from many.

    bench/cluster.py                                      on a generated sample of logs
    bench/cluster.py runs/ max_size=14 frontier=True      on a folder or a log, with keywords of `learn`

With k worker processes of one thread, their CPU time in all is `shared + k * repeated`: each builds the
operands for itself, and they divide the candidates. Runs with different k give both parts. CPU time does not
need k cores, but the comparison of elapsed times needs two that are free.
"""

import argparse
import ast
import os
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from statistics import median
from typing import Any

import probspec as ps
from measure import duration, factor, require_agreement, table

WORKERS = (1, 2, 4)


@dataclass(frozen=True)
class Timing:
    elapsed: float
    caller: float
    """CPU seconds, as are the workers'."""
    workers: float
    answers: tuple[ps.Answer, ...]


def generated_log(seed: int, episodes: int) -> ps.Log:
    """A random process over eight events, whose next event depends on the last."""
    rng, events = random.Random(seed), list("abcdefgh")
    weights = {event: [rng.random() ** 3 for _ in events] for event in events}
    log = []
    for _ in range(episodes):
        steps = [rng.choice(events)]
        while rng.random() > 0.05:
            steps += rng.choices(events, weights[steps[-1]])
        log.append(steps)
    return ps.Log(log, name=f"process {seed}")


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def started(_: int) -> tuple[int, float]:
    time.sleep(0.1)  # So that one worker does not take every task.
    return os.getpid(), time.process_time()


def timed(sample: list[Any], keywords: dict[str, Any], workers: int) -> Timing:
    """With no workers, the search runs without an executor. Starting the workers is left out."""
    before = children_cpu()
    with ProcessPoolExecutor(max(workers, 1), mp_context=get_context("spawn")) as pool:
        start_up: dict[int, float] = {}
        while len(start_up) < workers:
            start_up.update(pool.map(started, range(workers)))
        began, own = time.perf_counter(), time.process_time()
        result = ps.learn(*sample, **keywords, threads=1, executor=pool if workers else None)
        elapsed, caller = time.perf_counter() - began, time.process_time() - own
    if result.stopped:
        sys.exit(f"The search was stopped: {result.stopped}")
    return Timing(elapsed, caller, children_cpu() - before - sum(start_up.values()), result.answers)


def median_of(timings: list[Timing]) -> Timing:
    return Timing(
        median(one.elapsed for one in timings),
        median(one.caller for one in timings),
        median(one.workers for one in timings),
        timings[0].answers,
    )


def keyword(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sample", nargs="?", help="a folder with pos* and neg*, or a log with pos_where=")
    parser.add_argument("keywords", nargs="*", type=keyword, metavar="KEYWORD=VALUE")
    parser.add_argument("--quick", action="store_true", help="generate a small sample")
    parser.add_argument("--runs", type=int, default=1, help="take the medians of so many runs")
    arguments = parser.parse_args()
    sample: list[Any] = [arguments.sample]
    keywords = dict(arguments.keywords)
    if arguments.sample is None:
        sample = [generated_log(seed, 100 if arguments.quick else 5000) for seed in (1, 2)]
        keywords = {"frontier": True, "max_size": 4 if arguments.quick else 7}
    elif where := keywords.pop("pos_where", None):  # Read once, so that the search alone is timed.
        sample = [ps.load_log(arguments.sample, where=side) for side in (where, f"!({where})")]
    # In turns, so that a slow spell of the machine falls on all alike.
    turns = [{k: timed(sample, keywords, k) for k in (0, *WORKERS)} for _ in range(arguments.runs)]
    runs = {k: median_of([turn[k] for turn in turns]) for k in turns[0]}
    alone, one, most = runs[0], runs[1], runs[WORKERS[-1]]
    for workers in WORKERS:
        agree = all(turn[workers].answers == alone.answers for turn in turns)
        require_agreement(agree, f"no executor and {workers} workers")
    table(
        f"Measured, on {os.cpu_count()} cores",
        ["Workers", "Elapsed", "Against one worker", "CPU of the caller", "CPU of the workers"],
        (
            [
                k or "no executor",
                duration(run.elapsed),
                f"{one.elapsed / run.elapsed:.2f}x",
                duration(run.caller),
                duration(run.workers) if k else "",
            ]
            for k, run in runs.items()
        ),
    )
    repeated = min(max((most.workers - one.workers) / (WORKERS[-1] - 1), 0), one.workers)
    shared = one.workers - repeated
    table(
        "The work",
        ["By the caller alone", "Repeated by every worker", "Shared"],
        [[duration(most.caller), duration(repeated), duration(shared)]],
    )
    projected = {k: most.caller + repeated + shared / k for k in (2, 10, 100)}
    table(
        "Projected for free cores: caller + repeated + shared / workers",
        ["Workers", "Elapsed", "Against no executor"],
        ([k, duration(seconds), factor(alone.caller / seconds)] for k, seconds in projected.items()),
    )


if __name__ == "__main__":
    main()

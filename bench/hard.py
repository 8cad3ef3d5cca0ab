"""Samples that no reduction shrinks, and deep searches, beside an older binary if one is given."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import inputs
from measure import Bench, duration, factor, require_agreement, table


def loads(bench: Bench) -> Iterator[tuple[str, list[object]]]:
    states, size = (30, 3) if bench.quick else (700, 6)
    dense = inputs.dense_pair(bench.scratch, states)
    yield f"two dense chains of {states} states, to size {size}", ["learn", dense, *inputs.exhaustive(size)]
    side = 5 if bench.quick else 40
    tank = [inputs.CUBE, "--const", f"N={side},weight=0.04"]
    yield f"a cube of side {side}, one check", ["check", 'F "settled"', *tank]
    side, size = (5, 2) if bench.quick else (20, 4)
    cubes = inputs.both_classes(inputs.CUBE, f"N={side}", "weight=0.04", "weight=-0.04")
    yield f"two cubes of side {side}, to size {size}", ["learn", *cubes, *inputs.exhaustive(size)]
    size = 4 if bench.quick else 10
    noise = inputs.random_sample(bench.scratch, chains=40, states=20)
    yield f"40 random chains of 20 states, to size {size}", ["learn", noise, *inputs.exhaustive(size)]
    chains, size = (40, 2) if bench.quick else (3000, 5)
    crowd = inputs.random_sample(bench.scratch, chains=chains, states=20)
    yield f"{chains:,} such chains, with no answer to size {size}", ["learn", crowd, "--max-size", size]
    if bench.paper:
        size = 4 if bench.quick else 14
        yield f"paper/tasks5, to size {size}", ["learn", bench.paper / "tasks5", *inputs.exhaustive(size)]
        for name in ("tasks5", "optimal1"):
            yield f"paper/{name}, by default", ["learn", bench.paper / name]


def numbers(output: Any) -> list[float]:
    """The probability that was checked, or the margin at each size."""
    if "results" in output:
        return list(output["results"][0]["values"])
    return list({answer["size"]: answer["margin"] for answer in output["answers"]}.values())


def row(bench: Bench, name: str, arguments: list[object]) -> list[object]:
    ours = bench.probspec(*arguments)
    if bench.released is None:
        return [name, *ours.cells()]
    older = replace(bench, binary=bench.released).probspec(*arguments)
    new, old = numbers(ours.output), numbers(older.output)
    agree = len(new) == len(old) and all(abs(a - b) < 1e-7 for a, b in zip(new, old, strict=True))
    require_agreement(agree, f"{new} on {name}; the older binary has {old}")
    return [name, *ours.cells(), duration(older.seconds), factor(older.seconds / ours.seconds)]


def section(bench: Bench) -> None:
    table(
        "Hard samples",
        ["Sample", "Time", "Memory", *(["Older binary", "Ratio"] if bench.released else [])],
        (row(bench, name, arguments) for name, arguments in loads(bench)),
    )

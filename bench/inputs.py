"""Seeded samples, written one command a state as tools write the chains of policies."""

import random
from pathlib import Path

from measure import ROOT

EGL = ROOT / "examples/egl/egl.pm"
WALKER = ROOT / "bench/walker.pm"


def both_classes(model: Path, shared: str, pos: str, neg: str) -> list[object]:
    return ["--pos", model, "--neg", model, "--const", shared, "--pos-const", pos, "--neg-const", neg]


def random_sample(scratch: Path, chains: int = 20, propositions: int = 3, states: int = 60) -> Path:
    """A folder of chains that wander forwards into small bottom components. Good ones meet "p0" less."""
    folder = scratch / f"random-{chains}-{propositions}-{states}"
    folder.mkdir(exist_ok=True)
    for number in range(chains):
        good = number % 2 == 0
        text = _chain(random.Random(number), propositions, states, good)
        (folder / f"{'pos' if good else 'neg'}_{number // 2}.pm").write_text(text)
    return folder


def _chain(rng: random.Random, propositions: int, states: int, good: bool) -> str:
    bottom = states - 6
    lines = ["dtmc", "module chain", f"  s : [0..{states - 1}] init 0;"]
    for state in range(bottom):
        targets = state + 1, rng.randrange(max(0, state - 4), state + 1), rng.randrange(state, states)
        first, second = sorted(rng.sample(range(1, 20), 2))
        moves = zip((first, second - first, 20 - second), targets, strict=True)
        lines.append(f"  [] s={state} -> " + " + ".join(f"{n / 20}:(s'={to})" for n, to in moves) + ";")
    for state in range(bottom, states):
        lines.append(f"  [] s={state} -> 0.5:(s'={state}) + 0.5:(s'={bottom + ((state - bottom) ^ 1)});")
    lines.append("endmodule")
    # A state has one label at most, so that further propositions add letters one by one.
    weights = [1 if good else 8, *[3] * (propositions - 1), 12]
    letters = rng.choices(range(propositions + 1), weights, k=states)
    for label in range(propositions):
        members = [f"s={state}" for state in range(1, states) if letters[state] == label]
        lines.append(f'label "p{label}" = {" | ".join(members) or "false"};')
    return "\n".join(lines) + "\n"

"""Trains policies on a frozen lake, and learns what sets the good ones apart.

usage: python examples/frozen-lake/lake.py tasks|optimal [REPORT.html]
"""

import argparse
import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import probspec as ps

# On ice a move goes ahead or to either side, a third of the time each. Rock (#), the holes (h) and
# camp a give grip. A hole can be left again; it only counts against the task.
LAKE = "".join(
    [
        "........",
        "........",
        "...#....",
        ".....#..",
        "...h..b.",
        ".#h...#.",
        ".h....#.",
        "...h...a",
    ]
)
SIDE = 8
MOVES = {"north": (-1, 0), "east": (0, 1), "south": (1, 0), "west": (0, -1)}

DISCOUNT, EXPLORATION, EPISODE_STEPS = 0.98, 0.2, 50


@dataclass(frozen=True)
class Task:
    """An automaton over the lake's letters. A letter without an edge leaves its state as it is."""

    ltl: str
    states: int
    edges: dict[tuple[int, str], int]
    accepting: int

    def step(self, cell: int, memory: int) -> int:
        return self.edges.get((memory, LAKE[cell]), memory)


CAMP = Task('F "a"', 2, {(0, "a"): 1}, accepting=1)
CAMP_SAFELY = Task('(F "a") & (G !"h")', 3, {(0, "a"): 1, (0, "h"): 2, (1, "h"): 2}, accepting=1)
B_THEN_A = Task(
    '!"h" U ("b" & (!"h" U "a"))', 4, {(0, "b"): 1, (1, "a"): 2, (0, "h"): 3, (1, "h"): 3}, accepting=2
)


def outcomes(cell: int, down: int, right: int) -> list[int]:
    """The cells that a move may end in, all equally likely."""
    row, column = divmod(cell, SIDE)
    slides = [] if LAKE[cell] in "#ha" else [(right, down), (-right, -down)]
    ends = [(row + d, column + r) for d, r in [(down, right), *slides]]
    return [r * SIDE + c if 0 <= r < SIDE and 0 <= c < SIDE else cell for r, c in ends]


OUTCOMES = [[outcomes(cell, *move) for move in MOVES.values()] for cell in range(len(LAKE))]


def lake() -> ps.Mdp:
    P = [[np.bincount(ends, minlength=len(LAKE)) / len(ends) for ends in moves] for moves in OUTCOMES]
    labels = {name: [letter == name for letter in LAKE] for name in "abh"}
    cells = [f"row {cell // SIDE}, column {cell % SIDE}" for cell in range(len(LAKE))]
    return ps.Mdp(P, labels, name="lake", actions=list(MOVES), state_names=cells)


def train(task: Task, seed: int, episodes: int) -> Iterator[ps.MemoryPolicy]:
    """Q-learning on lake x automaton. Yields the greedy policy after every so many episodes."""
    rng = random.Random(seed)
    q = [[[rng.random() for _ in MOVES] for _ in range(task.states)] for _ in LAKE]
    visits = [[0] * len(MOVES) for _ in LAKE]
    while True:
        for _ in range(episodes):
            cell = rng.randrange(len(LAKE))
            memory = task.step(cell, 0)
            for _ in range(EPISODE_STEPS):
                values = q[cell][memory]
                action = (
                    rng.randrange(len(MOVES)) if rng.random() < EXPLORATION else values.index(max(values))
                )
                end = rng.choice(OUTCOMES[cell][action])
                visits[cell][action] += 1
                rate = 20 / (20 + visits[cell][action])
                # The lake does not depend on the automaton, so one move teaches all of its states.
                for before, learned in enumerate(q[cell]):
                    after = task.step(end, before)
                    target = (after == task.accepting) + DISCOUNT * max(q[end][after])
                    learned[action] += rate * (target - learned[action])
                cell, memory = end, task.step(end, memory)
        yield ps.MemoryPolicy(act=np.argmax(q, axis=2), update=task.step)


def right_and_wrong_task(mdp: ps.Mdp) -> tuple[list[ps.Chain], list[ps.Chain]]:
    print(f"Good policies were trained for {CAMP_SAFELY.ltl}, bad ones for {CAMP.ltl}.\n")
    good = [mdp.induce(next(train(CAMP_SAFELY, seed, 1500)), f"right_{seed}") for seed in range(5)]
    bad = [mdp.induce(next(train(CAMP, seed, 1500)), f"wrong_{seed}") for seed in range(5)]
    return good, bad


def optimal_and_suboptimal(mdp: ps.Mdp) -> tuple[list[ps.Chain], list[ps.Chain]]:
    print(f"All policies were trained for {B_THEN_A.ltl}.")
    print("Good ones succeed with probability 0.95 or more, bad ones with 0.5 to 0.9.\n")
    good, bad = [], []
    for seed in range(10):
        for stage, policy in enumerate(itertools.islice(train(B_THEN_A, seed, 40), 15), 1):
            chain = mdp.induce(policy, f"seed_{seed}_stage_{stage}")
            success = ps.probability(B_THEN_A.ltl, chain)
            if success >= 0.95:
                good.append(chain)
                break
            if 0.5 <= success <= 0.9:
                bad.append(chain)
    return good, bad


if __name__ == "__main__":
    studies = {"tasks": right_and_wrong_task, "optimal": optimal_and_suboptimal}
    parser = argparse.ArgumentParser(description="Learn what sets good frozen-lake policies apart.")
    parser.add_argument("study", choices=studies)
    parser.add_argument("report", nargs="?", help="where to write the report page")
    arguments = parser.parse_args()
    print(ps.learn(*studies[arguments.study](lake()), report=arguments.report))

"""What is to be played, and what the players of all kinds of environment share."""

from __future__ import annotations

import copy
import random
from dataclasses import dataclass
from typing import Any

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs import Labels
from probspec._inputs.recorder import Recorder, Variables

# Without max_steps, an episode of this many actions is taken to be endless.
MOST_STEPS = 1_000_000
SEEDS = 2**31


@dataclass(frozen=True)
class Plan:
    """The arguments of `rollout` that every block of episodes shares."""

    policy: Any
    labels: Labels | None
    variables: Variables | None
    first_seed: int
    max_steps: int | None
    normalize: bool

    def seed(self, episode: int) -> int:
        return (self.first_seed + episode) % SEEDS

    def seed_space(self, space: Any, episode: int, agent: int = 0) -> None:
        """For a policy that calls `sample`. The seed is none that an environment gets."""
        space.seed(self.seed(episode) + SEEDS * (agent + 1))

    def rng(self, episode: int) -> random.Random:
        """Draws from the policy's probabilities."""
        return random.Random(f"policy {self.seed(episode)}")

    def is_cut(self, episode: int, actions: int) -> bool:
        if self.max_steps is None and actions >= MOST_STEPS:
            raise InputError(f"episode {episode} has not ended after {MOST_STEPS:,} steps; pass max_steps=")
        return actions == self.max_steps


def reset(env: Any, **arguments: Any) -> Any:
    """The first observation."""
    if (
        not isinstance(first := env.reset(**arguments), tuple)
        or len(first) != 2
        or not isinstance(first[1], dict)
    ):
        raise InputError(f"reset gives {_inputs.kind_of(first)}, not Gymnasium's pair (observation, info)")
    return first[0]


def kept(observation: Any, recorder: Recorder) -> Any:
    """An environment may overwrite its observation in the next step, and a label of moves needs both."""
    return copy.deepcopy(observation) if recorder.needs_moves else observation

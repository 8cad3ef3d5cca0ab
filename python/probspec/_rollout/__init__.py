"""Logs from simulators.

An episode's seed follows from its number, and the episodes are played in blocks that do not depend on who
plays them. So an executor changes nothing but the time.

`single`, `vector` and `multiagent` each play a block in one kind of environment. `plan` says what to play,
and `actors` asks the policies.
"""

from __future__ import annotations

import contextlib
import hashlib
import io
import pickle
import random
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from typing import Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import Labels
from probspec._inputs.recorder import Recorder, Steps, Variables, joined_steps, native_episodes
from probspec._job import Progress
from probspec._log import Log
from probspec._policy.agent import has_predict
from probspec._rollout import multiagent, single, vector
from probspec._rollout.plan import SEEDS, Plan

_TASKS = 64  # How many blocks an executor gets of a single environment's episodes.
_ROUNDS = 32  # The episodes of each of a vector's environments in a block; at its end some stand idle.
_POLL_SECONDS = 0.1


def rollout(
    env: Any,
    policy: Any,
    labels: Labels | None = None,
    variables: Variables | None = None,
    episodes: int = 1000,
    seed: int | None = 0,
    max_steps: int | None = None,
    name: str = "rollout",
    *,
    normalize: bool = False,
    executor: Executor | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Log:
    """Play a policy in a simulator, and keep the labels and variables of each step.

    An episode's steps are its observations, the first included; the observations themselves are not kept.
    With several agents, a label `food` gives `AGENT.food` for each, and `any.food` and `all.food`; a variable
    `x` gives `AGENT.x`. An agent that has left keeps its last values.

    Args:
        env: A Gymnasium environment or vector environment, a PettingZoo environment of either kind, or a
            function without arguments that makes one. What the function makes is closed afterwards.
        policy: A function of the observation; a table by observation, as for `Mdp.induce`; a
            `MemoryPolicy`; or an object with `predict`, which is called with `deterministic=True` if it
            takes that. With Discrete actions it may give their probabilities. For PettingZoo, also a dict of
            policies by agent. In a vector environment `predict` gets the whole batch, and so does a
            function that can take it.
        labels: For each name a function of the observation, a collection of observations, or a function of
            `(observation, action, next_observation, reward)`, which holds at the step that such a move
            reaches.
        variables: For each name a function of the same arguments that gives a number.
        episodes: How many to play.
        seed: The same seed gives the same log, unless the policy draws random numbers of its own; different
            seeds give independent logs. None takes a fresh one.
        max_steps: The most actions in an episode. The environment's own time limit holds too.
        name: What results call the log.
        normalize: Rescale the policy's probabilities to sum to 1.
        executor: Any `concurrent.futures.Executor`, to play blocks of episodes in; the log is the same as
            without. Each block gets its own copy of the arguments, made with cloudpickle.
        progress: Whether to show a progress bar; by default on a terminal and in a notebook. Or a function,
            which gets a `Progress` up to ten times a second.

    Raises:
        InputError: If a label, a variable or the policy raises. It names the episode and the step, both
            from 0, and has the original error as its cause.
    """
    count = _inputs.whole_number(episodes, "episodes", 1)
    limit = None if max_steps is None else _inputs.whole_number(max_steps, "max_steps", 1)
    if Recorder(labels, variables).is_empty:
        raise InputError("give labels= or variables=, as a log keeps nothing else of an observation")
    executor = None if executor is None else _inputs.executor_of(executor)
    plan = Plan(policy, labels, variables, _first_seed(seed), limit, _inputs.flag(normalize, "normalize"))
    with _opened(env) as opened, _progress(progress, count, str(name)) as advance:
        play = _player(opened)
        size = count if executor is None else -(-count // _TASKS)
        size = opened.num_envs * _ROUNDS if play is vector.play else size
        blocks = [range(first, min(first + size, count)) for first in range(0, count, size)]
        if executor is None:
            parts = [play(opened, plan, block, advance) for block in blocks]
        else:
            parts = _play_elsewhere(executor, _packed(env, plan), blocks, advance)
    given = [f"any.{label}" if play is multiagent.play else label for label in labels or ()]
    return Log.__new__(Log)._build(native_episodes(joined_steps(parts), []), name, given)


def _first_seed(seed: object) -> int:
    """Episode i has this seed plus i. Without the hash, the seeds 1 and 2 would share nearly all episodes."""
    if seed is None:
        return secrets.randbelow(SEEDS)
    digest = hashlib.sha256(str(_inputs.whole_number(seed, "seed", 0)).encode()).digest()
    return int.from_bytes(digest[:4], "little") % SEEDS


@contextlib.contextmanager
def _opened(env: Any) -> Iterator[Any]:
    if not callable(env) or (hasattr(env, "step") and not isinstance(env, type)):
        yield env
        return
    if _inputs.accepts(env, 0) is False:
        raise InputError(
            "env is a function that needs arguments; the environment comes first, then the policy"
        )
    made = env()
    try:
        yield made
    finally:
        if hasattr(made, "close"):
            made.close()


def _player(env: Any) -> Callable[[Any, Plan, range, Callable[[int], object]], Steps]:
    if _inputs.is_from(env, "stable_baselines3", "VecEnv") or _inputs.is_from(env, "gym", "Env"):
        raise InputError(f"{type(env).__name__} lacks Gymnasium's interface; use gymnasium.make or make_vec")
    if not all(hasattr(env, part) for part in ("reset", "step", "observation_space", "action_space")):
        hint = f"; call gymnasium.make({env!r})" if isinstance(env, str) else ""
        raise InputError(
            f"expected an environment of Gymnasium or PettingZoo, not {_inputs.kind_of(env)}{hint}"
        )
    if callable(env.action_space):
        return multiagent.play
    return vector.play if hasattr(env, "single_action_space") else single.play


@contextlib.contextmanager
def _progress(progress: object, total: int, name: str) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each number of finished episodes."""
    if callable(progress):
        done, began = 0, time.monotonic()
        due = began

        def advance(episodes: int) -> None:
            nonlocal done, due
            done += episodes
            if (now := time.monotonic()) >= due or done == total:
                due = now + _POLL_SECONDS
                progress(Progress("simulating", 0, done, total, now - began, None))

        yield advance
    elif progress is None or _inputs.flag(progress, "progress"):
        from tqdm.auto import tqdm

        with tqdm(
            total=total, desc=name, unit="episode", leave=False, disable=False if progress else None
        ) as bar:
            yield bar.update
    else:
        yield lambda episodes: None


def _packed(env: Any, plan: Plan) -> bytes:
    """By value, so that lambdas reach other processes, and threads do not share an environment."""
    import cloudpickle

    class Finder(cloudpickle.Pickler):  # type: ignore[misc]
        """Looks for a generator, but not in environments and spaces, which are seeded, or in models."""

        found = False

        def persistent_id(self, part: object) -> int | None:
            self.found |= isinstance(part, np.random.Generator | np.random.RandomState | random.Random)
            return 0 if hasattr(type(part), "np_random") or has_predict(part) else None

    try:
        packed: bytes = cloudpickle.dumps((env, plan))
    except (pickle.PicklingError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(
            f"the executor needs a copy of the environment, the policy and the labels, but: {error}; "
            "pass a function that makes the environment"
        ) from error
    (finder := Finder(io.BytesIO())).dump(plan.policy)
    if finder.found:
        warn(
            "the policy holds a random generator, which each block of episodes copies, so that all blocks "
            "would draw the same numbers; return the probabilities of the actions instead"
        )
    return packed


def _play_packed(packed: bytes, block: range) -> Steps:
    env, plan = pickle.loads(packed)
    with _opened(env) as opened:
        return _player(opened)(opened, plan, block, lambda episodes: None)


def _play_elsewhere(
    executor: Executor, packed: bytes, blocks: list[range], advance: Callable[[int], object]
) -> list[Steps]:
    futures = []
    try:
        for block in blocks:
            futures.append(executor.submit(_play_packed, packed, block))
        waiting = set(futures)
        while waiting:
            done, waiting = wait(waiting, _POLL_SECONDS, FIRST_COMPLETED)
            if any(future.exception() for future in done):
                break  # The first block that fails is reported, as without an executor.
            advance(sum(len(future.result().lengths) for future in done))
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()

"""Plays episodes in a Gymnasium vector environment.

Of n environments, environment i plays the episodes i, i + n, and so on. Taking the first episodes to finish
would favour short ones.

An environment resets itself at an ending in one of three modes: in the next step, which ignores the action;
in the same step, which leaves the last observation in `info["final_obs"]`; or only when asked to. Not every
vector environment can reset one of its members on request, so one that `max_steps` has cut runs on unrecorded
until it ends by itself, or until none is recorded and all are reset.
"""

from __future__ import annotations

import copy
import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from probspec._errors import InputError
from probspec._inputs.recorder import Move, Recorder, Steps
from probspec._rollout.actors import Actor, BatchActor
from probspec._rollout.plan import MOST_STEPS, Plan, kept, reset


def play(env: Any, plan: Plan, block: range, advance: Callable[[int], object]) -> Steps:
    return _Player(env, plan, block, advance).play()


def _autoreset_mode(env: Any) -> str:
    """Gymnasium 1.0 has only the first mode, and does not say so."""
    mode = getattr(env.unwrapped, "autoreset_mode", None) or env.metadata.get("autoreset_mode", "NextStep")
    if (name := getattr(mode, "value", mode)) not in ("NextStep", "SameStep", "Disabled"):
        raise InputError(f"the vector environment has the unknown autoreset mode {mode!r}")
    return str(name)


class _Player:
    def __init__(self, env: Any, plan: Plan, block: range, advance: Callable[[int], object]) -> None:
        self._env, self._plan, self._block, self._advance = env, plan, block, advance
        self._count, self._mode = env.num_envs, _autoreset_mode(env)
        self._recorder = Recorder(plan.labels, plan.variables)
        plan.seed_space(env.action_space, block.start)
        plan.seed_space(env.single_action_space, block.start, agent=1)
        actor = Actor(plan.policy, env.single_observation_space, env.single_action_space, plan.normalize)
        self._actor = BatchActor(actor, env, plan.seed(block.start), self._place)
        self._clock = 0
        # By environment: the episode that it plays or will play next, and the clock when that began.
        self._episode = list(range(block.start, block.start + self._count))
        self._began = [0] * self._count
        self._recorded: list[int] = []  # The environments whose next observation is recorded, in order.
        self._episodes: list[int] = []  # Their episodes. A change makes a new list, as `_owners` shares it.
        self._owners: list[list[int]] = []  # The episode of each recorded step.
        self._limit = plan.max_steps or MOST_STEPS
        self._due = 0  # No episode reaches the limit before this time.

    def play(self) -> Steps:
        """This loop is all that a step costs beside the user's own code, so it does little when none ends."""
        env, recorder, act, count = self._env, self._recorder, self._actor.act, self._count
        needs_moves, mode, place = recorder.needs_moves, self._mode, self._place_recorded
        resetting: list[int] = []  # These have ended, and will show a first observation next.
        moves: list[Move] = []
        while self._recorded or min(self._episode) < self._block.stop:
            if not self._recorded:
                seed = None if self._clock else self._plan.seed(self._block.start)
                batch, resetting = kept(reset(env, seed=seed), recorder), []
                self._start(range(count), rows := self._rows(batch))
            actions = act(batch, rows, self._recorded, resetting)
            batch, rewards, terminated, truncated, info = env.step(actions)
            self._clock += 1
            before, batch = rows, copy.deepcopy(batch) if needs_moves else batch
            rows = reached = self._rows(batch)
            ended = np.asarray(terminated).nonzero()[0].tolist()
            if cut := np.asarray(truncated).nonzero()[0].tolist():
                ended = sorted({*ended, *cut})
            if ended and mode == "SameStep":
                reached = [info["final_obs"][i] if i in ended else row for i, row in enumerate(rows)]
            if needs_moves:
                taken = self._rows(actions, env.action_space)
                moves = [
                    None if i in resetting else (before[i], taken[i], reached[i], rewards[i])
                    for i in self._recorded
                ]
            recorder.add(
                reached if len(self._recorded) == count else [reached[i] for i in self._recorded],
                moves,
                place,
            )
            self._owners.append(self._episodes)
            for index in resetting:
                self._actor.restart(index)
            if ended or self._clock >= self._due:
                self._finish(ended)
            if mode == "NextStep":
                resetting = ended
            elif ended:
                if mode == "Disabled":
                    mask = np.zeros(count, dtype=bool)
                    mask[ended] = True
                    rows = self._rows(batch := kept(reset(env, options={"reset_mask": mask}), recorder))
                self._start(ended, rows)
        owners = np.fromiter(itertools.chain.from_iterable(self._owners), np.int64) - self._block.start
        return recorder.steps(np.bincount(owners), np.argsort(owners, kind="stable"))

    def _rows(self, batch: Any, space: Any = None) -> list[Any]:
        if type(batch) is np.ndarray:
            # Iterating would end in an IndexError, whose message costs more than the rows.
            return batch.tolist() if batch.ndim == 1 else list(itertools.islice(batch, self._count))
        from gymnasium.vector.utils import iterate

        return list(iterate(self._env.observation_space if space is None else space, batch))

    def _place(self, index: int) -> tuple[int, int]:
        return self._episode[index], self._clock - self._began[index]

    def _place_recorded(self, at: int) -> tuple[int, int]:
        return self._place(self._recorded[at])

    def _start(self, indices: Iterable[int], rows: list[Any]) -> None:
        """These environments show a first observation now."""
        fresh = [index for index in indices if self._episode[index] < self._block.stop]
        for index in fresh:
            self._began[index] = self._clock
            self._actor.restart(index)
        self._recorder.add(
            [rows[index] for index in fresh], [None] * len(fresh), lambda at: self._place(fresh[at])
        )
        self._owners.append([self._episode[index] for index in fresh])
        self._record_only({*self._recorded, *fresh})

    def _finish(self, ended: list[int]) -> None:
        """Closes the episodes that have ended or reached the limit."""
        recorded, episode, began = self._recorded, self._episode, self._began
        finished = ended if len(recorded) == self._count else [index for index in ended if index in recorded]
        cut = []
        if self._clock >= self._due:
            old = [i for i in recorded if self._clock - began[i] >= self._limit and i not in ended]
            cut = [index for index in old if self._plan.is_cut(episode[index], self._limit)]
            running = (began[i] for i in recorded if i not in cut and i not in ended)
            self._due = min(running, default=self._clock) + self._limit
        for index in finished + cut:
            episode[index] += self._count
        self._advance(len(finished) + len(cut))
        going_on = [i for i in ended if episode[i] < self._block.stop] if self._mode == "NextStep" else []
        for index in going_on:
            began[index] = self._clock + 1
        if len(recorded) == self._count and going_on == ended and not cut:
            self._episodes = episode.copy()
        else:
            self._record_only(set(recorded).difference(finished, cut).union(going_on))

    def _record_only(self, indices: set[int]) -> None:
        self._recorded = sorted(indices)
        self._episodes = [self._episode[index] for index in self._recorded]

"""Turns a policy of any form into actions for an environment."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs.names import Names
from probspec._inputs.steps import failure
from probspec._policy.agent import (
    Agent,
    MemoryPolicy,
    Situation,
    has_predict,
    is_code,
    predict_keywords,
    predict_method,
)
from probspec._policy.choices import ROW_TOLERANCE, parse_choice, without_state
from probspec._policy.tables import Keyed, View, as_table, checked_array

# For so many steps a function is asked both ways, before it is trusted with whole batches.
_TRIAL_STEPS = 8
_WHOLE = frozenset({int, bool, np.int64, np.bool_})


def _is_discrete(space: Any) -> bool:
    return _inputs.is_from(space, "gymnasium", "Discrete")


def _draw(options: Sequence[tuple[Any, ...]], rng: random.Random) -> tuple[Any, ...]:
    return options[0] if len(options) == 1 else rng.choices(options, [option[1] for option in options])[0]


class Actor:
    """Acts on one observation at a time. What a policy remembers is passed in and out; it starts as None."""

    def __init__(self, policy: Any, observations: Any, actions: Any, normalize: bool) -> None:
        self.policy, self.observations, self.space, self.normalize = policy, observations, actions, normalize
        self.actions = Names("action", int(actions.n)) if _is_discrete(actions) else None
        self.first_action = int(actions.start) if self.actions else 0
        self._box_shape = actions.shape if _inputs.is_from(actions, "gymnasium", "Box") else None
        self.predicts = has_predict(policy)
        self._predict = predict_method(policy) if self.predicts else policy
        self._keywords = dict.fromkeys(predict_keywords(policy) if self.predicts else (), True)
        self.is_recurrent = bool(self._keywords.keys() - {"deterministic"})
        self.array: Any = None  # The policy, if it is an array that a Discrete observation indexes.
        is_numbered = _is_discrete(observations) and observations.start == 0
        self._view = View(Names("state", int(observations.n)) if is_numbered else None)
        # The policy, if it needs nothing but the observation.
        self.function = policy if callable(policy) and not self.predicts else None
        self._agent = None
        if isinstance(policy, MemoryPolicy):
            if self.actions is None or self.first_action:
                raise InputError("a MemoryPolicy needs Discrete actions from 0")
            self._agent = Agent(policy, self._view, self.actions, None, normalize)
        elif not is_code(policy):
            self.function = self._table(policy)
        elif not self.predicts and _inputs.accepts(policy, 1) is False:
            raise InputError("a policy must be a function of one argument, the observation")

    def act(self, observation: Any, memory: Any, rng: random.Random) -> tuple[Any, Any]:
        if self._agent is not None:
            enabled = range(self._agent.actions.count)
            situation = Situation(self._view.key(observation), observation, enabled, lambda: False)
            if not (
                options := self._agent.decide(situation, self._agent.initial if memory is None else memory)
            ):
                raise InputError(f"it gives no action for {observation!r}")
            action, _, memory = _draw(options, rng)
            return action, memory
        if self.function is not None:
            return self.action(self.function(observation), rng), None
        choice, memory = self.predict(observation, memory, np.array([memory is None]))
        return self.action(choice, rng), memory

    def predict(self, observations: Any, state: Any, starts: Any) -> tuple[Any, Any]:
        """As Stable-Baselines3 evaluates a model: deterministically, and handing on its recurrent state."""
        keywords = self._keywords
        if self.is_recurrent:
            known = {"deterministic": True, "state": state, "episode_start": starts}
            keywords = {keyword: known[keyword] for keyword in keywords}
        choice = self._predict(observations, **keywords)
        if (
            type(choice) is tuple
            and len(choice) == 2
            and (choice[1] is None or _inputs.is_collection(choice[1]))
        ):
            return choice
        return choice, None

    def action(self, choice: Any, rng: random.Random) -> Any:
        if self.actions is None:
            if (choice := without_state(choice)) is None:
                raise InputError("it gives no action")
            return choice if self._box_shape is None else self._in_shape(choice, self._box_shape)
        first = self.first_action
        if isinstance(choice, int | np.integer) and first <= choice < first + self.actions.count:
            return int(choice)
        if first and isinstance(choice := without_state(choice), Mapping):
            choice = {action - first: share for action, share in choice.items()}
        elif first and choice is not None and np.size(choice) == 1:
            if not first <= (action := np.asarray(choice).item()) < first + self.actions.count:
                raise InputError(f"it takes {action}, which is not in {self.space}")
            return int(action)
        if not (chosen := parse_choice(choice, self.actions, self.normalize)):
            hint = "; for Q-values pass their argmax" if isinstance(choice, np.ndarray | list) else ""
            raise InputError(f"it gives no action{hint}")
        return first + _draw(chosen, rng)[0]

    def _in_shape(self, choice: Any, shape: tuple[int, ...]) -> Any:
        """Such as a number for a Box of one dimension, or a batch of one."""
        if np.shape(choice) == shape or np.size(choice) != math.prod(shape):
            return choice
        return np.reshape(choice, shape).astype(self.space.dtype)

    def _table(self, policy: Any) -> Callable[[Any], Any]:
        if isinstance(policy, str):
            raise InputError("the policy is text; load it into a function, a table or a model first")
        table = as_table(policy, self._view, self.actions or Names("action", 0))
        if isinstance(table, Mapping):
            keyed = Keyed(table, self._view)
            return lambda observation: keyed.get(self._view.key(observation))
        parts = self.observations.spaces if _inputs.is_from(self.observations, "gymnasium", "Tuple") else None
        if parts is None and _inputs.is_from(self.observations, "gymnasium", "MultiDiscrete"):
            parts = list(self.observations)
        if not all(map(_is_discrete, parts or [self.observations])):
            raise InputError(
                f"an array is no policy for observations in {self.observations}; give a function"
            )
        shape = tuple(int(part.n) for part in parts or [self.observations])
        firsts = [int(part.start) for part in parts or [self.observations]]
        if table.shape[: len(shape)] != shape and (parts or not self.actions):
            raise InputError(
                f"the policy has shape {table.shape}, but the observations need {shape} in front"
            )
        if parts:
            return lambda observation: table[
                tuple(int(o) - f for o, f in zip(observation, firsts, strict=True))
            ]
        if self.actions:
            table = checked_array(table, shape[0], self.actions.count, self.normalize)
        elif getattr(self.space, "dtype", None) is not None:
            table = table.astype(self.space.dtype)
        self.array = table if firsts == [0] else None
        rows = [int(x) if x.is_integer() else x for x in table.tolist()] if table.ndim == 1 else table
        return lambda observation: rows[int(observation) - firsts[0]]


class BatchActor:
    """Acts for a vector environment, with one call for all its environments where the policy allows it.

    An object with `predict` and an array take the batch. A function does if it takes nothing else, or if for
    some steps it answers the batch just as it answers each observation.
    """

    def __init__(self, actor: Actor, env: Any, seed: int, place: Callable[[int], tuple[int, int]]) -> None:
        self._actor, self._count, self._place = actor, env.num_envs, place
        self._rng, self._generator = random.Random(f"policy {seed}"), np.random.default_rng([seed, 1])
        self._idle = actor.space.sample()  # For an environment that is not being recorded.
        self._memories: list[Any] = [None] * self._count
        self._state: Any = None
        self._starts = np.ones(self._count, dtype=bool)
        self._shape = None if actor.space.shape is None else (self._count, *actor.space.shape)
        self._valid = frozenset(
            range(actor.first_action, actor.first_action + (actor.actions or Names("", 0)).count)
        )
        self._is_batched = actor.predicts or (actor.array is not None and self._shape is not None)
        self._trials = _TRIAL_STEPS if callable(actor.policy) and self._shape and not self._is_batched else 0
        # Then `observation[2]` has the shape of a batch, and shows nothing.
        self._is_square = self._count in (1, *(actor.observations.shape or ()))

    def restart(self, index: int) -> None:
        self._memories[index], self._starts[index] = None, True

    def act(self, batch: Any, rows: list[Any], recorded: list[int], resetting: list[int]) -> Any:
        """Only the `recorded` environments that are not `resetting` need a proper action."""
        choices = failed = None
        if self._is_batched:
            try:
                choices = self._ask(batch)
            except Exception as error:
                failed = error
            if self._are_actions(choices):
                return choices
        live = [index for index in recorded if index not in resetting] if resetting else recorded
        if not live:
            return self._for_live(lambda index: self._idle, recorded)
        if failed is not None:
            raise self._blamed(failed, rows, live) from failed
        if self._is_batched:
            return self._checked(choices, live)
        return self._try_both(batch, rows, live) if self._trials else self._each(rows, live)

    def _ask(self, batch: Any) -> Any:
        actor = self._actor
        if not actor.predicts:
            return without_state(actor.policy(batch)) if actor.array is None else actor.array[batch]
        choices, self._state = actor.predict(batch, self._state, self._starts)
        if actor.is_recurrent:
            self._starts = np.zeros(self._count, dtype=bool)
        return choices

    def _are_actions(self, choices: Any) -> bool:
        """Whether they are Discrete actions that need no conversion, as they mostly are."""
        if type(choices) is not np.ndarray or choices.shape != self._shape or choices.dtype.kind != "i":
            return False
        return self._valid.issuperset(choices.tolist())

    def _blamed(self, error: Exception, rows: list[Any], live: list[int]) -> InputError:
        """Names the first episode whose observation alone also makes the policy raise."""
        for index in live if isinstance(rows[0], np.ndarray | int) and self._state is None else ():
            try:
                self._ask(np.array([rows[index]]))
            except Exception:
                return failure("the policy", *self._place(index), error)
        return failure("the policy, given a batch,", *self._place(live[0]), error)

    def _checked(self, choices: Any, live: list[int]) -> Any:
        if self._shape is None:
            return choices
        choices, actions = np.asarray(choices), self._actor.actions
        if actions is None and self._shape in (choices.shape, (*choices.shape, 1)):
            return choices.reshape(self._shape)
        if choices.shape == self._shape and self._valid.issuperset(choices.tolist()):
            return choices.astype(np.int64)
        if actions is None or choices.shape not in (
            self._shape,
            (self._count, 1),
            (self._count, actions.count),
        ):
            wrong = InputError(f"it gives shape {choices.shape} for a batch of {self._count} observations")
            raise failure("the policy", *self._place(live[0]), wrong)
        if choices.shape[1:] == (actions.count,) and choices.dtype.kind == "f" and choices.min() >= 0:
            sums = choices.cumsum(axis=1)
            if abs(sums[:, -1] - 1).max() <= ROW_TOLERANCE:
                drawn = self._generator.random((self._count, 1)) * sums[:, -1:]
                return (sums > drawn).argmax(axis=1) + self._actor.first_action
        return self._for_live(lambda index: self._actor.action(choices[index], self._rng), live)

    def _each(self, rows: list[Any], live: list[int]) -> Any:
        if (function := self._actor.function) is not None and self._valid:
            choices = [self._idle] * self._count
            try:
                for index in live:
                    choices[index] = function(rows[index])
            except Exception as error:
                raise failure("the policy", *self._place(index), error) from error
            if _WHOLE.issuperset(map(type, choices)) and self._valid.issuperset(choices):
                return np.array(choices, dtype=np.int64)
            return self._for_live(lambda index: self._actor.action(choices[index], self._rng), live)

        def act(index: int) -> Any:
            action, self._memories[index] = self._actor.act(rows[index], self._memories[index], self._rng)
            return action

        return self._for_live(act, live)

    def _for_live(self, act: Callable[[int], Any], live: list[int]) -> Any:
        actions = [self._idle] * self._count
        try:
            for index in live:
                actions[index] = act(index)
            if self._shape is not None:
                return np.array(actions, dtype=self._actor.space.dtype).reshape(self._shape)
        except Exception as error:
            raise failure("the policy", *self._place(index), error) from error
        from gymnasium.vector import utils

        out: Any = utils.create_empty_array(self._actor.space, self._count)
        return utils.concatenate(self._actor.space, actions, out)

    def _try_both(self, batch: Any, rows: list[Any], live: list[int]) -> Any:
        first, self._trials = self._trials == _TRIAL_STEPS, self._trials - 1
        try:
            choices = self._ask(batch)
            together = self._checked(choices, live)
        except Exception:  # It takes one observation. If it fails on that too, the error says where.
            self._trials = 0
            return self._each(rows, live)
        try:
            apart = self._each(rows, live)
        except InputError:
            if not first:
                raise
            self._trials, self._is_batched = 0, True
            return together
        if self._is_square or not self._agrees(np.asarray(choices), together, apart, rows, live):
            self._trials = 0
        else:
            self._is_batched = not self._trials
        return apart

    def _agrees(self, choices: Any, together: Any, apart: Any, rows: list[Any], live: list[int]) -> bool:
        if choices.size > together.size:  # They are probabilities, from which the draws differ.
            together, apart = choices, {index: self._actor.policy(rows[index]) for index in live}
        return all(
            np.shape(apart[index]) == together[index].shape
            and np.allclose(apart[index], together[index], atol=1e-6)
            for index in live
        )

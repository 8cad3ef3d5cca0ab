"""The forms that a policy may take, as tables and callbacks for the native module."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._errors import InputError

if TYPE_CHECKING:
    from probspec._core import Decision, Rows

_ROW_TOLERANCE = 1e-5  # As for the rows of a model.


@dataclass(frozen=True, eq=False)
class MemoryPolicy:
    """A policy with finite memory, such as one trained on the product with a task automaton.

    In every state, the first too, the memory becomes `update(state, memory)`, and then `act(state, memory)`
    chooses. Either may also be an array indexed by `[state, memory]`, or a dict with such keys.

    Args:
        act: Gives an action, or probabilities of the actions.
        update: Gives the next memory, which is any hashable value, or a dict of them with probabilities.
        initial: The memory before the first state.
    """

    act: Any
    update: Any
    initial: Hashable = 0


def table(policy: Any, actions: Sequence[str], observations: int, observed: NDArray[np.int64]) -> Rows:
    """From actions by state, or probabilities by state and action. `observed` is -1 where none is needed."""
    policy = policy.toarray() if _inputs.is_sparse(policy) else policy
    listed = isinstance(policy, Sequence) or np.ndim(policy) > 0
    if listed and len(policy) and isinstance(policy[0], str):
        policy = [_action_index(name, actions, state) for state, name in enumerate(policy)]
    given = _inputs.numbers(policy, "the policy")
    asked = np.flatnonzero(observed >= 0)
    if given.shape == (observations,):
        if (wrong := np.flatnonzero(~np.isin(given, np.arange(len(actions))))).size:
            raise _no_such_action(f"{given[wrong[0]]:g}", actions, wrong[0])
        return _inputs.sorted_entries(len(observed), asked, given[observed[asked]], np.ones(len(asked)))
    if given.shape != (observations, len(actions)):
        raise InputError(
            f"the policy has shape {given.shape}; expected ({observations},) for actions "
            f"or ({observations}, {len(actions)}) for their probabilities"
        )
    # A row of zeros leaves its state out.
    proper = (given >= 0).all(axis=1) & ((abs(given.sum(axis=1) - 1) <= _ROW_TOLERANCE) | ~given.any(axis=1))
    if (wrong := np.flatnonzero(~proper)).size:
        raise InputError(
            f"row {wrong[0]} of the policy is not a distribution: {given[wrong[0]]}; "
            "for a table of Q-values pass q.argmax(axis=1)"
        )
    chosen = given[observed[asked]]
    rows, columns = np.nonzero(chosen)
    return _inputs.sorted_entries(len(observed), asked[rows], columns, chosen[rows, columns])


class Callback:
    """A MemoryPolicy, a function or a dict. `observe` gives what it sees, or None after an ending."""

    def __init__(self, policy: Any, actions: Sequence[str], observe: Callable[[Sequence[int]], Any]) -> None:
        if not isinstance(policy, MemoryPolicy):
            policy = _without_memory(policy)
        self._act, self._update = _as_function(policy.act, "act"), _as_function(policy.update, "update")
        self._actions, self._observe = actions, observe
        self.memories = [policy.initial]
        self._numbers = {policy.initial: 0}
        self._decided: dict[tuple[int, ...], list[Decision]] = {}

    def __call__(self, values: list[int], number: int) -> list[Decision]:
        """The user's code is asked once about each state and memory."""
        if (key := (number, *values)) not in self._decided:
            state = self._observe(values)
            self._decided[key] = [] if state is None else self._decide(state, number)
        return self._decided[key]

    def _decide(self, state: Any, number: int) -> list[Decision]:
        updated = self._update(state, self.memories[number])
        if updated is None or not isinstance(updated, Mapping | Hashable):
            raise InputError(f"in state {state} the memory becomes {updated!r}; it must be a hashable value")
        decisions = []
        for memory, weight in updated.items() if isinstance(updated, Mapping) else [(updated, 1)]:
            if not weight:
                continue
            if (after := self._numbers.setdefault(memory, len(self.memories))) == len(self.memories):
                self.memories.append(memory)
            choices = _choices(self._act(state, memory), self._actions, state)
            # The core can take the only action for us, but it would leave the memory as it is.
            if not choices and (after != number or weight != 1):
                raise InputError(f"in state {state} the memory becomes {memory!r}, but no action is chosen")
            decisions += [(action, float(weight) * share, after) for action, share in choices]
        return decisions


def _without_memory(policy: Any) -> MemoryPolicy:
    choose = policy if callable(policy) else lambda state: policy.get(_key(state))
    return MemoryPolicy(lambda state, _: choose(state), lambda _, memory: memory)


def _key(state: Any) -> Any:
    return tuple(state.values()) if isinstance(state, dict) else state


def _as_function(source: Any, name: str) -> Callable[[Any, Any], Any]:
    if callable(source):
        return source  # type: ignore[no-any-return]
    if isinstance(source, Mapping):
        return lambda state, memory: source.get((_key(state), memory))
    array = np.asarray(source)

    def look_up(state: Any, memory: Any) -> Any:
        try:
            if min(state, memory) >= 0:
                return array[state, memory].tolist()
        except (IndexError, TypeError):
            pass
        raise InputError(
            f"{name} has shape {array.shape}, and so no entry for state {state}, memory {memory}"
        )

    return look_up


def _choices(choice: Any, actions: Sequence[str], state: object) -> list[tuple[int, float]]:
    if choice is None:
        return []
    if isinstance(choice, Mapping):
        return [(_action_index(action, actions, state), float(p)) for action, p in choice.items() if p]
    if np.ndim(choice) == 0:
        return [(_action_index(choice, actions, state), 1)]
    shares = _inputs.numbers(choice, f"the policy's choice in state {state}")
    if shares.shape != (len(actions),):
        raise InputError(f"in state {state} the policy gives shape {shares.shape} for {len(actions)} actions")
    return [(action, share) for action, share in enumerate(shares.tolist()) if share]


def _action_index(action: Any, actions: Sequence[str], state: object) -> int:
    try:
        index = actions.index(action) if isinstance(action, str) else operator.index(action)
    except (TypeError, ValueError):
        index = -1
    if not 0 <= index < len(actions):
        raise _no_such_action(repr(action), actions, state)
    return index


def _no_such_action(action: str, actions: Sequence[str], state: object) -> InputError:
    return InputError(f"in state {state} the policy takes {action}, but the actions are {', '.join(actions)}")

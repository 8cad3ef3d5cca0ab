"""Asks policies for their decisions, on behalf of the native module."""

from __future__ import annotations

import contextlib
import inspect
import itertools
import math
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat, TypeAlias

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs.names import Names
from probspec._policy.choices import Choices, NoSuchAction, is_blank, parse_choice
from probspec._policy.tables import Keyed, View, as_table, checked_array

if TYPE_CHECKING:
    from probspec._core import Decision

# An action, its probability, and the next memory.
Options: TypeAlias = list[tuple[int, float, Hashable]]

# How hard to look for a policy that samples: a function that deviates in 1 call of 100 escapes 2,000 calls
# with probability 2e-9. A slow one gets this many seconds, or as many as it has taken already.
_REPEATS, _REPEAT_SECONDS = 2000, 0.25


@dataclass(frozen=True, eq=False)
class MemoryPolicy:
    """A policy with finite memory, such as one trained on the product with a task automaton.

    In every state, the first too, the memory becomes `update(state, memory)`, and then `act(state, memory)`
    chooses. Either may also be an array indexed by `[state, memory]`, a dict with such keys, or a DataFrame
    with a row for each state and a column for each memory.

    Args:
        act: Gives an action, or probabilities of the actions. With a third parameter, it also gets the
            enabled actions.
        update: Gives the next memory, which is any hashable value, or a dict of them with probabilities.
        initial: The memory before the first state.
    """

    act: Any
    update: Any
    initial: Hashable = 0


class Situation(NamedTuple):
    """A state in which a policy has to decide."""

    key: Any  # As View.key spells it.
    seen: Any  # What a function gets.
    enabled: Sequence[int]
    # Whether all enabled actions have the same effect; None if only the native module can tell, which it
    # does when it gets no action.
    is_forced: Callable[[], bool | None]


class NamedState(int):
    """A state's number, which also equals its name, so that `state == "start"` is not false in silence."""

    name: Any
    was_hashed = False
    matches = 0  # How often it was found equal to its name.

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, str | tuple):
            return int(self) == other
        self.matches += (same := bool(self.name == other))
        return same

    def __ne__(self, other: object) -> bool:
        return not self == other if isinstance(other, str | tuple) else int(self) != other

    def __hash__(self) -> int:
        self.was_hashed = True
        return int.__hash__(self)


class _NameKey(NamedState):
    """The same state, but sets and dicts find it under its name."""

    def __hash__(self) -> int:
        return hash(_inputs.hashable(self.name))


def _by_number_or_name(function: Callable[[Any], Any], state: NamedState) -> Any:
    """A key has one hash, so `table.get(state)` misses a name in silence; then the other is tried."""
    state.was_hashed, state.matches = False, 0
    try:
        choice = function(state)
    except (KeyError, TypeError, AttributeError) as error:
        try:
            return function(state.name)
        except Exception:
            raise error from None
    if state.was_hashed:
        (key := _NameKey(state)).name = state.name
        with contextlib.suppress(Exception):  # Then its tables go by number.
            by_name = function(key)
            if key.matches > state.matches:
                return by_name
    return choice


class Agent:
    """One policy of any form. `default` is what it takes where it gives no action."""

    def __init__(self, policy: Any, view: View, actions: Names, default: str | None, normalize: bool) -> None:
        self.actions, self._default, self._normalize = actions, default, normalize
        self.initial: Hashable = 0
        self._update: Callable[[Situation, Any], Any] | None = None
        if isinstance(policy, MemoryPolicy):
            if not isinstance(policy.initial, Hashable):
                raise InputError(f"the initial memory is {policy.initial!r}; it must be a hashable value")
            self.initial = policy.initial
            self._act = self._with_memory(policy.act, view, "act")
            self._update = self._with_memory(policy.update, view, "update")
            self.runs_code = callable(policy.act) or callable(policy.update)
        else:
            self._act = self._without_memory(policy, view)
            self.runs_code = is_code(policy) or hasattr(policy, "__missing__")

    def decide(self, situation: Situation, memory: Hashable) -> Options:
        """Empty if the policy gives no action although there is a choice."""
        updated = memory if self._update is None else self._update(situation, memory)
        if updated is None or not isinstance(updated, Mapping | Hashable):
            raise InputError(
                f"in state {situation.seen} the memory becomes {updated!r}; it must be a hashable value"
            )
        options: Options = []
        for after, weight in updated.items() if isinstance(updated, Mapping) else [(updated, 1)]:
            if not isinstance(weight, SupportsFloat) or _inputs.is_collection(weight):
                raise InputError(
                    f"in state {situation.seen} the memory becomes {updated!r}; a dict must give memories "
                    "their probabilities, so keep several values in a tuple"
                )
            if weight:
                if not (chosen := self._chosen(self._act(situation, after), situation)):
                    return []
                options += [(action, float(weight) * share, after) for action, share in chosen]
        return options

    def _chosen(self, choice: Any, situation: Situation) -> Choices:
        try:
            if chosen := parse_choice(choice, self.actions, self._normalize):
                return chosen
        except InputError as error:
            forced = situation.is_forced()
            left_out = (self._default is not None or forced is None) and is_blank(choice)
            if not (isinstance(error, NoSuchAction) and (left_out or forced)):
                raise InputError(f"in state {situation.seen} {error}") from None
        if self._default == "first" or situation.is_forced():
            return [(situation.enabled[0], 1)]
        return [(action, 1 / len(situation.enabled)) for action in situation.enabled] if self._default else []

    def _without_memory(self, policy: Any, view: View) -> Callable[[Situation, Any], Any]:
        if has_predict(policy) and (not callable(policy) or predict_keywords(policy)):
            return _predictor(policy)
        if callable(policy):
            ask = self._function(policy, 1, "a policy")
            return lambda situation, _: ask(situation)
        table = as_table(policy, view, self.actions)
        if isinstance(table, Mapping):
            keyed = Keyed(table, view)
            return lambda situation, _: keyed.get(situation.key, len(situation.enabled) > 1)
        if view.states is None and view.variables != ("state",):
            raise InputError(
                "the states of a PRISM model have no numbers; give the policy as a function of "
                f"its variables ({', '.join(view.variables)}), a dict or a file"
            )
        count = view.states.count if view.states else len(np.atleast_1d(table))
        array = checked_array(table, count, self.actions.count, self._normalize)
        return lambda situation, _: array[situation.key] if 0 <= situation.key < count else None

    def _with_memory(self, source: Any, view: View, name: str) -> Callable[[Situation, Any], Any]:
        if callable(source):
            return self._function(source, 2, name)
        if _inputs.is_from(source, "pandas", "DataFrame"):
            source = {(state, memory): cell for memory in source for state, cell in source[memory].items()}
        if isinstance(source, Mapping) or _inputs.is_series(source):
            keyed = Keyed(source if isinstance(source, Mapping) else source.to_dict(), view, with_memory=True)
            return lambda at, memory: keyed.get((at.key, memory), name == "update" or len(at.enabled) > 1)
        array = source if isinstance(source, np.ndarray) else np.array(source, dtype=object)

        def look_up(situation: Situation, memory: Any) -> Any:
            try:
                if min(situation.key, memory) >= 0 and memory == int(memory):
                    return np.asarray(array[situation.key, int(memory)]).tolist()
            except (IndexError, TypeError):
                pass
            raise InputError(
                f"{name} has shape {array.shape}, and so no entry for state {situation.seen}, memory {memory}"
            )

        return look_up

    def _function(self, function: Callable[..., Any], count: int, what: str) -> Callable[..., Any]:
        """Only a parameter without a default gets the enabled actions, as `lambda s, q=q:` is common."""
        plain = _inputs.accepts(function, count) is not False
        by_keyword = not plain and _inputs.accepts(function, count, enabled=())
        if not (plain or by_keyword or _inputs.accepts(function, count + 1)):
            parameters = "state" if count == 1 else "state, memory"
            raise InputError(f"{what} must take ({parameters}) or ({parameters}, enabled)")

        def ask(situation: Situation, *memory: Any) -> Any:
            extra: tuple[Any, ...] = ()
            if not plain:
                extra = (tuple(self.actions.keys[a] if self.actions.named else a for a in situation.enabled),)
            rest, keywords = (memory, {"enabled": extra[0]}) if by_keyword else (memory + extra, {})
            if isinstance(situation.seen, NamedState):
                return _by_number_or_name(lambda state: function(state, *rest, **keywords), situation.seen)
            return function(situation.seen, *rest, **keywords)

        return ask


def has_predict(policy: Any) -> bool:
    return not isinstance(policy, type) and callable(getattr(policy, "predict", None))


def is_code(policy: Any) -> bool:
    return callable(policy) or has_predict(policy)


def predict_keywords(model: Any) -> set[str]:
    """Those of the keywords of Stable-Baselines3's `predict` that this one takes."""
    try:
        return {"deterministic", "state", "episode_start"} & set(
            list(inspect.signature(model.predict).parameters)[1:]
        )
    except ValueError:
        return set()


def predict_method(model: Any) -> Callable[..., Any]:
    """An estimator of scikit-learn takes only a table with a row for each observation."""
    predict: Callable[..., Any] = model.predict
    if not _inputs.is_integer(width := getattr(model, "n_features_in_", None)):
        return predict
    return lambda seen, **keywords: predict(
        seen if isinstance(seen, Mapping) else np.reshape(seen, (-1, width)), **keywords
    )


def _predictor(model: Any) -> Callable[[Situation, Any], Any]:
    keywords = dict.fromkeys(predict_keywords(model) & {"deterministic"}, True)
    ask = predict_method(model)

    def predict(situation: Situation, _: Any) -> Any:
        choice = ask(situation.seen, **keywords)
        if type(choice) is tuple and len(choice) == 2 and _inputs.is_collection(choice[1]):
            raise InputError("the model is recurrent, so it induces no chain over these states; call rollout")
        return choice

    return predict


class Callback:
    """What the native module calls. `situate` gives None where there is nothing to decide, after an ending.

    The user's code is asked once about each state and memory, until `warn_if_sampling`.
    """

    def __init__(
        self,
        decide: Callable[[Situation, Any], Options],
        initial: Hashable,
        situate: Callable[[list[int], list[int]], Situation | None],
    ) -> None:
        self._decide, self._situate = decide, situate
        self.memories = [initial]
        self._numbers = {initial: 0}
        self._decided: dict[tuple[int, ...], list[Decision]] = {}
        self._asked: list[tuple[Situation, Hashable, Options]] = []
        self._seconds = 0.0

    def __call__(self, values: list[int], number: int, enabled: list[int]) -> list[Decision]:
        if (key := (number, *values)) not in self._decided:
            options: Options = []
            if (situation := self._situate(values, enabled)) is not None:
                began = time.perf_counter()
                options = self._decide(situation, self.memories[number])
                self._seconds += time.perf_counter() - began
                if len(self._asked) < _REPEATS * 50:
                    self._asked.append((situation, self.memories[number], options))
            self._decided[key] = [(action, share, self._number(memory)) for action, share, memory in options]
        return self._decided[key]

    def _number(self, memory: Hashable) -> int:
        if (number := self._numbers.setdefault(memory, len(self.memories))) == len(self.memories):
            self.memories.append(memory)
        return number

    def warn_if_sampling(self) -> None:
        """Asks again, in turn, about the states that were reached."""
        deadline = time.perf_counter() + max(_REPEAT_SECONDS, self._seconds)
        repeats = max(_REPEATS, len(self._asked))
        for situation, memory, first in itertools.islice(itertools.cycle(self._asked), repeats):
            try:
                same = _agree(first, self._decide(situation, memory))
            except Exception:  # It gave an answer the first time.
                same = False
            if not same:
                warn(
                    f"the policy chooses differently when asked again in state {situation.seen}, and the "
                    "chain holds just one draw for each state; return the probabilities of the actions, use "
                    "a MemoryPolicy for what it remembers, or sample episodes with rollout(env, policy)"
                )
            if not same or time.perf_counter() > deadline:
                return


def _agree(first: Options, second: Options) -> bool:
    """Up to the noise of a network in single precision."""
    if first == second:
        return True
    old, new = ({(action, memory): share for action, share, memory in side} for side in (first, second))
    return all(math.isclose(old.get(key, 0), new.get(key, 0), abs_tol=1e-5) for key in old | new)

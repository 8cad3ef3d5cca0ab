"""Estimates a chain from logged episodes, by maximum likelihood."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import Labels

if TYPE_CHECKING:
    from probspec._core import Rows, States


class _State(NamedTuple):
    key: Hashable
    labels: tuple[str, ...]
    ended: bool = False  # An ending has a state of its own, as other episodes may pass through and go on.

    def __str__(self) -> str:
        return f"{self.key} (ended)" if self.ended else str(self.key)


# For each state, how often each other one came next. Episodes begin with a move from None.
_Counts = dict[_State | None, Counter[_State]]


def estimate(
    episodes: list[Iterable[Any]],
    labels: Labels | None,
    truncated: bool | Iterable[bool],
    abstraction: Callable[[Any], Hashable] | None,
    min_visits: int,
) -> tuple[Rows, States]:
    if not episodes:
        raise InputError("there are no episodes")
    cut_short = list(truncated) if isinstance(truncated, Iterable) else [truncated] * len(episodes)
    if len(cut_short) != len(episodes):
        raise InputError(f"truncated has {len(cut_short)} entries for {len(episodes)} episodes")
    tests = {name: _label_test(where) for name, where in _inputs.label_items(labels)}

    def classify(logged: Any) -> _State:
        key = _hashable(abstraction(logged) if abstraction else logged)
        return _State(key, tuple(name for name, holds in tests.items() if holds(logged)))

    counts: _Counts = defaultdict(Counter)
    for number, (episode, cut) in enumerate(zip(episodes, cut_short, strict=True)):
        if not isinstance(episode, Iterable) or not (run := [classify(logged) for logged in episode]):
            raise InputError(f"episode {number} is not a sequence of one state or more")
        if not cut:
            run[-1:] = [run[-1]._replace(ended=True)] * 2
        counts[None][run[0]] += 1
        for source, target in pairwise(run):
            counts[source][target] += 1
    _drop_dead_ends(counts)
    _warn_of_few_visits(counts, min_visits)
    return _tabulate(counts, list(tests))


def _hashable(value: Any) -> Hashable:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_hashable, value))
    if isinstance(value, dict):
        return tuple((key, _hashable(item)) for key, item in sorted(value.items()))
    if not isinstance(value, Hashable):
        raise InputError(
            f"a {type(value).__name__} cannot be counted; pass abstraction= to map it to a class"
        )
    if value != value:
        raise InputError("a logged state holds NaN")
    return value


def _label_test(where: Any) -> Callable[[Any], object]:
    if callable(where):
        return where  # type: ignore[no-any-return]
    several = isinstance(where, Iterable) and not isinstance(where, str)
    members = set(map(_hashable, where if several else [where]))
    return lambda logged: _hashable(logged) in members


def _drop_dead_ends(counts: _Counts) -> None:
    """Nothing is known of a state that was seen only as an episode was cut short, and it must not absorb."""
    sources = defaultdict(list)
    for source, row in counts.items():
        for target in row:
            sources[target].append(source)
    dead, dropped = [state for state in sources if state not in counts], 0
    for state in dead:
        for source in sources[state]:
            dropped += counts[source].pop(state)
            if counts[source]:
                continue
            if source is None:
                raise InputError(
                    "every episode is truncated and no state repeats, so nothing is known of the long run; "
                    "log longer episodes, or pass abstraction= to merge states"
                )
            del counts[source]
            dead.append(source)
    if dead:
        warn(
            f"{dropped} logged steps are left out of the estimate: they lead only to where a truncated "
            f"episode stops, such as state {dead[0]}"
        )


def _warn_of_few_visits(counts: _Counts, min_visits: int) -> None:
    visits = {state: row.total() for state, row in counts.items() if state and not state.ended}
    if rare := [state for state, count in visits.items() if count < min_visits]:
        rarest = min(rare, key=visits.__getitem__)
        warn(
            f"the chain is an estimate, and {len(rare)} of its {len(visits)} states rest on fewer than "
            f"{min_visits} visits (state {rarest} on {visits[rarest]}); log more episodes, or pass "
            "abstraction= to merge states"
        )


def _tabulate(counts: _Counts, label_names: list[str]) -> tuple[Rows, States]:
    states = [state for state in counts if state]
    index = {state: number for number, state in enumerate(states)}

    def shares(source: _State | None) -> list[tuple[int, float]]:
        total = counts[source].total()
        return [(index[target], count / total) for target, count in counts[source].items()]

    entries = [(index[state], *share) for state in states for share in shares(state)]
    initial = np.zeros(len(states))
    for number, share in shares(None):
        initial[number] = share
    labels = {name: [index[state] for state in states if name in state.labels] for name in label_names}
    rows = _inputs.sorted_entries(len(states), *np.transpose(entries))
    return rows, _inputs.state_data(len(states), labels, initial, [str(state) for state in states])

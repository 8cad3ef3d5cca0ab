"""Estimates a chain from logged episodes, by maximum likelihood."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import Labels
from probspec._inputs.steps import failure, named_episodes, step_test

if TYPE_CHECKING:
    from probspec._core import Rows, States

_MISFIT = 0.05


class _State(NamedTuple):
    key: Hashable
    labels: tuple[str, ...]
    ended: bool = False  # An ending has a state of its own, as other episodes may pass through and go on.

    def __str__(self) -> str:
        return f"{self.key} (ended)" if self.ended else str(self.key)


# For each state, how often each other one came next. Episodes begin with a move from None.
_Counts = dict[_State | None, Counter[_State]]


class Estimate(NamedTuple):
    rows: Rows
    states: States
    episodes: int
    shares: dict[str, float]  # For each label, the share of the episodes that show it.
    any_truncated: bool


def estimate_chain(
    episodes: Any, labels: Labels | None, truncated: Any, abstraction: Any, min_visits: int
) -> Estimate:
    named = list(named_episodes(episodes, warn))
    cut_short = _flags(truncated, [name for name, _ in named], hasattr(episodes, "keys"))
    if not isinstance(min_visits, int | float | np.number):
        raise InputError(f"min_visits must be a number, not {_inputs.kind_of(min_visits)}")
    if abstraction is not None and not callable(abstraction):
        raise InputError("abstraction must be a function of the state; for a table pass table.__getitem__")
    tests = {name: step_test(name, where, warn) for name, where in _inputs.label_items(labels)}

    def classify(logged: Any, episode: object, step: int) -> _State:
        what, held = "the abstraction" if abstraction else "counting", []
        try:
            key = _key(abstraction(logged) if abstraction else logged)
            for name, holds in tests.items():
                what = f'label "{name}"'
                if holds(logged):
                    held.append(name)
        except InputError as error:
            raise failure(what, episode, step, error) from error
        # What the user's own functions raise goes through as it is: programs for 0.1.0 may catch it.
        return _State(key, tuple(held))

    counts: _Counts = defaultdict(Counter)
    shown: Counter[str] = Counter()
    for (name, episode), cut in zip(named, cut_short, strict=True):
        if not (run := [classify(logged, name, step) for step, logged in enumerate(episode)]):
            raise InputError(f"episode {name!r} is not a sequence of one state or more")
        shown.update({label for state in run for label in state.labels})
        if not cut:
            run[-1:] = [run[-1]._replace(ended=True)] * 2
        counts[None][run[0]] += 1
        for source, target in pairwise(run):
            counts[source][target] += 1
    _drop_dead_ends(counts)
    _warn_of_few_visits(counts, min_visits)
    shares = {label: shown[label] / len(named) for label in tests}
    return Estimate(*_tabulate(counts, list(tests)), len(named), shares, any(cut_short))


def warn_of_misfit(estimate: Estimate, probability: Callable[[str], float]) -> None:
    """If the episodes come from a Markov chain and end, its estimate reaches a label as often as they."""
    reached = {label: probability(f'F "{label}"') for label in estimate.shares}
    gaps = {label: abs(reached[label] - share) for label, share in estimate.shares.items()}
    if far := [label for label, gap in gaps.items() if gap > _MISFIT + 1e-9]:
        worst = max(far, key=gaps.__getitem__)
        others = f" ({len(far)} labels are that far off)" if len(far) > 1 else ""
        cause = "the chain runs on where episodes were truncated, or " if estimate.any_truncated else ""
        warn(
            f'the estimate gives F "{worst}" the probability {reached[worst]:.3f}, but it holds in '
            f"{estimate.shares[worst]:.3f} of the episodes{others}: {cause}the future depends on more "
            "than the state; Log(episodes, labels) counts the episodes as they are"
        )


def _flags(truncated: Any, names: list[Any], are_named: bool) -> list[bool]:
    """A dict goes by the episodes' names, and so does a Series if they have names."""
    is_indexed = _inputs.is_series(truncated) and set(truncated.index) == set(names)
    if is_indexed and not are_named and truncated.index.tolist() != names:
        warn("the episodes are a list, so truncated is taken in its own order, not by its index")
    if isinstance(truncated, Mapping) or (is_indexed and are_named):
        if missing := [name for name in names if name not in truncated]:
            raise InputError(f"truncated has no entry for episode {missing[0]!r}")
        truncated = [truncated[name] for name in names]
    flags = list(truncated) if _inputs.is_collection(truncated) else [truncated] * len(names)
    if len(flags) != len(names):
        raise InputError(f"truncated has {len(flags)} entries for {len(names)} episodes")
    if isinstance(truncated, set | frozenset) or any(
        isinstance(flag, str) or np.size(flag) != 1 or flag not in (None, 0, 1) for flag in flags
    ):
        raise InputError("truncated must be True or False, or a list with one of them for each episode")
    return list(map(bool, flags))


def _key(state: Any) -> Hashable:
    key = _inputs.hashable(state)
    if isinstance(key, tuple):
        return tuple(map(_key, key))
    if not isinstance(key, Hashable):
        raise InputError(f"{_inputs.kind_of(key)} cannot be counted; pass abstraction= to map it to a class")
    if key != key:
        raise InputError("a logged state holds NaN")
    return key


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
            f"episode stops, such as state {dead[0]}; this biases every probability, even of the first move, "
            "toward the other episodes, while Log(episodes, labels) counts every step"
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
    labels = [
        (name, _inputs.integers([index[s] for s in states if name in s.labels])) for name in label_names
    ]
    rows = _inputs.sorted_entries(len(states), *np.transpose(entries))
    return rows, (labels, initial, [str(state) for state in states], False)

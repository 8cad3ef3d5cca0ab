"""Reads episodes that are Python objects: sequences of steps, and Minari's datasets."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import Labels
from probspec._inputs.recorder import Recorder, Variables, native_episodes
from probspec._inputs.steps import named_episodes, unstack

if TYPE_CHECKING:
    from probspec._core import Episodes


def sequence_episodes(episodes: Any, labels: Labels | None, variables: Variables | None) -> Episodes:
    recorder = Recorder(labels, variables)
    if recorder.needs_moves:
        raise InputError(
            "here labels and variables take one argument, the step; only Log.from_minari and rollout know "
            "of actions and rewards"
        )
    own = _OwnLabels(numbers_too=recorder.is_empty) if not labels else None
    names, lengths, padded = [], [], []
    for name, episode in named_episodes(episodes, _inputs.refuse):
        if not (steps := list(episode)):
            raise InputError(f"episode {name!r} has no step")
        recorder.add(steps, (), lambda step, name=name: (name, step))  # type: ignore[misc]
        if own:
            own.add(steps, name)
        names.append(name)
        lengths.append(len(steps))
        if _inputs.is_missing(steps[-1]):
            padded.append(name)
    if padded and len(lengths) > 1 and len(set(lengths)) == 1:
        warn(
            f"the episodes are equally long and {len(padded)} end in None or NaN, such as {padded[0]!r}; "
            "these count as steps, so if they are padding, leave them out"
        )
    read = native_episodes(recorder.steps(lengths), _names(names))
    return (read[0], _inputs.integers(own.codes), list(map(sorted, own.sets)), *read[3:]) if own else read


def _names(names: list[Any]) -> list[str]:
    return [] if names == list(range(len(names))) else [str(name) for name in names]


class _OwnLabels:
    """Steps that are labels or sets of labels. Beside variables, only text is a label."""

    def __init__(self, numbers_too: bool) -> None:
        self._numbers_too = numbers_too
        self._of_text: dict[str, int] = {}
        self.sets: dict[frozenset[str], int] = {}
        self.codes = array("q")

    def add(self, steps: list[Any], name: object) -> None:
        for position, step in enumerate(steps):
            if type(step) is not str or (code := self._of_text.get(step)) is None:
                if (labels := self._labels(step)) is None and self._numbers_too:
                    raise InputError(
                        f"step {position} of episode {name!r} is {_inputs.kind_of(step)}, not a label or a "
                        "set of labels; pass labels= or variables= to say what counts in it"
                    )
                code = self.sets.setdefault(frozenset(labels or ()), len(self.sets))
                if type(step) is str:
                    self._of_text[step] = code
            self.codes.append(code)

    def _labels(self, step: Any) -> Iterable[str] | None:
        if isinstance(step, str):
            return [str.__str__(step)] if step else []  # Of an Enum of texts, the value.
        if _inputs.is_missing(step):
            return []
        if _inputs.is_integer(step) and self._numbers_too:
            return [str(step)]
        if isinstance(step, Mapping):
            flags = all(isinstance(key, str) and _inputs.is_bool(value) for key, value in step.items())
            return [key for key, holds in step.items() if holds] if flags else None
        if isinstance(step, set | frozenset | list | tuple | np.ndarray) and _inputs.is_collection(step):
            return (
                [str.__str__(label) for label in step]
                if all(isinstance(label, str) for label in step)
                else None
            )
        return [step.name] if hasattr(step, "_name_") else None  # A member of an Enum.


def minari_episodes(dataset: Any, labels: Labels | None, variables: Variables | None) -> Episodes:
    recorder = Recorder(labels, variables)
    if recorder.is_empty:
        raise InputError("give labels= or variables=, as a log keeps nothing else of an observation")
    episodes = dataset.iterate_episodes() if hasattr(dataset, "iterate_episodes") else dataset
    names, lengths = [], []
    for episode in episodes if _inputs.is_collection(episodes) else [episodes]:
        if not all(hasattr(episode, part) for part in ("id", "observations", "actions", "rewards")):
            raise InputError(
                f"expected minari.load_dataset(...) or a list of its episodes, "
                f"but found {_inputs.kind_of(episode)}"
            )
        name = _inputs.hashable(episode.id)
        steps = unstack(episode.observations, name)
        if len(steps) != len(episode.rewards) + 1:
            raise InputError(
                f"episode {name!r} has {len(steps)} observations for {len(episode.rewards)} rewards, "
                "where Minari keeps one more"
            )
        actions = unstack(episode.actions, name) if recorder.needs_moves else []
        moves = [None, *zip(steps, actions, steps[1:], episode.rewards, strict=False)]
        recorder.add(steps, moves, lambda step, name=name: (name, step))  # type: ignore[misc]
        names.append(name)
        lengths.append(len(steps))
    if not names:
        raise InputError("there are no episodes")
    return native_episodes(recorder.steps(lengths), _names(names))

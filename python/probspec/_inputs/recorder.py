"""Keeps the labels and variables of steps, and nothing else of them."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs import Labels
from probspec._inputs.steps import failure, is_about_moves, step_test

if TYPE_CHECKING:
    from probspec._core import Episodes

Variables: TypeAlias = Mapping[str, Callable[..., Any]]
# The observation, the action, the next observation and the reward; None before an episode's first step.
Move: TypeAlias = tuple[Any, Any, Any, Any] | None


class Steps(NamedTuple):
    """Episodes end to end, with a value for each step in each label and variable."""

    lengths: NDArray[np.int64]
    labels: dict[str, NDArray[np.bool_]]
    variables: dict[str, NDArray[np.float64]]


class _Series(NamedTuple):
    name: str
    is_label: bool
    function: Callable[..., Any]
    about_moves: bool
    values: array[Any]


class Recorder:
    """Judges steps as they come. A label about moves is false, and such a variable empty, at a first step."""

    def __init__(self, labels: Labels | None, variables: Variables | None, whose: str = "") -> None:
        self._whose = whose
        self._series = [
            _series(name, True, step_test(name, where, _inputs.refuse))
            for name, where in _inputs.label_items(labels)
        ]
        if variables is not None and not (
            isinstance(variables, Mapping)
            and all(isinstance(n, str) and callable(f) for n, f in variables.items())
        ):
            raise InputError(
                'variables must map names to functions of the step, such as {"x": lambda s: s[0]}'
            )
        for name, function in (variables or {}).items():
            if labels and name in labels:
                raise InputError(f'"{name}" names both a label and a variable')
            self._series.append(_series(name, False, function))
        self.count = 0
        self.is_empty = not self._series
        self.needs_moves = any(series.about_moves for series in self._series)

    def add(
        self, steps: Sequence[Any], moves: Sequence[Move], place: Callable[[int], tuple[object, int]]
    ) -> None:
        """`moves` led to the steps. `place` gives the episode and position of one of them, for errors."""
        for name, is_label, function, about_moves, values in self._series:
            # Where a function raises, what it gave before tells the step. In `map`, a StopIteration from
            # it would pass for the end of the steps.
            judged: list[Any] = []
            try:
                if about_moves:
                    for move in moves:
                        judged.append(function(*move) if move else None)
                else:
                    for step in steps:
                        judged.append(function(step))
            except Exception as error:
                raise self._failure(name, is_label, place(len(judged)), error) from error
            try:
                if is_label:
                    values.frombytes(bytes(map(bool, judged)))
                else:
                    values.fromlist(judged)
            except Exception:  # Nothing was added. Convert them one by one, to find the step.
                try:
                    values.extend(map(bool if is_label else _number, judged))
                except Exception as error:
                    raise self._failure(name, is_label, place(len(values) - self.count), error) from error
        self.count += len(steps)

    def _failure(self, name: str, is_label: bool, place: tuple[object, int], error: Exception) -> InputError:
        return failure(_called(name, is_label) + self._whose, *place, error)

    def steps(self, lengths: Any, order: Any = slice(None)) -> Steps:
        """What was recorded, in the given order."""
        labels = {s.name: np.array(s.values, dtype=bool)[order] for s in self._series if s.is_label}
        variables = {s.name: np.array(s.values, dtype=float)[order] for s in self._series if not s.is_label}
        return Steps(_inputs.integers(lengths), labels, variables)


def _called(name: str, is_label: bool) -> str:
    return f'{"label" if is_label else "variable"} "{name}"'


def _series(name: str, is_label: bool, function: Callable[..., Any]) -> _Series:
    about_moves = is_about_moves(_called(name, is_label), function)
    return _Series(name, is_label, function, about_moves, array("b" if is_label else "d"))


def _number(value: Any) -> Any:
    if value is None:
        return np.nan
    return value.item() if type(value) is np.ndarray else value


def joined_steps(parts: Sequence[Steps]) -> Steps:
    """A part may lack the labels and variables of an agent that never appeared in it."""

    def join(columns: list[dict[str, Any]], absent: Any) -> dict[str, Any]:
        blanks = [np.full(part.lengths.sum(), absent) for part in parts]
        names = sorted({name for own in columns for name in own})
        return {
            n: np.concatenate([own.get(n, b) for own, b in zip(columns, blanks, strict=True)]) for n in names
        }

    labels, variables = [part.labels for part in parts], [part.variables for part in parts]
    return Steps(
        np.concatenate([part.lengths for part in parts]), join(labels, False), join(variables, np.nan)
    )


def native_episodes(steps: Steps, names: list[str]) -> Episodes:
    """Numbers the distinct sets of labels, by refining the numbering with 24 labels at a time."""
    codes = np.zeros(int(steps.lengths.sum()), dtype=np.int64)
    examples, columns = np.zeros(1, dtype=np.int64), list(steps.labels.values())
    for first in range(0, len(columns), 24):
        for column in columns[first : first + 24]:
            codes = codes << 1 | column
        _, examples, codes = np.unique(codes, return_index=True, return_inverse=True)
    sets = [[name for name, column in steps.labels.items() if column[step]] for step in examples]
    starts = _inputs.integers(np.concatenate([[0], np.cumsum(steps.lengths)]))
    return starts, _inputs.integers(codes), sets, list(steps.labels), list(steps.variables.items()), names

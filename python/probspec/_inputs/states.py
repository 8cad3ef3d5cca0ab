"""The labels and the start of a chain or an MDP whose states are listed."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import integers, is_bool, is_integer
from probspec._inputs.names import Names
from probspec._inputs.steps import mask_doubt, true_keys

if TYPE_CHECKING:
    from probspec._core import States

_BUILT_IN = ("init", "deadlock")


def state_data(states: Names, labels: Any, initial: Any, normalize: bool = False) -> States:
    members = [(name, label_members(name, where, states)) for name, where in state_labels(labels)]
    return members, initial_distribution(initial, states), states.texts, normalize


def name_labels(states: Names) -> list[tuple[str, NDArray[np.int64]]]:
    """Each state's name as a label."""
    if taken := [name for name in states.texts if name in _BUILT_IN]:
        warn(f'the label "{taken[0]}" is built in, so the state of that name gets no label of its own')
    return [
        (name, integers([state])) for state, name in enumerate(states.texts) if name and name not in taken
    ]


def state_labels(labels: Any) -> list[tuple[str, Any]]:
    """A DataFrame has a row for each state and a column for each label."""
    if _inputs.is_from(labels, "pandas", "DataFrame"):
        if not labels.isin([0, 1]).all(axis=None):
            raise InputError(
                "labels as a DataFrame need a Boolean column for each label; see pandas.get_dummies"
            )
        labels = dict(labels.astype(bool).items())
    elif _inputs.is_frame(labels):
        labels = dict(_inputs.frame_columns(labels))
    return _inputs.label_items(labels)


def label_members(name: str, where: Any, states: Names) -> NDArray[np.int64]:
    """From states by number or name, a Boolean mask, or a function of the state."""
    what = f'label "{name}"'
    if callable(where):
        return integers(np.flatnonzero(_judged(what, where, states)))
    if _inputs.is_frame(where) or _inputs.is_sparse(where) or where is None:
        raise _not_a_label(what, _inputs.kind_of(where))
    if (
        _inputs.is_series(where)
        and len(where)
        and (all(map(is_bool, where)) or _flags_by_name(where, states))
    ):
        return integers(np.array(_rows_of(where, states, what))[where.to_numpy(dtype=bool)])
    if isinstance(where, Mapping):
        where = set(true_keys(name, where, warn))
    if isinstance(where, tuple) and len(where) == 1 and isinstance(where[0], np.ndarray):
        where = where[0]  # As np.nonzero gives it.
    elif isinstance(where, tuple) and states.named and states.by_name(where) is not None:
        where = [where]
    if isinstance(where, np.ndarray) and where.ndim > 1:
        if where.size == len(where):  # A column, as np.argwhere gives it.
            where = np.asarray(where).ravel()
        elif where.dtype == bool:
            raise InputError(f"the mask of {what} has shape {where.shape}; for a grid pass mask.ravel()")
    listed: Any = where if isinstance(where, np.ndarray) and where.ndim else None
    if listed is None:
        listed = list(where) if _inputs.is_collection(where) else [where]
    array = _plain_array(listed)
    if array is not None and array.dtype.kind == "b":
        if len(array) != states.count:
            raise InputError(f"the mask of {what} has {len(array)} entries for {states.count} states")
        return integers(np.flatnonzero(array))
    if array is not None and not isinstance(where, set | frozenset | range) and _is_like_mask(array, states):
        if array.dtype.kind == "f":
            raise InputError(
                f"{what} has only 0.0 and 1.0; if it is a mask, make it Boolean with .astype(bool)"
            )
        warn(mask_doubt(name))
    is_numbered = array is not None and array.dtype.kind != "f" and not states.has_numerals
    if array is not None and is_numbered and ((array >= 0) & (array < states.count)).all():
        return integers(array)
    for key in listed:
        if (
            states.find(key) is None
            and not is_integer(key)
            and not (states.named and isinstance(key, str | tuple))
        ):
            raise _not_a_label(
                what, f"{key!r}" + ("; states have names only with state_names=" * isinstance(key, str))
            )
    return integers([states.require(key, what) for key in listed])


def _not_a_label(what: str, found: str) -> InputError:
    return InputError(
        f"{what} must be a list of states, a Boolean mask or a function of the state, not {found}"
    )


def _plain_array(listed: Any) -> NDArray[Any] | None:
    """The list as an array, if it is flat and holds only numbers or only Booleans."""
    try:
        array = np.asarray(listed.tolist() if getattr(listed, "dtype", None) == "O" else listed)
    except ValueError:
        return None
    return array if array.ndim == 1 and array.size and array.dtype.kind in "biuf" else None


def _is_like_mask(array: NDArray[Any], states: Names) -> bool:
    return len(array) == states.count > 1 and bool(np.isin(array, (0, 1)).all())


def _flags_by_name(series: Any, states: Names) -> bool:
    """Whether it gives 0 or 1 for each state's name, so that its values cannot be meant as states."""
    is_by_name = states.named and not states.has_numerals and set(map(str, series.index)) == set(states.texts)
    return is_by_name and bool(series.isin([0, 1]).all())


def _rows_of(series: Any, states: Names, what: str) -> list[int]:
    keys = _inputs.frame_index(series)
    if keys is None and len(series) != states.count:
        raise InputError(f"{what} has {len(series)} entries for {states.count} states")
    by_position = keys is None and not (
        states.numbers_are_names and set(states.keys) == {*range(states.count)}
    )
    return list(range(states.count)) if by_position else states.align(series.index.tolist(), what)


def _judged(what: str, function: Callable[..., object], states: Names) -> list[bool]:
    """A function gets the state's number, or its name if it fails on numbers or tells none apart."""
    if _inputs.accepts(function, 1) is False:
        raise InputError(f"{what} must be a function of one argument, the state")

    def judge(keys: Any) -> list[bool]:
        verdicts = [function(key) for key in keys]
        for key, verdict in zip(keys, verdicts, strict=True):
            if isinstance(verdict, np.ndarray) and verdict.size != 1:
                raise InputError(f"{what} gives an array in state {key}, not True or False")
        return list(map(bool, verdicts))

    if states.numbers_are_names or not states.named:
        return judge(states.keys if states.numbers_are_names else range(states.count))
    try:
        by_number = judge(range(states.count))
    except (TypeError, AttributeError, KeyError):
        return judge(states.keys)
    if len(set(by_number)) > 1:
        return by_number
    try:
        by_name = judge(states.keys)
    except Exception:  # It is a function of numbers after all.
        return by_number
    return by_name if len(set(by_name)) > 1 else by_number


def initial_distribution(initial: Any, states: Names) -> NDArray[np.float64]:
    """From a state, or probabilities as a list, a dict or a Series. None is the first state."""
    start = np.zeros(states.count)
    if _inputs.is_series(initial):
        start[_rows_of(initial, states, "initial")] = _inputs.numbers(initial, "initial")
    elif isinstance(initial, Mapping):
        start[states.align(list(initial), "initial")] = _inputs.numbers(list(initial.values()), "initial")
    elif initial is None:
        start[0] = 1
    elif isinstance(initial, str) or (isinstance(initial, tuple) and states.by_name(initial) is not None):
        start[states.require(initial, "initial")] = 1
    elif not _inputs.is_collection(initial) and (state := states.find(initial)) is not None:
        start[state] = 1
    else:
        given = None
        with contextlib.suppress(InputError):
            given = _inputs.numbers(initial, "initial")
        if given is None or given.shape != start.shape:
            one = f"a state ({states})" if states.named else f"a state from 0 to {states.count - 1}"
            raise InputError(f"initial must be {one}, or a probability for each state as a list or a dict")
        return np.ascontiguousarray(given)
    return start

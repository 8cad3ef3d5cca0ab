"""Policies that are data: arrays, dicts, Series and DataFrames."""

from __future__ import annotations

import ast
import contextlib
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs.names import Names, text
from probspec._policy.choices import DUST, ROW_TOLERANCE, not_a_distribution

_OTHER_HEADINGS = {
    "state": ("s", "state_id", "obs", "observation"),
    "probability": ("p", "prob"),
}


class View(NamedTuple):
    """How a policy knows the states: by the `states`' numbers and names, or by the values of `variables`."""

    states: Names | None
    variables: tuple[str, ...] = ()

    def key(self, given: Any) -> Any:
        """One spelling for each state; None if a key names no state."""
        if self.states is not None and (number := self.states.find(given)) is not None:
            return number
        if sorted(getattr(given, "_fields", ())) == sorted(self.variables) != []:
            given = tuple(getattr(given, variable) for variable in self.variables)
        given = _parsed(given)
        if isinstance(given, dict) and sorted(given) == sorted(self.variables):
            given = tuple(given[variable] for variable in self.variables)
        given = _inputs.hashable(given)
        parts = given if isinstance(given, tuple) else (given,)
        if self.variables and (len(parts) != len(self.variables) or any(isinstance(p, str) for p in parts)):
            return None
        given = parts[0] if len(parts) == 1 else parts
        return given if self.states is None else self.states.find(given)

    def __str__(self) -> str:
        if self.variables:
            return f"a state is a tuple of the values of {', '.join(self.variables)}"
        return str(self.states or "a state is an observation")


def _parsed(key: Any) -> Any:
    """JSON has only text for keys, so a number or a tuple comes back as its spelling."""
    for parse in (json.loads, ast.literal_eval) if isinstance(key, str) else ():
        with contextlib.suppress(ValueError, SyntaxError, TypeError):
            return parse(key)
    return key


class Keyed:
    """A dict of choices by state, or by state and memory. The user's dict is left as it is."""

    def __init__(self, source: Mapping[Any, Any], view: View, with_memory: bool = False) -> None:
        self._source, self._view, self._with_memory = source, view, with_memory
        self._entries: dict[Any, Any] = {}
        unknown, spellings = [], dict[Any, Any]()
        for given, choice in source.items():
            if (key := self._key(given)) is None:
                unknown.append(given)
            elif text(first := spellings.setdefault(key, given)) != text(given):
                raise InputError(f"the policy's keys {first!r} and {given!r} name the same state")
            elif first is given or not isinstance(given, str):
                self._entries[key] = choice
        form = f"keys are (state, memory), and {view}" if with_memory else str(view)
        if unknown and not self._entries:
            raise InputError(f"the policy has keys such as {unknown[0]!r}, but {form}")
        if unknown:
            warn(
                f"{len(unknown)} of the policy's keys name no state and are ignored, "
                f"such as {unknown[0]!r}; {form}"
            )

    def _key(self, given: Any) -> Any:
        if not self._with_memory:
            return self._view.key(given)
        pair = _parsed(given)
        if not isinstance(pair, tuple | list) or len(pair) != 2 or (state := self._view.key(pair[0])) is None:
            return None
        return state, pair[1]

    def get(self, key: Any, with_default: bool = True) -> Any:
        if key in self._entries:
            return self._entries[key]
        if not with_default or not hasattr(self._source, "__missing__"):
            return None
        if isinstance(self._source, defaultdict):
            return self._source.default_factory() if self._source.default_factory else None
        return self._source[key]


def as_table(policy: Any, view: View, actions: Names) -> Mapping[Any, Any] | NDArray[np.float64]:
    """A dict by state; or an array by position, of actions or of their probabilities."""
    policy = policy.toarray() if _inputs.is_sparse(policy) else policy
    if isinstance(policy, Mapping):
        return policy
    if _inputs.is_series(policy):
        return _of_series(policy, view)
    if _inputs.is_frame(policy):
        return _of_columns(_inputs.frame_columns(policy), policy, view, actions)
    if fields := getattr(getattr(policy, "dtype", None), "names", None):
        return _of_columns([(field, policy[field]) for field in fields], None, view, actions)
    if isinstance(policy, np.ma.MaskedArray):
        policy = np.ma.filled(policy.astype(float), np.nan if policy.ndim == 1 else 0)
    if isinstance(policy, set | frozenset) or not (_inputs.is_collection(policy) or hasattr(policy, "ndim")):
        raise InputError(
            f"the policy is {_inputs.kind_of(policy)}; expected a function of the state, an object with "
            "predict, or a table of actions or their probabilities by state"
        )
    listed = policy if hasattr(policy, "ndim") else list(policy)
    with contextlib.suppress(ValueError):
        if (array := np.asarray(listed)).dtype.kind in "biuf" and not actions.numbers_are_names:
            return array.astype(np.float64)
    if view.states is None:
        raise InputError(f"the policy is a list, but {view}; give a function or a dict")
    if (count := len(listed) if getattr(listed, "ndim", 1) else 0) != view.states.count:
        raise InputError(f"the policy has {count} entries for {view.states.count} states")
    return dict(zip(_own_keys(view.states, range(count)), listed, strict=True))


def _own_keys(states: Names, numbers: Sequence[int]) -> list[Any]:
    return [states.texts[number] for number in numbers] if states.has_numerals else list(numbers)


def _state_keys(keys: list[Any], names: Sequence[Any], view: View) -> list[Any]:
    """For an index whose levels have these names."""
    if view.states is not None:
        keys = list(map(_inputs.hashable, keys))
        distinct = list(dict.fromkeys(keys))
        numbers = _own_keys(view.states, view.states.align(distinct, "the policy"))
        return list(map(dict(zip(distinct, numbers, strict=True)).__getitem__, keys))
    if len(names) > 1 and sorted(map(str, names)) == sorted(view.variables):
        order = [list(names).index(variable) for variable in view.variables]
        return [tuple(key[level] for level in order) for key in keys]
    return keys


def _by_state(keys: list[Any], values: Any) -> dict[Any, Any]:
    table: dict[Any, Any] = {}
    for key, value in zip(keys, values, strict=True):
        if key in table:
            raise InputError(f"the policy has several rows for state {key!r}")
        table[key] = value
    return table


def _of_series(policy: Any, view: View) -> Mapping[Any, Any]:
    if policy.index.nlevels > 1 and policy.index.names[-1] == "action":
        frame = policy.rename("probability").reset_index("action")
        return _of_columns(_inputs.frame_columns(frame), frame, view, Names("action", 0))
    return _by_state(_state_keys(policy.index.tolist(), policy.index.names, view), policy.tolist())


def _of_columns(
    listed: list[tuple[Any, NDArray[Any]]], frame: Any, view: View, actions: Names
) -> Mapping[Any, Any]:
    """The state is in the index, or in its own columns; the rest is `action`, or a column for each action."""
    columns = {text(heading): cells for heading, cells in listed}
    if len(columns) < len(listed) or not listed:
        raise InputError("the policy's columns must have distinct names")
    columns = {
        h.lower() if h.lower() in ("state", "action", "probability") else h: c for h, c in columns.items()
    }
    unnamed = columns.pop("Unnamed: 0", None)  # The index, after a trip through CSV.
    own = view.variables or ("state",)
    if "action" in columns:
        for usual, others in _OTHER_HEADINGS.items():
            found = [heading for heading in columns if heading.lower() in others and heading not in own]
            if len(found) == 1 and usual not in columns and usual in (*own, "probability"):
                columns[usual] = columns.pop(found[0])
    if all(variable in columns for variable in own):
        parts = [columns.pop(variable).tolist() for variable in own]
        keys = _state_keys(list(zip(*parts, strict=True)) if len(own) > 1 else parts[0], own, view)
    elif unnamed is not None:
        keys = _state_keys(unnamed.tolist(), (), view)
    else:
        has_index = _inputs.is_from(frame, "pandas", "DataFrame")
        index = frame.index.tolist() if has_index else list(range(len(listed[0][1])))
        if "action" in columns and not (has_index and any(frame.index.names)):
            _refuse_other_states(columns, index, view)
        keys = _state_keys(index, frame.index.names if has_index else (), view)
    if "action" in columns and "probability" in columns:
        table: dict[Any, dict[Any, Any]] = defaultdict(lambda: defaultdict(float))
        shares = _inputs.numbers(columns["probability"], "the policy's probability")
        for key, action, share in zip(keys, columns["action"].tolist(), shares, strict=True):
            table[key][action] += share
        return dict(table)
    if "action" in columns or (
        len(columns) == 1 and (columns.keys() == {"0"} or actions.by_name(*columns) is None)
    ):
        return _by_state(keys, columns.get("action", next(iter(columns.values()))).tolist())
    rows = np.zeros((len(keys), actions.count))
    for action, (heading, cells) in zip(
        actions.align(list(columns), "the policy"), columns.items(), strict=True
    ):
        present = cells if cells.dtype != object else [0 if _inputs.is_missing(c) else c for c in cells]
        rows[:, action] = _inputs.numbers(present, f"column {heading!r} of the policy")
    rows[np.isnan(rows)] = 0
    return _by_state(keys, rows)


def _refuse_other_states(columns: Mapping[str, NDArray[Any]], index: list[Any], view: View) -> None:
    """The rows are about to be taken by their numbers, which is wrong if some column holds the states."""
    others = [heading for heading in columns if heading not in ("action", "probability")]
    if not all(map(_inputs.is_integer, index)):
        return
    if view.states is None and len(others) > 1:
        raise InputError(f"the policy's index names no states, as {view}; call set_index({others})")
    for heading in others if view.states is not None else ():
        states = [view.key(cell) for cell in columns[heading].tolist()]
        if None not in states and len(set(states)) == len(states) and states != list(map(view.key, index)):
            raise InputError(
                f'column {heading!r} of the policy may hold the states; name it "state", or drop it'
            )


def checked_array(
    table: NDArray[np.float64], count: int, actions: int, normalize: bool
) -> NDArray[np.float64]:
    """Actions by state, or probabilities by state and action. A row of zeros leaves its state out."""
    if table.shape == (count, 1) and actions > 1:
        table = table[:, 0]
    if table.shape == (count,):
        return table
    if table.shape != (count, actions):
        hint = "; transpose it" if table.shape == (actions, count) else ""
        hint = "; for a grid of actions pass policy.ravel()" if table.size == count else hint
        raise InputError(
            f"the policy has shape {table.shape}; expected ({count},) for actions or ({count}, {actions}) "
            f"for their probabilities{hint}"
        )
    blank = np.isnan(table).all(axis=1) | (table == -1).all(axis=1)
    table = np.where(blank[:, None] | ((table < 0) & (table >= -DUST)), 0, table)
    sums = table.sum(axis=1)
    proper = (
        (table >= 0).all(axis=1)
        & np.isfinite(sums)
        & (normalize | (abs(sums - 1) <= ROW_TOLERANCE) | (sums == 0))
    )
    if (wrong := np.flatnonzero(~proper)).size:
        row = table[wrong[0]]
        raise InputError(f"row {wrong[0]} of the policy is {row}, {not_a_distribution(row)}")
    return table / np.where(sums, sums, 1)[:, None] if normalize else table

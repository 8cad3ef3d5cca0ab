"""Reads a model of stormpy, without importing it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn

if TYPE_CHECKING:
    from probspec._core import Rows, States


def read(model: Any) -> tuple[Rows, States]:
    _require_plain_dtmc(model)
    count, matrix = model.nr_states, model.transition_matrix
    labels = {name: list(model.labeling.get_states(name)) for name in sorted(model.labeling.get_labels())}
    labels.pop("init", None)
    # Storm gives a state without moves a loop and this label. Without the loop it is a deadlock here too.
    marked = labels.pop("deadlock", [])
    deadlocks = {state for state in marked if all(entry.column == state for entry in matrix.get_row(state))}
    if len(deadlocks) < len(marked):
        warn(
            f'{len(marked) - len(deadlocks)} of the states labelled "deadlock" have moves, which are kept; '
            'here "deadlock" holds only where there is no move, so give these a label of another name'
        )
    entries = [
        (state, entry.column, float(entry.value() if callable(entry.value) else entry.value))
        for state in range(count)
        if state not in deadlocks
        for entry in matrix.get_row(state)
    ]
    starts = list(model.initial_states)
    initial = np.bincount(starts, minlength=count) / max(len(starts), 1)
    rows = _inputs.sorted_entries(count, *np.reshape(entries, (-1, 3)).T)
    return rows, ([(name, _inputs.integers(where)) for name, where in labels.items()], initial, [], False)


def _require_plain_dtmc(model: Any) -> None:
    if not hasattr(model, "transition_matrix") or not getattr(model, "is_sparse_model", False):
        raise InputError(f"expected a sparse model from stormpy.build_model, not {type(model).__name__}")
    if model.model_type.name != "DTMC":
        raise InputError(f"the model's type is {model.model_type.name}, but a chain is a DTMC")
    if model.supports_parameters or getattr(model, "supports_uncertainty", False):
        raise InputError("the model has parameters or intervals; give each probability a value first")

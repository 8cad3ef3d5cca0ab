"""Reads a model of stormpy, without importing it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError

if TYPE_CHECKING:
    from probspec._core import Rows, States


def read(model: Any) -> tuple[Rows, States]:
    _require_plain_dtmc(model)
    count, matrix = model.nr_states, model.transition_matrix
    labels = {name: list(model.labeling.get_states(name)) for name in sorted(model.labeling.get_labels())}
    labels.pop("init", None)
    # Storm has given these a loop. Without it they are deadlocks here too.
    deadlocks = set(labels.pop("deadlock", []))
    entries = [
        (state, entry.column, float(entry.value() if callable(entry.value) else entry.value))
        for state in range(count)
        if state not in deadlocks
        for entry in matrix.get_row(state)
    ]
    starts = list(model.initial_states)
    initial = np.bincount(starts, minlength=count) / max(len(starts), 1)
    rows = _inputs.sorted_entries(count, *np.reshape(entries, (-1, 3)).T)
    return rows, _inputs.state_data(count, labels, initial, None)


def _require_plain_dtmc(model: Any) -> None:
    if not hasattr(model, "transition_matrix") or not getattr(model, "is_sparse_model", False):
        raise InputError(f"expected a sparse model from stormpy.build_model, not {type(model).__name__}")
    if model.model_type.name != "DTMC":
        raise InputError(f"the model's type is {model.model_type.name}, but a chain is a DTMC")
    if model.supports_parameters or getattr(model, "supports_uncertainty", False):
        raise InputError("the model has parameters or intervals; give each probability a value first")

"""What a policy gives for one state: an action, or probabilities of actions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs.names import Names

Choices: TypeAlias = list[tuple[int, float]]

ROW_TOLERANCE = 1e-5  # As for the rows of a model.
DUST = 1e-9  # How far below 0 rounding may leave a probability.


class NoSuchAction(InputError):
    """It may be a placeholder."""


def without_state(choice: Any) -> Any:
    """The action in the pair that `predict` returns, whose second part is None or a recurrent state."""
    if type(choice) is tuple and len(choice) == 2 and (choice[1] is None or _is_recurrent_pair(*choice)):
        return choice[0]
    return choice


def _is_recurrent_pair(action: Any, state: Any) -> bool:
    return isinstance(action, np.ndarray) and isinstance(state, tuple)


def is_blank(choice: Any) -> bool:
    """Whether it says that no action is given: None, NaN, a negative number, "" or "-"."""
    if isinstance(choice, str):
        return choice.strip() in ("", "-")
    choice = without_state(choice)
    if _inputs.is_missing(choice):
        return True
    try:
        return not isinstance(choice, Mapping) and not (_inputs.numbers(choice, "") > -1).any()
    except InputError:
        return False


def parse_choice(choice: Any, actions: Names, normalize: bool = False) -> Choices:
    """The actions by number, with their probabilities. Errors continue a sentence such as "in state 3"."""
    if type(choice) is int and 0 <= choice < actions.count and not actions.has_numerals:
        return [(choice, 1)]
    if (choice := without_state(choice)) is None:
        return []
    if isinstance(choice, Mapping):
        given = [(action_number(action, actions), p) for action, p in choice.items() if np.ndim(p) or p]
        return _distribution([a for a, _ in given], _shares([p for _, p in given]), normalize)
    if _inputs.is_series(choice) and _inputs.frame_index(choice) is not None:
        return _distribution(actions.align(choice.index.tolist(), "the policy"), _shares(choice), normalize)
    if not _inputs.is_collection(choice):
        return [(action_number(choice, actions), 1)]
    if isinstance(choice, tuple | list) and actions.named and (joint := actions.by_name(choice)) is not None:
        return [(joint, 1)]
    if isinstance(choice, tuple | list) and len(choice) == 1 and isinstance(choice[0], str):
        return [(action_number(choice[0], actions), 1)]
    shares = _shares(choice)
    if shares.size == 1 and actions.count > 1:
        return [(action_number(shares.item(), actions), 1)]
    if shares.size != actions.count or max(shares.shape) != actions.count:
        raise InputError(f"the policy gives shape {shares.shape} for {actions.count} actions")
    if is_blank(shares):
        raise NoSuchAction(f"the policy gives {shares.ravel()}, which is no distribution")
    return _distribution(list(range(actions.count)), shares.ravel(), normalize)


def _shares(values: Any) -> Any:
    return _inputs.numbers(values, "what the policy gives")


def action_number(action: Any, actions: Names) -> int:
    if hasattr(action, "item") and not isinstance(action, str):
        action = action.item()
    if actions.numbers_clash and isinstance(action, int | float):
        if action not in range(actions.count):
            raise NoSuchAction(
                f"the policy takes {action:g}, but a number is a position from 0 to {actions.count - 1}; "
                f'{actions}, and to go by these names give each as text, such as "{actions.name(0)}"'
            )
        action = int(action)
    if (number := actions.find(action)) is None:
        shown = f"{action:g}" if isinstance(action, float) else repr(action)
        raise NoSuchAction(f"the policy takes {shown}, but {actions}")
    return number


def _distribution(numbers: list[int], shares: Any, normalize: bool) -> Choices:
    if shares.ndim != 1:
        raise InputError("the policy gives a dict whose values are not probabilities")
    values: list[float] = shares.tolist()
    if not any(values):
        return []
    total = sum(values)
    if not (min(values) >= -DUST and 0 < total < np.inf and (normalize or abs(total - 1) <= ROW_TOLERANCE)):
        raise InputError(f"the policy gives {shares}, {not_a_distribution(shares)}")
    return [(a, p / total if normalize else p) for a, p in zip(numbers, values, strict=True) if p > 0]


def not_a_distribution(shares: Any) -> str:
    remedy = "for Q-values pass their argmax"
    if (shares >= -DUST).all() and np.isfinite(shares).all():
        remedy = f"for rounded probabilities or counts pass normalize=True, and {remedy}"
        return f"which sums to {shares.sum():.6g}, not 1; {remedy}"
    return f"which is not a distribution; {remedy}"

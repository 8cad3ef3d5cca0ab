"""What Python keeps of an MDP whose moves are listed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._inputs.names import Names
from probspec._policy.agent import NamedState, Situation

if TYPE_CHECKING:
    from probspec._core import Rows, States


class Listed(NamedTuple):
    rows: Rows  # By native state and action.
    actions: int
    states: Names  # As a policy knows them.
    observed: NDArray[np.int64]  # Which of those it sees in each native state; -1 after an ending.

    def situate(self, values: list[int], enabled: list[int]) -> Situation | None:
        if (state := int(self.observed[values[0]])) < 0:
            return None
        seen: Any = self.states.keys[state] if self.states.numbers_are_names else state
        if self.states.named and not self.states.numbers_are_names:
            seen = NamedState(state)
            seen.name = self.states.keys[state]
        return Situation(state, seen, enabled, lambda: self.is_forced(values[0]))

    def is_forced(self, state: int) -> bool:
        """Whether all the enabled actions of a native state have the same moves."""
        starts, columns, shares = self.rows
        effects = set()
        for row in range(state * self.actions, (state + 1) * self.actions):
            span = slice(starts[row], starts[row + 1])
            effect: dict[int, float] = {}
            for target, share in zip(columns[span].tolist(), shares[span].tolist(), strict=True):
                if share > 0:
                    effect[target] = effect.get(target, 0) + share
            total = sum(effect.values())
            effects.add(frozenset((target, round(share / total, 15)) for target, share in effect.items()))
        return len(effects - {frozenset()}) <= 1

    def table_rows(self, table: NDArray[np.float64]) -> Rows:
        """A checked policy array by native state. A row is empty where the array holds no action."""
        asked = np.flatnonzero(self.observed >= 0)
        chosen = table[self.observed[asked]]
        if table.ndim == 1:
            valid = np.isin(chosen, np.arange(self.actions))
            return _inputs.sorted_entries(
                len(self.observed), asked[valid], chosen[valid], np.ones(valid.sum())
            )
        rows, columns = np.nonzero(chosen)
        return _inputs.sorted_entries(len(self.observed), asked[rows], columns, chosen[rows, columns])

    def unreachable_labels(self, data: States) -> list[str]:
        """Those that hold in no state which any policy reaches."""
        starts, columns, shares = self.rows
        reached = data[1] > 0
        missing, todo, visits = dict(data[0]), np.flatnonzero(reached).tolist(), 0
        while True:
            # Looking at the labels after 0, 1, 2, 4, ... states ends most searches early, at little cost.
            if not todo or visits & (visits - 1) == 0:
                missing = {name: where for name, where in missing.items() if not reached[where].any()}
                if not todo or not any(map(len, missing.values())):
                    return list(missing)
            state, visits = todo.pop(), visits + 1
            span = slice(starts[state * self.actions], starts[(state + 1) * self.actions])
            targets = columns[span][shares[span] > 0]
            fresh = targets[~reached[targets]]
            reached[fresh] = True
            todo += set(fresh.tolist())

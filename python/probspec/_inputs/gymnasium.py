"""Reads the transition table of a Gymnasium environment.

Labels belong to states, and an ending must absorb, yet the table tells both by move. So a state of the MDP
is an observation together with how it was entered: by a terminating move or not, and under which labels.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs import Labels
from probspec._inputs.names import Names
from probspec._inputs.states import initial_distribution, label_members, state_labels
from probspec._inputs.steps import is_about_moves

if TYPE_CHECKING:
    from probspec._core import Rows, States

_HARMLESS_WRAPPERS = {
    "HumanRendering",
    "OrderEnforcing",
    "PassiveEnvChecker",
    "RecordEpisodeStatistics",
    "RecordVideo",
    "RenderCollection",
    "TimeLimit",
}
_REMEDY = "call rollout(env, policy) instead, or estimate a chain with Chain.from_episodes"
_TRIAL_STEPS = 1000


class _State(NamedTuple):
    observation: int
    ended: bool = False
    move_labels: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.observation} (ended)" if self.ended else str(self.observation)


class Table(NamedTuple):
    rows: Rows
    states: States
    actions: int
    observations: int
    observed: NDArray[np.int64]  # What a policy sees in each state; -1 once the episode has ended.


def read(env: Any, labels: Labels | None, initial: Any) -> Table:
    base = _tabular_base(env)
    count, actions = int(base.observation_space.n), int(base.action_space.n)
    if initial is None:
        initial = getattr(base, "initial_state_distrib", None)
    if initial is None:
        raise InputError("the environment has no initial_state_distrib; pass initial=")
    names = Names("state", count)
    start = initial_distribution(initial, names)
    given = dict(state_labels(labels))
    of_moves = {name: where for name, where in given.items() if is_about_moves(f'label "{name}"', where)}
    states, rows = _explore(base.P, count, actions, of_moves)
    _try_out(base, actions)

    observations = np.array([state.observation for state in states], dtype=np.int64)
    masks = {
        name: [name in state.move_labels for state in states]
        if name in of_moves
        else np.isin(observations, label_members(name, where, names))
        for name, where in given.items()
    }
    start = np.pad(start, (0, len(states) - count))
    members = [(name, _inputs.integers(np.flatnonzero(mask))) for name, mask in masks.items()]
    data = members, start, [str(state) for state in states], False
    return Table(rows, data, actions, count, np.where([state.ended for state in states], -1, observations))


def _tabular_base(env: Any) -> Any:
    if not hasattr(env, "unwrapped"):
        raise InputError(f"expected an environment from gymnasium.make, not {_inputs.kind_of(env)}")
    base = env.unwrapped
    if hasattr(base, "num_envs") or hasattr(base, "possible_agents"):
        raise InputError(f"{type(base).__name__} is not a single Gymnasium environment; {_REMEDY}")
    spaces = base.observation_space, base.action_space
    if not hasattr(base, "P") or not all(type(s).__name__ == "Discrete" and s.start == 0 for s in spaces):
        raise InputError(f"{type(base).__name__} has no transition table at env.unwrapped.P; {_REMEDY}")
    if getattr(base, "fickle_passenger", False):
        raise InputError(f"the fickle passenger is not in the environment's transition table; {_REMEDY}")
    while env is not base:
        if type(env).__name__ not in _HARMLESS_WRAPPERS:
            raise InputError(
                f"the wrapper {type(env).__name__} may act outside the transition table; "
                f"pass env.unwrapped to do without it, or {_REMEDY}"
            )
        env = env.env
    return base


def _moves(table: Any, state: int, action: int, count: int) -> list[tuple[float, int, Any, bool]]:
    place = f"env.unwrapped.P[{state}][{action}]"
    try:
        moves = [(float(p), int(to), reward, bool(end)) for p, to, reward, end in table[state][action] if p]
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{place} is not a list of (probability, state, reward, terminated)") from None
    if not all(0 <= move[1] < count for move in moves):
        raise InputError(f"{place} leads outside the observation space")
    return moves


def _explore(
    table: Any, count: int, actions: int, labels: dict[str, Callable[..., object]]
) -> tuple[list[_State], Rows]:
    """The plain observations come first, so that the core's errors name them by their own numbers."""
    states = [_State(observation) for observation in range(count)]
    index = {state: number for number, state in enumerate(states)}
    entries: list[tuple[int, int, float]] = []
    for number, state in enumerate(states):
        if state.ended:
            entries.append((number * actions, number, 1))
            continue
        for action in range(actions):
            for probability, to, reward, ends in _moves(table, state.observation, action, count):
                held = (
                    name for name, holds in labels.items() if holds(state.observation, action, to, reward)
                )
                target = _State(to, ends, tuple(held))
                if index.setdefault(target, len(states)) == len(states):
                    states.append(target)
                entries.append((number * actions + action, index[target], probability))
    return states, _inputs.sorted_entries(len(states) * actions, *np.reshape(entries, (-1, 3)).T)


def _try_out(base: Any, actions: int) -> None:
    """Play a copy at random, and refuse an environment that makes a move which its table lacks."""
    try:
        trial = copy.deepcopy(base, {id(base.P): base.P})
    except TypeError:  # It holds something like a window, and the user's own must not be disturbed.
        return
    trial.render_mode = None
    state, _ = trial.reset(seed=0)
    for action in np.random.default_rng(0).integers(actions, size=_TRIAL_STEPS).tolist():
        moves = _moves(base.P, state, action, base.observation_space.n)
        if not moves:
            continue
        to, _, ended, cut, _ = trial.step(action)
        if not any((to, ended) == (move[1], move[3]) for move in moves):
            raise InputError(
                f"action {action} took the environment from state {state} to {to}, "
                f"a move that is not in its transition table; {_REMEDY}"
            )
        state = trial.reset()[0] if ended or cut else to

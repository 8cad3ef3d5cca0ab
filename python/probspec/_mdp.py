"""Markov decision processes, and the chains that policies induce."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from probspec import _core, _gymnasium, _inputs, _policy
from probspec._chain import Chain
from probspec._errors import InputError
from probspec._inputs import Constants, Labels, StrPath
from probspec._job import Job

if TYPE_CHECKING:
    from probspec._core import Rows


class Mdp:
    """A Markov decision process with labelled states. It is immutable.

    Args:
        P: Dense, with `P[state, action, next_state]`; or sparse, with that move in row
            `state * actions + action`; or a list of one sparse square matrix for each action.
            A row of zeros means that the action is not enabled.
        labels: For each name its states, as a list, a Boolean mask or a function of the state.
        initial: A state, or a probability for each state.
        name: What messages call the MDP.
        actions: Names for the actions.
        state_names: What example runs call the states.
    """

    _native: _core.Mdp
    # The number of states as a policy knows them, and which of them it sees in each native state.
    # A PRISM model has neither: a policy sees its variables.
    _observations = 0
    _observed: NDArray[np.int64] | None = None

    def __init__(
        self,
        P: Any,
        labels: Labels | None = None,
        initial: ArrayLike = 0,
        name: str = "mdp",
        *,
        actions: Sequence[str] | None = None,
        state_names: Sequence[str] | None = None,
    ) -> None:
        rows, count, action_count = _moves(P)
        names = [str(action) for action in (range(action_count) if actions is None else actions)]
        if len(names) != action_count:
            raise InputError(f"there are {len(names)} action names for {action_count} actions")
        states = _inputs.state_data(count, labels, initial, state_names)
        self._native = Job().run(_core.make_mdp, rows, names, states, str(name))
        self._observations, self._observed = count, np.arange(count, dtype=np.int64)

    @classmethod
    def from_gymnasium(
        cls, env: Any, labels: Labels | None = None, *, initial: ArrayLike | None = None
    ) -> Mdp:
        """Read the transition table of an environment such as FrozenLake, CliffWalking or Taxi.

        After a terminating move the state and its labels stay for ever. Time limits are ignored.

        Args:
            env: It is left as it is. One without a table, or that acts outside it, is refused.
            labels: As for an `Mdp`. A function of `(state, action, next_state, reward)` labels moves,
                and holds in the state that such a move enters.
            initial: A state or a distribution, in place of the environment's own.
        """
        table = _gymnasium.read(env, labels, initial)
        name = env.spec.id if env.spec else type(env.unwrapped).__name__
        actions = [str(action) for action in range(table.actions)]
        mdp = cls.__new__(cls)
        mdp._native = Job().run(_core.make_mdp, table.rows, actions, table.states, name)
        mdp._observations, mdp._observed = table.observations, table.observed
        return mdp

    @property
    def name(self) -> str:
        """What messages call the MDP."""
        return self._native.name

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables of a PRISM model; otherwise just "state"."""
        return tuple(self._native.variables)

    @property
    def actions(self) -> tuple[str, ...]:
        """The names of the actions, in the order of their numbers."""
        return tuple(self._native.actions)

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the labels."""
        return tuple(self._native.labels)

    def induce(self, policy: Any, name: str | None = None) -> Chain:
        """The chain that arises when the policy chooses. Only the states that it reaches are built.

        Args:
            policy: An array of actions by state; an array of probabilities by state and action; a function
                or dict from the state to a choice; a `MemoryPolicy`; or the path of a policy file.
                A choice is an action's number or name, probabilities as a list or a dict, or None for the
                only action. For a PRISM model a function gets a dict of the variables, and a dict's keys
                are tuples of their values.
            name: What results call the chain.
        """
        job = Job()
        if isinstance(policy, str | os.PathLike):
            if self._observed is not None and len(self._observed) != self._observations:
                raise InputError(
                    "an MDP from Gymnasium takes no policy file; read it into an array or a dict"
                )
            native = job.run(_core.induce_file, self._native, policy)
            return Chain._wrap(native if name is None else native.renamed(str(name)))
        name = "policy" if name is None else str(name)
        if callable(policy) or isinstance(policy, Mapping | _policy.MemoryPolicy):
            # The user's code runs on the user's thread, and Ctrl-C is noticed whenever it does.
            decide = _policy.Callback(policy, self.actions, self._observe)
            native = _core.induce_callback(job.native, self._native, decide, [], name)
            if len(decide.memories) > 1:  # Only now are their names known.
                names = [str(memory) for memory in decide.memories]
                native = _core.induce_callback(job.native, self._native, decide, names, name)
            job.deliver()
            return Chain._wrap(native)
        if self._observed is None:
            raise InputError(
                "the states of a PRISM model have no numbers; give the policy as a function of "
                f"its variables ({', '.join(self.variables)}), a dict or a file"
            )
        table = _policy.table(policy, self.actions, self._observations, self._observed)
        return Chain._wrap(job.run(_core.induce_table, self._native, table, name))

    def _observe(self, values: Sequence[int]) -> dict[str, int] | int | None:
        if self._observed is None:
            return dict(zip(self._native.variables, values, strict=True))
        observation = int(self._observed[values[0]])
        return observation if observation >= 0 else None

    def __repr__(self) -> str:
        states = f"{self._observations} states" if self._observations else f"variables {list(self.variables)}"
        return f"<Mdp {self.name!r}: {states}, actions {list(self.actions)}, labels {list(self.labels)}>"


def load_mdp(
    path: StrPath, constants: Constants | None = None, labels: Mapping[str, str] | None = None
) -> Mdp:
    """Read an MDP in the PRISM language. The arguments are those of `load`."""
    mdp = Mdp.__new__(Mdp)
    mdp._native = Job().run(_core.load_mdp, path, _inputs.reading(constants, labels, None))
    return mdp


def _moves(P: Any) -> tuple[Rows, int, int]:
    """The rows by state and action, the number of states, and the number of actions."""
    if isinstance(P, Sequence) and P and all(map(_inputs.is_sparse, P)):
        return _interleave(P), P[0].shape[0], len(P)
    P = _inputs.as_matrix(P, "P")
    shape = P.shape
    if len(shape) == 3 and shape[0] == shape[2] and all(shape):
        return _inputs.sparse_rows(P.reshape((-1, shape[0]))), shape[0], shape[1]
    if _inputs.is_sparse(P) and len(shape) == 2 and all(shape) and shape[0] % shape[1] == 0:
        return _inputs.sparse_rows(P), shape[1], shape[0] // shape[1]
    raise InputError(
        f"P has shape {shape}; expected (states, actions, states), or (states * actions, states) if sparse"
    )


def _interleave(matrices: Sequence[Any]) -> Rows:
    count, actions = matrices[0].shape[0], len(matrices)
    for action, matrix in enumerate(matrices):
        if matrix.shape != (count, count):
            raise InputError(f"the matrix of action {action} has shape {matrix.shape}, not {(count, count)}")
    parts = [matrix.tocoo() for matrix in matrices]
    rows = np.concatenate([part.row.astype(np.int64) * actions + a for a, part in enumerate(parts)])
    columns = np.concatenate([part.col for part in parts])
    values = _inputs.numbers(np.concatenate([part.data for part in parts]), "P")
    order = np.argsort(rows, kind="stable")
    return _inputs.sorted_entries(count * actions, rows[order], columns[order], values[order])

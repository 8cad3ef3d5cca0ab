"""Markov decision processes, and the chains that policies induce."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from probspec import _core, _inputs
from probspec._chain import Chain
from probspec._errors import InputError, warn
from probspec._inputs import Constants, Labels, StrPath, gymnasium
from probspec._inputs.matrices import mdp_moves
from probspec._inputs.names import Names
from probspec._inputs.states import name_labels, state_data
from probspec._job import Job
from probspec._options import file_path, reading
from probspec._policy.agent import Agent, Callback, MemoryPolicy, Situation, is_code
from probspec._policy.joint import Joint, Team, declared_agents, joint_actions, team_policies
from probspec._policy.listed import Listed
from probspec._policy.tables import View, as_table, checked_array

if TYPE_CHECKING:
    from probspec._core import Decision, Rows, States

# A model in a file may be far larger than what a policy reaches, so only a small one is searched for labels.
_MOST_STATES_SEARCHED = 20_000


class Mdp:
    """A Markov decision process with labelled states. It is immutable.

    A label that holds in no state that any policy reaches draws an `InputWarning`.

    Args:
        P: Dense, with `P[state, action, next_state]`; or sparse, with that move in row
            `state * actions + action`; or a list of one sparse square matrix for each action. With names:
            dicts `P[state][action][next_state]`, a dict of one matrix or DataFrame for each action, or a
            DataFrame with the index `(state, action)`. A row of zeros is an action that is not enabled.
        labels: For each name its states: a list of numbers or names, a Boolean mask, or a function of the
            state. By default, a `P` that names its states has each name as a label.
        initial: A state, or probabilities as a list, a dict or a Series. By default the first state.
        name: What messages call the MDP.
        actions: Names for the actions. Joint actions are tuples, with a part for each agent.
        state_names: What `labels`, `initial`, policies and example runs call the states.
        layout: "action" for `P[action][state, next_state]`, as in MDPtoolbox, and "state" for the order
            above. Without it, a dense `P` with as many actions as states draws a warning.
        normalize: Rescale each row to sum to 1, as rounded tables and counts need.
        agents: The names of the agents whose actions are joint; or a dict from each name to its actions,
            whose product, with the last agent's varying fastest, takes the place of `actions`. A dense `P`
            may have an axis for each agent: `P[state, action_1, action_2, next_state]`.

    Raises:
        InputError: If a row is no distribution, or an argument has none of these forms.
    """

    _native: _core.Mdp
    _actions: Names
    _joint: Joint | None
    _listed: Listed | None = None  # None for a model from a file, in which a policy sees the variables.

    def __init__(
        self,
        P: Any,
        labels: Labels | None = None,
        initial: Any = None,
        name: str = "mdp",
        *,
        actions: Sequence[Any] | None = None,
        state_names: Sequence[Any] | None = None,
        layout: Literal["state", "action"] | None = None,
        normalize: bool = False,
        agents: Sequence[str] | Mapping[str, Sequence[Any] | int] | None = None,
    ) -> None:
        if getattr(P, "ndim", 0) > 3 and layout is None:
            layout = "state"
        P, agent_names, actions = declared_agents(P, agents, actions)
        moves = mdp_moves(P, layout, actions, state_names)
        data = state_data(moves.states, labels, initial, _inputs.flag(normalize, "normalize"))
        if labels is None and moves.has_own_names:
            data = (name_labels(moves.states), *data[1:])
        observed = np.arange(moves.states.count, dtype=np.int64)
        listed = Listed(moves.rows, moves.actions.count, moves.states, observed)
        self._build(listed, moves.actions, data, str(name), labels is not None)
        self._joint = joint_actions(moves.actions, agent_names)

    def _build(self, listed: Listed, actions: Names, data: States, name: str, check_labels: bool) -> None:
        texts = [actions.name(action) for action in range(actions.count)]
        self._native = Job().run(_core.make_mdp, listed.rows, texts, data, name)
        self._listed, self._actions, self._joint = listed, actions, None
        self._warn_of_labels(listed.unreachable_labels(data) if check_labels else [])

    def _warn_of_labels(self, labels: Iterable[str]) -> None:
        for label in labels:
            warn(f'label "{label}" holds in no reachable state of {self.name!r}, whatever the policy')

    @classmethod
    def from_gymnasium(
        cls,
        env: Any,
        labels: Labels | None = None,
        *,
        initial: Any = None,
        actions: Sequence[str] | None = None,
    ) -> Mdp:
        """Read the transition table of an environment such as FrozenLake, CliffWalking or Taxi.

        After a terminating move the state and its labels stay for ever. Time limits are ignored; state one
        with a step bound, as in `F<=100 "goal"`. For an environment without a table see `rollout`.

        Args:
            env: It is left as it is. One without a table, or that acts outside it, is refused.
            labels: As for an `Mdp`. A function of `(state, action, next_state, reward)` labels moves,
                and holds in the state that such a move enters.
            initial: A state or a distribution, in place of the environment's own.
            actions: Names for the actions, which policies may then use.
        """
        table = gymnasium.read(env, labels, initial)
        listed = Listed(table.rows, table.actions, Names("state", table.observations), table.observed)
        mdp = cls.__new__(cls)
        name = env.spec.id if env.spec else type(env.unwrapped).__name__
        mdp._build(listed, Names.given("action", table.actions, actions), table.states, name, True)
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

    def induce(
        self,
        policy: Any,
        name: str | None = None,
        *,
        default_action: Literal["first", "uniform"] | None = None,
        normalize: bool = False,
    ) -> Chain:
        """The chain that arises when the policy chooses. Only the states that it reaches are built.

        A *choice* is an action's number or name, also in an array or in the pair that `predict` returns; or
        probabilities as a list, a dict or a Series. Where all enabled actions have the same effect, None or
        any placeholder will do. A function must give the same choice each time: it is asked again about the
        states that it reaches, and draws an `InputWarning` if it samples.

        Args:
            policy: A list, array, dict or Series of choices by state; a DataFrame with a column `action`, or
                one for each action; a function from the state to a choice, which also gets the enabled
                actions if it has a second parameter; an object with `predict`; a `MemoryPolicy`; or the
                path of a policy file. For a model from a file, a function gets a dict of the variables, and
                a dict's keys are tuples of their values. If the actions are joint, also a list of one
                policy for each agent, or a dict of them by name; the agents choose independently.
            name: What results call the chain.
            default_action: What a state takes that the policy leaves out or marks with -1 or NaN: the
                "first" enabled action, or all with "uniform" probability. By default that is an error.
            normalize: Rescale each state's probabilities to sum to 1, as rounded tables and counts need.
        """
        if not isinstance(default_action, str | None) or default_action not in (None, "first", "uniform"):
            raise InputError(f'default_action must be "first" or "uniform", not {default_action!r}')
        job, normalize = Job(), _inputs.flag(normalize, "normalize")
        if isinstance(policy, str | os.PathLike):
            if self._listed and len(self._listed.observed) != self._listed.states.count:
                raise InputError(
                    "an MDP from Gymnasium takes no policy file; read it into an array or a dict"
                )
            how = reading(None, None, default_action=default_action, normalize=normalize)
            native = job.run(_core.induce_file, self._native, file_path("policy", policy), how)
            return Chain._wrap(native if name is None else native.renamed(str(name)))
        name = "policy" if name is None else str(name)
        view = View(self._listed.states) if self._listed else View(None, self.variables)
        chooser: Agent | Team
        if (team := team_policies(policy, self._joint, view, self._actions.count)) and self._joint:
            pairs = zip(team, self._joint.actions, strict=True)
            members = [Agent(own, view, actions, default_action, normalize) for own, actions in pairs]
            chooser = Team(self._joint, members)
        else:
            if not (is_code(policy) or isinstance(policy, MemoryPolicy)):
                policy = as_table(policy, view, self._actions)
            chooser = Agent(policy, view, self._actions, default_action, normalize)
        decide = Callback(
            chooser.decide, chooser.initial, self._listed.situate if self._listed else self._situate
        )
        if self._listed and isinstance(policy, np.ndarray):
            rows = self._table_rows(self._listed, policy, normalize, decide)
            return Chain._wrap(job.run(_core.induce_table, self._native, rows, decide, name))
        # The user's code runs on the user's thread, and Ctrl-C is noticed whenever it does.
        native = _core.induce_callback(job.native, self._native, decide, [], name)
        if len(decide.memories) > 1:  # Only now are their names known.
            memories = [str(memory) for memory in decide.memories]
            native = _core.induce_callback(job.native, self._native, decide, memories, name)
        job.deliver()
        if chooser.runs_code:
            decide.warn_if_sampling()
        return Chain._wrap(native)

    def _table_rows(self, listed: Listed, policy: Any, normalize: bool, decide: Callback) -> Rows:
        """The native module looks an array up by itself, so what `decide` would notice is looked for here."""
        count = self._actions.count
        table = checked_array(policy, listed.states.count, count, normalize)
        if table.ndim == 1:
            # An action out of range is an error even where the policy never gets, as it may count from 1.
            for state in np.flatnonzero(table >= count).tolist():
                decide([state], 0, [0])
            for action in np.intersect1d(table, range(count)) if self._actions.numbers_clash else ():
                self._actions.find(int(action))  # It warns of a position that is another action's name.
        return listed.table_rows(table)

    def _situate(self, values: list[int], enabled: list[int]) -> Situation:
        key = values[0] if len(values) == 1 else tuple(values)
        return Situation(
            key,
            dict(zip(self._native.variables, values, strict=True)),
            enabled,
            lambda: len(enabled) == 1 or None,
        )

    def _empty_labels(self) -> list[str]:
        """Those that hold nowhere if every action is taken; none if the model is too large to tell."""
        asked = 0

        def anything(values: list[int], memory: int, enabled: list[int]) -> list[Decision]:
            nonlocal asked
            if (asked := asked + 1) > _MOST_STATES_SEARCHED:
                raise OverflowError
            return [(action, 1 / len(enabled), 0) for action in enabled]

        try:
            return _core.induce_callback(Job().native, self._native, anything, [], "").empty_labels()
        except (OverflowError, InputError):  # A fault in the model counts only where a policy gets.
            return []

    def __repr__(self) -> str:
        states = (
            f"{self._listed.states.count} states" if self._listed else f"variables {list(self.variables)}"
        )
        return f"<Mdp {self.name!r}: {states}, actions {list(self.actions)}, labels {list(self.labels)}>"


def load_mdp(
    path: StrPath,
    constants: Constants | None = None,
    labels: Mapping[str, str] | None = None,
    *,
    normalize: bool = False,
    agents: Sequence[str] | None = None,
) -> Mdp:
    """Read an MDP in the PRISM language, or from explicit, DRN or UMB files.

    Args:
        path: The model file.
        constants: Values for its open constants, such as `{"N": 16}`.
        labels: Further labels as PRISM expressions, such as `{"failed": "s=5"}`.
        normalize: Rescale each row of a listed model to sum to 1.
        agents: The names of the agents, if each action's name has a part for each, as in `wait_go`.
    """
    if agents is not None and not isinstance(agents, list | tuple):
        raise InputError("agents must be a list of their names")
    mdp = Mdp.__new__(Mdp)
    mdp._native = Job().run(
        _core.load_mdp, file_path("path", path), reading(constants, labels, normalize=normalize)
    )
    mdp._actions = Names("action", len(mdp.actions), mdp.actions)
    mdp._joint = joint_actions(mdp._actions, list(agents or ()))
    if labels:
        mdp._warn_of_labels(label for label in mdp._empty_labels() if label in labels)
    return mdp

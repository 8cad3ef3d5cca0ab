"""One policy for each agent of an MDP whose actions are joint."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs.names import Names, text
from probspec._policy.agent import Agent, MemoryPolicy, Options, Situation, is_code
from probspec._policy.tables import View


class Joint(NamedTuple):
    agents: list[Any]  # Their names; empty if they have none.
    actions: list[Names]  # Each agent's own.
    numbers: dict[tuple[int, ...], int]  # From the agents' actions to the MDP's.


def declared_agents(P: Any, agents: Any, actions: Any) -> tuple[Any, list[Any], Any]:
    """P with one axis of actions, the agents' names, and the joint actions, from the arguments of `Mdp`."""
    if agents is not None and (not _inputs.is_collection(agents) or isinstance(agents, set | frozenset)):
        raise InputError("agents must be a list of their names, or a dict from each name to its actions")
    names = [] if agents is None else list(agents)
    own = None
    if isinstance(agents, Mapping):
        if actions is not None or not all(
            _inputs.is_collection(a) or _inputs.is_integer(a) for a in agents.values()
        ):
            raise InputError(
                "agents as a dict gives each a list or a number of actions, in place of actions="
            )
        own = [range(a) if _inputs.is_integer(a) else list(a) for a in agents.values()]
    if isinstance(P, np.ndarray) and P.ndim > 3 and P.shape[0] == P.shape[-1]:
        if own is not None and tuple(map(len, own)) != P.shape[1:-1]:
            raise InputError(f"P has shape {P.shape}, but the agents have {tuple(map(len, own))} actions")
        own = own or list(map(range, P.shape[1:-1]))
        P = P.reshape(len(P), -1, len(P))
    return P, names, list(itertools.product(*own)) if own is not None and actions is None else actions


def joint_actions(actions: Names, agents: list[Any]) -> Joint | None:
    """Joint actions are tuples, or names whose parts one character separates, such as `wait_go`."""
    splits: list[list[Any]] = [actions.keys]
    if all(isinstance(key, str) for key in actions.keys):
        splits = [
            [tuple(map(str.strip, key.strip("()").split(mark))) for key in actions.keys] for mark in ",|+_ "
        ]
    for split in splits:
        # A PRISM model may also have moves without a name.
        parts = {number: key for number, key in enumerate(split) if _inputs.hashable(key) != ("",)}
        widths = {len(key) if isinstance(key, tuple) else 0 for key in parts.values()}
        if len(widths) == 1 and (width := widths.pop()) > 1 and len(agents) in (0, width):
            own = [_own_actions([key[agent] for key in parts.values()]) for agent in range(width)]
            numbers = {
                tuple(names.require(text(part), "") for names, part in zip(own, key, strict=True)): number
                for number, key in parts.items()
            }
            return Joint(agents, own, numbers)
    if agents:
        raise InputError(f"with {len(agents)} agents, each action must be a tuple with a part for each")
    return None


def _own_actions(parts: list[Any]) -> Names:
    keys = list(dict.fromkeys(parts))
    if set(map(text, keys)) == set(map(str, range(len(keys)))):
        return Names("action", len(keys))
    return Names("action", len(keys), keys, keyed=True)


def team_policies(policy: Any, joint: Joint | None, view: View, actions: int) -> list[Any] | None:
    """The agents' policies in order, or None if this is one policy over the joint actions."""
    if isinstance(policy, Mapping) and joint is not None and not _inputs.is_sparse(policy) and policy:
        if any(agent in policy and view.key(agent) is None for agent in joint.agents):
            if set(policy) != set(joint.agents):
                raise InputError(f"there are policies for {list(policy)}, but the agents are {joint.agents}")
            return [policy[agent] for agent in joint.agents]
        if all(view.key(key) is None and _is_policy(own) for key, own in policy.items()):
            if joint.agents:
                raise InputError(f"there are policies for {list(policy)}, but the agents are {joint.agents}")
            raise InputError("the agents have no names; pass agents= to the MDP, or the policies as a list")
    if not isinstance(policy, list | tuple) or not policy or not all(map(_is_policy, policy)):
        return None
    has_code = any(is_code(own) or isinstance(own, MemoryPolicy) for own in policy)
    if joint is not None and len(policy) == len(joint.actions):
        is_table = view.states is not None and len(policy) == view.states.count and not has_code
        return None if is_table and all(_is_choice(own, joint, actions) for own in policy) else list(policy)
    if has_code:
        raise InputError(
            f"there are {len(policy)} policies, but "
            + (
                f"{len(joint.actions)} agents"
                if joint
                else "the actions are not joint; pass agents= to the MDP, or induce each"
            )
        )
    return None


def _is_policy(value: Any) -> bool:
    return is_code(value) or isinstance(value, MemoryPolicy) or _inputs.is_collection(value)


def _is_choice(value: Any, joint: Joint, actions: int) -> bool:
    """With as many states as agents, a tuple is a joint action and a full row holds probabilities."""
    if isinstance(value, Mapping):
        return all(isinstance(share, float) for share in value.values())
    return len(value) == actions or (isinstance(value, tuple) and len(value) == len(joint.actions))


class Team:
    """Agents that see the same state, and choose independently. The memory is the tuple of theirs."""

    def __init__(self, joint: Joint, members: Sequence[Agent]) -> None:
        self._joint, self._members = joint, members
        self._parts = {number: parts for parts, number in joint.numbers.items()}
        self.initial: Hashable = tuple(member.initial for member in members)
        self.runs_code = any(member.runs_code for member in members)

    def decide(self, situation: Situation, memory: Any) -> Options:
        enabled = [self._parts[action] for action in situation.enabled if action in self._parts]
        if not enabled:
            return [(situation.enabled[0], 1, memory)] if len(situation.enabled) == 1 else []
        each = []
        for agent, member in enumerate(self._members):
            own = sorted({parts[agent] for parts in enabled})
            is_forced = (lambda: True) if len(own) == 1 else situation.is_forced
            try:
                each.append(
                    member.decide(situation._replace(enabled=own, is_forced=is_forced), memory[agent])
                )
                if not each[-1]:
                    raise InputError(
                        f"in state {situation.seen} the policy gives no action, and there is a choice"
                    )
            except InputError as error:
                raise InputError(
                    f"agent {(self._joint.agents or range(len(memory)))[agent]!r}: {error}"
                ) from None
        options: Options = []
        for combination in itertools.product(*each):
            parts, shares, memories = zip(*combination, strict=True)
            if (action := self._joint.numbers.get(parts)) not in situation.enabled:
                # Where the game is over, a table's entries mean nothing.
                if not situation.is_forced():
                    shown = ", ".join(
                        names.name(part) for names, part in zip(self._joint.actions, parts, strict=True)
                    )
                    raise InputError(
                        f"in state {situation.seen} the agents take ({shown}), which is not enabled"
                    )
                action = situation.enabled[0]
            options.append((action, math.prod(shares), memories))  # type: ignore[arg-type]
        return options

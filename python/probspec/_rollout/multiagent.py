"""Plays episodes in PettingZoo's environments, in which several agents act at once or in turn."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError
from probspec._inputs.recorder import Move, Recorder, Steps
from probspec._inputs.steps import failure
from probspec._rollout.actors import Actor
from probspec._rollout.plan import Plan, kept, reset


class _Member:
    """One agent, over all episodes."""

    def __init__(self, name: Any, env: Any, plan: Plan, policy: Any, earlier_steps: int) -> None:
        self.name = name
        self.actor = Actor(policy, env.observation_space(name), env.action_space(name), plan.normalize)
        self.recorder = Recorder(plan.labels, plan.variables, f" of agent {name!r}")
        # By step of the log, which of its records holds there; -1 before it appears.
        self.record_at = array("q", [-1]) * earlier_steps
        self.restart()

    def restart(self) -> None:
        self.record, self.reward, self.has_left = -1, 0.0, False
        self.memory: Any = None
        self.observation: Any = None
        self.acted: tuple[Any, Any] | None = None  # The observation and action of a move not yet judged.
        self.move: Move = None


class _Player:
    def __init__(self, env: Any, plan: Plan) -> None:
        self._env, self._plan = env, plan
        self._members: dict[Any, _Member] = {}
        self._episode = self._step = self._total = 0
        self._rng = plan.rng(0)
        possible = list(getattr(env, "possible_agents", ()))
        policy = plan.policy
        self._by_agent = isinstance(policy, Mapping) and (not possible or any(a in policy for a in possible))
        if self._by_agent and possible and (unknown := [key for key in policy if key not in possible]):
            raise InputError(f"there is a policy for {unknown[0]!r}, but the agents are {possible}")
        if isinstance(policy, list | tuple) and policy and any(map(callable, policy)):
            raise InputError(f"give the agents' policies as a dict by name; the agents are {possible}")
        self._possible = possible

    def play(self, block: range, advance: Callable[[int], object]) -> Steps:
        lengths = []
        for episode in block:
            self._episode, self._step, self._rng = episode, 0, self._plan.rng(episode)
            for member in self._members.values():
                member.restart()
            if hasattr(self._env, "agent_iter"):
                self._play_in_turn()
            else:
                self._play_at_once()
            lengths.append(self._step)
            advance(1)
        return self._steps(lengths)

    def _play_at_once(self) -> None:
        env = self._env
        for name, observation in reset(env, seed=self._plan.seed(self._episode)).items():
            if name in env.agents:
                self._observe(self._member(name), observation)
        self._close_step()
        while env.agents and not self._plan.is_cut(self._episode, self._step - 1):
            actions = {name: self._act(self._member(name)) for name in env.agents}
            observations, rewards, _, _, _ = env.step(actions)
            for name in dict.fromkeys([*actions, *env.agents]):
                if name in observations:
                    (member := self._member(name)).reward = rewards.get(name, 0)
                    self._observe(member, observations[name])
            self._close_step()

    def _play_in_turn(self) -> None:
        """Each move makes a step. A move is judged once its outcome is known: at the agent's next turn."""
        env = self._env
        env.reset(seed=self._plan.seed(self._episode))
        while True:
            present = [member for member in map(self._member, env.agents) if not member.has_left]
            for member in present:
                member.reward += env.rewards.get(member.name, 0)
                member.has_left = env.terminations[member.name] or env.truncations[member.name]
            # An agent that is done is observed first, and then takes a step without an action to leave.
            for member in present:
                if member.has_left:
                    self._observe(member, env.observe(member.name))
            while env.agents and self._member(env.agent_selection).has_left:
                env.step(None)
            for member in present:
                if not member.has_left:
                    self._observe(member, env.observe(member.name), member.name == env.agent_selection)
            self._close_step()
            if not env.agents or self._plan.is_cut(self._episode, self._step - 1):
                return
            env.step(self._act(self._member(env.agent_selection)))

    def _member(self, name: Any) -> _Member:
        if name not in self._members:
            if str(name) in ("any", "all"):
                raise InputError(f'an agent is called "{name}", which the labels of all agents need')
            if self._by_agent and name not in self._plan.policy:
                raise InputError(f"there is no policy for agent {name!r}")
            policy = self._plan.policy[name] if self._by_agent else self._plan.policy
            self._members[name] = _Member(name, self._env, self._plan, policy, self._total)
        return self._members[name]

    def _observe(self, member: _Member, observation: Any, judges_move: bool = True) -> None:
        if member.record < 0:
            number = self._possible.index(member.name) if member.name in self._possible else self._step
            self._plan.seed_space(member.actor.space, self._episode, number)
        member.observation = kept(observation, member.recorder)
        if member.acted is not None and judges_move:
            member.move, member.acted = (*member.acted, member.observation, member.reward), None
        member.record = member.recorder.count
        member.recorder.add([member.observation], [member.move], lambda _: (self._episode, self._step))

    def _act(self, member: _Member) -> Any:
        try:
            action, member.memory = member.actor.act(member.observation, member.memory, self._rng)
        except Exception as error:
            what = f"the policy of agent {member.name!r}"
            raise failure(what, self._episode, self._step - 1, error) from error
        member.acted, member.reward = (member.observation, action), 0
        return action

    def _close_step(self) -> None:
        for member in self._members.values():
            member.record_at.append(member.record)
        self._step, self._total = self._step + 1, self._total + 1

    def _steps(self, lengths: list[int]) -> Steps:
        """`all` is about the agents that have appeared in the episode."""
        steps = Steps(_inputs.integers(lengths), {}, {})
        names = list(self._plan.labels or ())
        some = {name: np.zeros(self._total, dtype=bool) for name in names}
        every = {name: np.ones(self._total, dtype=bool) for name in names}
        for member in self._members.values():
            at, own = np.array(member.record_at), member.recorder.steps([])
            for name, holds in own.labels.items():
                steps.labels[f"{member.name}.{name}"] = column = np.append(holds, False)[at]
                some[name] |= column
                every[name] &= column | (at < 0)
            for name, values in own.variables.items():
                steps.variables[f"{member.name}.{name}"] = np.append(values, np.nan)[at]
        for name in names:
            steps.labels[f"any.{name}"], steps.labels[f"all.{name}"] = some[name], every[name] & some[name]
        return steps


def play(env: Any, plan: Plan, block: range, advance: Callable[[int], object]) -> Steps:
    return _Player(env, plan).play(block, advance)

"""Plays episodes in one Gymnasium environment."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from probspec._inputs.recorder import Recorder, Steps
from probspec._inputs.steps import failure
from probspec._rollout.actors import Actor
from probspec._rollout.plan import Plan, kept, reset


def play(env: Any, plan: Plan, block: range, advance: Callable[[int], object]) -> Steps:
    recorder = Recorder(plan.labels, plan.variables)
    actor = Actor(plan.policy, env.observation_space, env.action_space, plan.normalize)
    lengths = []

    def place(_: int) -> tuple[int, int]:
        return episode, step

    for episode in block:
        observation = kept(reset(env, seed=plan.seed(episode)), recorder)
        plan.seed_space(env.action_space, episode)
        rng, memory, step, ended = plan.rng(episode), None, 0, False
        recorder.add([observation], [None], place)
        while not ended:
            try:
                action, memory = actor.act(observation, memory, rng)
            except Exception as error:
                raise failure("the policy", episode, step, error) from error
            after, reward, terminated, truncated, _ = env.step(action)
            after, step = kept(after, recorder), step + 1
            recorder.add([after], [(observation, action, after, reward)], place)
            observation, ended = after, terminated or truncated or plan.is_cut(episode, step)
        lengths.append(step + 1)
        advance(1)
    return recorder.steps(lengths)

"""Logs from Gymnasium's environments."""

import functools
import multiprocessing
import pickle
import weakref
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import gymnasium as gym
import numpy as np
import pandas as pd
import pytest
from gymnasium.vector import AutoresetMode

import probspec as ps

BEST = [0, 3, 3, 3, 0, -1, 0, -1, 3, 1, 0, -1, -1, 2, 1, -1]
ANGLE = {"angle": lambda obs: obs[2]}


class Ladder(gym.Env):
    """Climbs by the action until it passes a top that is 2 or 12, equally likely. It reuses its array."""

    observation_space = gym.spaces.Box(0, 99, (3,))
    action_space = gym.spaces.Discrete(3)

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.seen = np.array([0, self.np_random.choice([2, 12]), 0], dtype=np.float32)
        return self.seen, {}

    def step(self, action):
        self.seen[0] += action
        return self.seen, float(action), bool(self.seen[0] >= self.seen[1]), False, {}


LADDER = {
    "start": lambda obs: obs[0] == 0,
    "top": lambda obs: obs[0] == obs[1],
    "tall": lambda obs: obs[1] == 12,
    "rose": lambda obs, action, after, reward: after[0] - obs[0] == action == reward == 1,
}
WHOLE_CLIMB = '"start" & !"rose" & (X G ("rose" & !"start")) & (F G "top")'


def ladders(count, mode=AutoresetMode.NEXT_STEP, **options):
    return gym.vector.SyncVectorEnv([Ladder] * count, autoreset_mode=mode, **options)


def content(log):
    return pickle.dumps(log)


@pytest.mark.parametrize(
    "make",
    [
        Ladder,
        *(functools.partial(ladders, 7, mode, copy=False) for mode in AutoresetMode),
        lambda: gym.vector.AsyncVectorEnv(
            [Ladder] * 2, context="fork", autoreset_mode=AutoresetMode.DISABLED
        ),
    ],
)
def test_each_episode_has_every_observation_once(make):
    log = ps.rollout(make, lambda obs: 1, LADDER, episodes=101)
    tall = round(101 * ps.probability('"tall"', log))
    assert (log.episodes, log.steps) == (101, 13 * tall + 3 * (101 - tall))
    assert ps.probability(WHOLE_CLIMB, log) == 1
    cut = ps.rollout(make, lambda obs: 1, LADDER, episodes=101, max_steps=5)
    tall = round(101 * ps.probability('"tall"', cut))
    assert 30 < tall < 70 and cut.steps == 6 * tall + 3 * (101 - tall)
    assert ps.probability('"start" & (X G "rose") & ("tall" <=> G !"top")', cut) == 1


def test_short_episodes_are_not_favoured():
    # The first 600 episodes to finish would all be short.
    log = ps.rollout(ladders(600), lambda obs: 1, LADDER, episodes=600)
    assert ps.probability('"tall"', log) == pytest.approx(0.5, abs=0.08)
    assert ps.rollout(ladders(9), lambda obs: 1, LADDER, episodes=2).episodes == 2


@pytest.mark.parametrize("vector", [False, True])
@pytest.mark.parametrize(
    "policy",
    [
        BEST,
        pd.Series(BEST).iloc[::-1],
        {str(state): action for state, action in enumerate(BEST) if action >= 0},
        0.8 * np.eye(4)[BEST] + 0.05,
        lambda obs: 0.8 * np.eye(4)[np.array(BEST)[obs]] + 0.05,
        ps.MemoryPolicy(
            lambda obs, late: 1 if late else BEST[obs], lambda obs, late: late or obs == 8, False
        ),
    ],
)
def test_shares_match_the_exact_probability(policy, vector):
    env = gym.make_vec("FrozenLake-v1", 6, max_episode_steps=30) if vector else gym.make("FrozenLake-v1", 30)
    labels = {"far": [9, 13]}
    chain = ps.Mdp.from_gymnasium(gym.make("FrozenLake-v1"), labels).induce(policy)
    exact = ps.probability('F<=30 "far"', chain)
    share = ps.probability('F "far"', ps.rollout(env, policy, labels, episodes=400))
    assert share == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / 400))


@pytest.mark.parametrize("vector", [False, True])
def test_tuple_observations_and_continuous_actions(vector):
    make = functools.partial(gym.make_vec, num_envs=3) if vector else gym.make
    always_hit = np.ones((32, 11, 2), dtype=int)
    for policy in (always_hit, lambda hand: 1):
        log = ps.rollout(make("Blackjack-v1"), policy, {"bust": lambda hand: hand[0] > 21}, episodes=20)
        assert ps.probability('!"bust" & F G "bust"', log) == 1
    torque = {"torque": lambda obs, action, after, reward: action[0]}
    log = ps.rollout(make("Pendulum-v1"), lambda obs: [1.5], variables=torque, episodes=4, max_steps=3)
    assert (log.steps, ps.probability("X G torque=1.5", log)) == (16, 1)


def test_actions_and_observations_need_not_start_at_0():
    env = gym.wrappers.TransformAction(Ladder(), lambda a: a + 1, gym.spaces.Discrete(3, start=-1))
    for policy in (lambda obs: 0, lambda obs: (np.array(0), None), lambda obs: [0, 1, 0], lambda obs: {0: 1}):
        assert (
            ps.probability('(X !"top") & X X ("top" | "tall")', ps.rollout(env, policy, LADDER, episodes=5))
            == 1
        )


class Recurrent:
    """Climbs two rungs at first, which only its state tells it."""

    def __init__(self):
        self.shapes = set()

    def predict(self, observation, state=None, episode_start=None, deterministic=False):
        assert deterministic
        self.shapes.add(observation.shape)
        steps = np.where(episode_start, 0, 0 if state is None else state[0])
        return np.where(steps, 1, 2).reshape(observation.shape[:-1]), (steps + 1,)


@pytest.mark.parametrize(("env", "shape"), [(Ladder(), (3,)), (ladders(5), (5, 3))])
def test_predict_gets_batches_and_its_state(env, shape):
    log = ps.rollout(env, model := Recurrent(), LADDER, episodes=30)
    assert model.shapes == {shape}
    assert ps.probability('(X !"rose") & ("tall" => X X G "rose")', log) == 1


@pytest.mark.parametrize("count", [4, 6])
def test_a_function_may_take_an_observation_or_a_batch(count):
    shapes = []

    def either(obs):
        shapes.append(obs.shape)
        return obs[..., 2] > 0

    logs = [
        ps.rollout(gym.make_vec("CartPole-v1", count, "sync"), policy, variables=ANGLE, episodes=24)
        for policy in (lambda obs: int(obs[2] > 0), lambda obs: obs[2] > 0, lambda obs: obs[:, 2] > 0, either)
    ]
    assert len(set(map(content, logs))) == 1
    # With four environments, obs[2] looks like an answer for the batch, so none is trusted with one.
    assert shapes[-1] == ((4,) if count == 4 else (6, 4))


@pytest.mark.parametrize("make", [Ladder, functools.partial(ladders, 2)])
def test_the_seed_decides_the_log_with_or_without_an_executor(make):
    play = functools.partial(ps.rollout, policy=lambda obs: [0.2, 0.5, 0.3], labels=LADDER, episodes=150)
    log = content(play(env := make(), seed=4))
    assert log == content(play(env, seed=4)) != content(play(env, seed=5))
    with ThreadPoolExecutor(3) as threads:
        assert content(play(env, seed=4, executor=threads)) == log
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as processes:
        assert content(play(make, seed=4, executor=processes)) == log


def test_neighbouring_seeds_share_no_episode_and_sample_is_seeded():
    env, starts = gym.make("CartPole-v1"), []
    first = {"x": lambda obs: starts.append(obs[0]) or 0}
    play = functools.partial(ps.rollout, env, lambda obs: env.action_space.sample(), episodes=20)
    for seed in (0, 1):
        play(variables=first, max_steps=1, seed=seed)
    assert len(set(starts[::2])) == 40
    assert content(play(variables=ANGLE)) == content(play(variables=ANGLE))


def test_a_policy_with_its_own_generator_draws_a_warning_from_an_executor():
    rng = np.random.default_rng(0)
    with ThreadPoolExecutor(1) as pool, pytest.warns(ps.InputWarning, match="random generator"):
        ps.rollout(Ladder, lambda obs: rng.integers(1, 3), LADDER, episodes=2, executor=pool)


def test_progress_is_shown_and_ctrl_c_cancels_the_rest(capsys):
    ps.rollout(Ladder, lambda obs: 1, LADDER, episodes=5, name="climb", progress=True)
    assert "climb" in capsys.readouterr().err
    seen = []
    ps.rollout(Ladder, lambda obs: 1, LADDER, episodes=5, progress=seen.append)
    assert (seen[-1].done, seen[-1].total, capsys.readouterr().err) == (5, 5, "")

    def interrupt(progress):
        raise KeyboardInterrupt

    class Stalled(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(Future())
            return futures[-1]

    futures = []
    with Stalled() as pool, pytest.raises(KeyboardInterrupt):
        ps.rollout(Ladder, lambda obs: 1, LADDER, executor=pool, progress=interrupt)
    assert futures and all(future.cancelled() for future in futures)


def test_observations_are_not_kept():
    alive, most = weakref.WeakValueDictionary(), []

    def watch(obs):
        alive[len(most)] = obs
        most.append(len(alive))
        return obs[2:3]

    ps.rollout(gym.make("CartPole-v1"), lambda obs: 0, variables={"angle": watch}, episodes=20)
    assert len(most) > 100 and max(most) <= 3


def fails_at_rung_7(obs):
    return 1 // int((obs[..., 0] != 7).all())


class Failing:
    def predict(self, obs):
        return np.full(obs.shape[:-1], fails_at_rung_7(obs)), None


@pytest.mark.parametrize("make", [Ladder, functools.partial(ladders, 4)])
@pytest.mark.parametrize(
    ("arguments", "what"),
    [
        ({"policy": fails_at_rung_7}, "the policy"),
        ({"policy": Failing()}, "the policy"),
        ({"labels": {"x": fails_at_rung_7}}, 'label "x"'),
        ({"variables": {"x": fails_at_rung_7}}, 'variable "x"'),
    ],
)
def test_what_raises_is_reported_with_its_episode_and_step(make, arguments, what):
    tops = []
    ps.rollout(make, lambda obs: 1, {"x": lambda obs: obs[0] == 0 and tops.append(obs[1])}, episodes=4)
    with pytest.raises(ps.InputError, match=f"{what} failed in episode {tops.index(12)} at step 7") as caught:
        ps.rollout(**{"env": make, "policy": lambda obs: 1, "labels": LADDER} | arguments)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"env": "CartPole-v1"}, "gymnasium.make"),
        ({"env": lambda obs: 1}, "comes first"),
        ({"policy": [0, 1]}, "give a function"),
        ({"policy": lambda obs: 3}, "step 0: the policy takes 3"),
        ({"policy": lambda obs: None}, "no action"),
        ({"policy": lambda obs: [2, 1, 0.5]}, "argmax"),
        ({"labels": None}, "labels= or variables="),
        ({"labels": {"x": lambda obs: obs > 1}}, "step 0: ValueError"),
        ({"variables": {"x": lambda obs: "high"}}, "step 0: TypeError"),
        ({"variables": ["x"]}, "must map names"),
        ({"variables": {"top": len}}, "both"),
        ({"episodes": 0}, "episodes must be"),
        ({"seed": [1, 2]}, "seed must be"),
        ({"executor": 4}, "Executor"),
        ({"executor": ThreadPoolExecutor}, "Executor, such as .*, not <class"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(ps.InputError, match=message):
        ps.rollout(**{"env": Ladder, "policy": lambda obs: 1, "labels": LADDER, "episodes": 2} | arguments)


def test_an_endless_episode_is_an_error(monkeypatch):
    monkeypatch.setattr("probspec._rollout.plan.MOST_STEPS", 50)
    with pytest.raises(ps.InputError, match="max_steps"):
        ps.rollout(Ladder, lambda obs: 0, LADDER)

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.envs.toy_text import FrozenLakeEnv

import probspec as ps

ROLLOUTS = 1500


def noisy_policy(env, noise):
    """Greedy for the environment's rewards, but for a share of random actions."""
    table = env.unwrapped.P
    moves = [(s, a, *move) for s in table for a in table[s] for move in table[s][a]]
    state, action, probability, to, reward, ends = map(np.array, zip(*moves, strict=True))
    q = np.zeros((env.observation_space.n, env.action_space.n))
    for _ in range(200):
        gains = probability * (reward + 0.95 * ~ends * q.max(axis=1)[to])
        q = np.bincount(state * q.shape[1] + action, gains).reshape(q.shape)
    return (1 - noise) * np.eye(q.shape[1])[q.argmax(axis=1)] + noise / q.shape[1]


def rollouts(env, policy):
    """Seeded episodes of the environment itself, without its time limit, as lists of moves."""
    base, rng, shares = env.unwrapped, np.random.default_rng(1), policy.cumsum(axis=1)
    base.reset(seed=1)
    for _ in range(ROLLOUTS):
        state, ended, episode = base.reset()[0], False, []
        while not ended:
            action = int(shares[state].searchsorted(rng.random()))
            to, reward, ended, _, _ = base.step(action)
            episode.append((state, action, to, reward))
            state = to
        yield episode


@pytest.mark.parametrize(
    ("name", "noise", "label"),
    [
        ("FrozenLake-v1", 0.1, lambda state: state == 15),
        ("FrozenLake8x8-v1", 0.1, lambda state: state == 63),
        ("CliffWalking-v1", 0.2, lambda state, action, to, reward: reward == -100),
        ("CliffWalkingSlippery-v1", 0.2, lambda state, action, to, reward: reward == -100),
        ("Taxi-v4", 0.1, lambda state, action, to, reward: reward == -10),
    ],
)
def test_probabilities_match_rollouts(name, noise, label):
    env = gym.make(name)
    policy = noisy_policy(env, noise)
    exact = ps.probability('F "event"', ps.Mdp.from_gymnasium(env, {"event": label}).induce(policy))
    holds = label if label.__code__.co_argcount == 4 else lambda state, action, to, reward: label(to)
    seen = np.mean([any(holds(*move) for move in episode) for episode in rollouts(env, policy)])
    assert 0.1 < exact < 0.9
    assert seen == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / ROLLOUTS))


def test_an_estimate_from_logs_comes_close():
    env = gym.make("FrozenLake-v1")
    policy, labels = noisy_policy(env, 0.1), {"goal": [15]}
    logs = [[0, *(move[2] for move in episode)] for episode in rollouts(env, policy)]
    exact = ps.probability('F "goal"', ps.Mdp.from_gymnasium(env, labels).induce(policy))
    assert ps.probability('F "goal"', ps.Chain.from_episodes(logs, labels)) == pytest.approx(exact, abs=0.05)


def test_an_ending_absorbs_though_the_table_moves_on():
    env = gym.make("CliffWalking-v1")
    assert env.unwrapped.P[47][0][0][1] != 47
    route = {36: 0, 35: 2} | dict.fromkeys(range(24, 35), 1)
    for policy in (route, [route.get(state, 0) for state in range(48)]):
        chain = ps.Mdp.from_gymnasium(env, {"goal": [47]}).induce(policy)
        assert (chain.states, ps.probability('F G "goal"', chain)) == (14, 1)


def test_a_move_label_holds_only_just_after_the_move():
    mdp = ps.Mdp.from_gymnasium(gym.make("CliffWalking-v1"), {"fell": lambda s, a, to, r: r == -100})
    once = ps.MemoryPolicy(act=lambda state, step: 1 if step == 1 else 0, update=lambda _, n: min(n + 1, 2))
    assert ps.probability('!"fell" & (X "fell") & (X X G !"fell")', mdp.induce(once)) == 1


def test_taxi_starts_anywhere_and_is_left_as_it_was():
    env = gym.make("Taxi-v4")
    state, _ = env.reset(seed=3)
    before = env.unwrapped.np_random.bit_generator.state
    chain = ps.Mdp.from_gymnasium(env, {"here": [state]}).induce(np.zeros(500, dtype=int))
    assert ps.probability('"here"', chain) == pytest.approx(1 / 300)
    assert (env.unwrapped.s, env.unwrapped.np_random.bit_generator.state) == (state, before)


class WindyLake(FrozenLakeEnv):
    def step(self, action):
        if self.np_random.random() < 0.05:
            self.s = 14
        return super().step(action)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gym.make("CartPole-v1"), "no transition table"),
        (lambda: gym.make("Blackjack-v1"), "no transition table"),
        (lambda: gym.make("Taxi-v4", fickle_passenger=True), "fickle"),
        (lambda: gym.wrappers.StickyAction(gym.make("FrozenLake-v1"), 0.25), "StickyAction"),
        (WindyLake, "not in its transition table"),
    ],
)
def test_behaviour_outside_the_table_is_refused(make, cause):
    with pytest.raises(ps.InputError, match=f"{cause}.*from_episodes"):
        ps.Mdp.from_gymnasium(make())


def test_a_label_of_the_wrong_form_is_refused():
    with pytest.raises(ps.InputError, match="next_state, reward"):
        ps.Mdp.from_gymnasium(gym.make("FrozenLake-v1"), {"x": lambda state, action: True})

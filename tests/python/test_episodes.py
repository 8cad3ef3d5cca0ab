import pickle

import numpy as np
import pandas as pd
import pytest

import probspec as ps


def estimate(episodes, labels, **options):
    return ps.Chain.from_episodes(episodes, labels, min_visits=0, **options)


def test_moves_and_starts_are_counted():
    chain = estimate([["s", "win"], ["s", "lose"], ["s", "lose"], ["win"]], {"win": ["win"]})
    assert ps.probability('"win"', chain) == pytest.approx(1 / 4)
    assert ps.probability('F "win"', chain) == pytest.approx(1 / 4 + 3 / 4 * 1 / 3)


def test_an_ending_absorbs_even_where_other_episodes_go_on():
    chain = estimate([[0, 1], [0, 1, 2]], {"one": [1]})
    assert ps.probability('F G "one"', chain) == pytest.approx(1 / 2)


def test_a_truncated_episode_does_not_absorb():
    chain = estimate([[0, 1], [0, 1, 2]], {"two": 2}, truncated=[True, False])
    assert ps.probability('F G "two"', chain) == 1


def test_steps_into_the_unknown_are_left_out_with_a_warning():
    with pytest.warns(ps.InputWarning, match="2 logged steps are left out.*biases"):
        chain = estimate([[0, 5, 6], [0, 1]], {"one": [1]}, truncated=[True, False])
    assert (chain.states, ps.probability('X "one"', chain)) == (2, 1)


def test_an_abstraction_merges_states_but_never_blurs_a_label():
    episodes = [np.array([[0.1], [1.2]]), np.array([[0.3], [1.7]]), np.array([[0.2], [1.9]])]
    chain = estimate(episodes, {"far": lambda x: x[0] > 1.5}, abstraction=np.floor)
    assert (chain.states, ps.probability('F "far"', chain)) == (3, pytest.approx(2 / 3))


def test_the_estimate_says_that_it_is_one(coin):
    with pytest.warns(ps.InputWarning, match="fewer than 10 visits .state 0 on 3"):
        chain = ps.Chain.from_episodes([[0, 1]] * 3, {"win": [1]}, name="guess")
    assert "estimated from 3 episodes" in repr(chain)
    result = pickle.loads(pickle.dumps(ps.learn(chain, coin(0.1))))
    assert [chain.episodes for chain in result.chains] == [3, None]
    assert "estimate" in str(result) and '"estimated_from":3' in result.to_json()


@pytest.mark.parametrize(
    ("episodes", "truncated", "message"),
    [
        ([], False, "no episodes"),
        ([[0], []], False, "episode 1"),
        ([0, 1], False, "episode 0"),
        ([[0]], [True, False], "2 entries for 1"),
        ([[0, 1]], True, "every episode is truncated"),
        ([[0], [1]], [[False], [False, True]], "for each episode"),
        ([[0]], "no", "True or False"),
        (pd.DataFrame({"case": [1], "event": ["a"]}), False, "from_dataframe"),
        ([[{0}]], False, "abstraction"),
        ([[np.array([np.nan])]], False, "NaN"),
    ],
)
def test_bad_logs_are_refused(episodes, truncated, message):
    with pytest.raises(ps.InputError, match=message):
        estimate(episodes, {}, truncated=truncated)


def test_an_estimate_stays_one_after_pickling():
    chain = pickle.loads(pickle.dumps(estimate([[0, 1]] * 3, {"win": [1]})))
    assert (type(chain), chain.episodes, chain._native.estimated_from) == (ps.Chain, 3, 3)


def test_a_log_that_is_far_from_markov_draws_a_warning():
    # Half of the episodes retry, but then often; a chain spreads the retries over all of them.
    episodes = [["ask", "retry"] * 7 + ["ask", "done"], ["ask", "done"]]
    with pytest.warns(ps.InputWarning, match=r'F "retry" the probability 0.778.* 0.500 of.*Log\('):
        estimate(episodes, {"retry": ["retry"], "done": ["done"]})


def test_episodes_and_their_truncation_by_name():
    chain = estimate({"b": [0, 1], "a": [0, 1, 2]}, {"two": 2}, truncated={"a": False, "b": True})
    assert ps.probability('F G "two"', chain) == 1


def test_a_series_of_flags_goes_by_name_only_beside_named_episodes():
    flags = pd.Series({1: True, 0: False})
    assert estimate(pd.Series([[0, 1, 2], [0, 1]]), {}, truncated=flags).states == 3
    with pytest.warns(ps.InputWarning, match="its own order"):
        assert estimate([[0, 1], [0, 1, 2]], {}, truncated=flags).states == 3


def test_text_stays_letters_with_a_warning():
    with pytest.warns(ps.InputWarning, match="letters"):
        assert ps.probability('F "c"', estimate(["abc", "ab"], {"c": "c"})) == 0.5
    assert ps.probability('F "c"', estimate([b"abc", b"ab"], {"c": ord("c")})) == 0.5


def test_a_boolean_mask_is_indexed_by_the_state():
    chain = estimate([[0, 2], [0, 1], [0, 1], [0, 1]], {"two": np.arange(3) == 2})
    assert ps.probability('F "two"', chain) == 0.25

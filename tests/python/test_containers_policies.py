"""Policies in the containers that users keep them in."""

import collections
import io
import itertools
import json
import warnings

import gymnasium as gym
import numpy as np
import pandas as pd
import polars as pl
import pytest

import probspec as ps

pytestmark = pytest.mark.filterwarnings("error::probspec.InputWarning", "ignore:.*self-loop")

OFFICE = "examples/office-mdp/office.prism"
MOVES = ["left", "down", "right", "up"]
# The lake's best policy, which wins 14 times in 17, without its holes and its goal.
BEST = {0: 0, 1: 3, 2: 3, 3: 3, 4: 0, 6: 0, 8: 3, 9: 1, 10: 0, 13: 2, 14: 1}


def filled(placeholder):
    return [BEST.get(state, placeholder) for state in range(16)]


ONE_HOT = pd.DataFrame(np.eye(4)[filled(0)], columns=MOVES)
LONG = pd.DataFrame({"state": list(BEST), "action": [MOVES[a] for a in BEST.values()]}).iloc[::-1]


class Model:
    def predict(self, observation, deterministic=False):
        return np.array(BEST[observation] if deterministic else 2), None


@pytest.fixture(scope="module")
def lake():
    return ps.Mdp.from_gymnasium(gym.make("FrozenLake-v1"), {"goal": [15]}, actions=MOVES)


@pytest.fixture(scope="module")
def lake_as_arrays():
    """Here a hole keeps all four actions, each a self-loop."""
    P = np.zeros((16, 4, 16))
    for state, choices in gym.make("FrozenLake-v1").unwrapped.P.items():
        for action, moves in choices.items():
            for probability, target, _, _ in moves:
                P[state, action, target] += probability
    return ps.Mdp(P, {"goal": [15]}, actions=MOVES)


@pytest.mark.parametrize("mdp", ["lake", "lake_as_arrays"])
@pytest.mark.parametrize(
    "policy",
    [
        *map(filled, [-1, np.nan, None, "", "-", 4]),
        np.array(filled(-1))[:, None],
        np.ma.masked_less(filled(-1), 0),
        np.where(np.array(filled(-1))[:, None] < 0, np.nan, ONE_HOT),
        pd.Series(BEST).iloc[::-1],
        pd.Series(filled(None), dtype="Int64").sample(frac=1, random_state=0),
        pd.Series(BEST).map(dict(enumerate(MOVES))),
        pl.Series(filled(0)),
        ONE_HOT[MOVES[::-1]].iloc[::-1],
        pd.read_csv(io.StringIO(ONE_HOT.iloc[::-1].to_csv())),
        pl.DataFrame({move: ONE_HOT[move].tolist() for move in sorted(MOVES)}),
        pd.DataFrame(filled(0)),
        LONG,
        LONG.assign(probability=1.0).set_index(["state", "action"]).probability,
        LONG.to_records(index=False),
        json.loads(json.dumps(BEST)),
        json.loads(json.dumps({state: {action: 1.0} for state, action in BEST.items()})),
        collections.defaultdict(int, {state: action for state, action in BEST.items() if action}),
        lambda state: BEST.get(state, -1),
        lambda state: float(BEST.get(state, 0)),
        lambda state: np.array([BEST.get(state, 0)]),
        lambda state: (np.array(BEST.get(state, 0)), None),
        lambda state: ONE_HOT.to_numpy(dtype=np.float32)[[state]],
        lambda state: ONE_HOT.loc[state, MOVES[::-1]],
    ],
)
def test_every_container_of_the_best_policy(request, mdp, policy):
    chain = request.getfixturevalue(mdp).induce(policy)
    assert ps.probability('F "goal"', chain) == pytest.approx(14 / 17, rel=1e-10)


def test_a_model_predicts_deterministically_and_thirds_are_thirds(lake):
    assert ps.check('P>=14/17 [ F "goal" ] & P<=14/17 [ F "goal" ]', lake.induce(Model()))


def test_a_cold_softmax(lake):
    with pytest.warns(ps.InputWarning, match="taken as 0"):
        chain = lake.induce(np.exp((ONE_HOT.to_numpy() - 1) * 705))
    assert ps.probability('F "goal"', chain) == pytest.approx(14 / 17)


def test_a_defaultdict_is_left_as_it_is(lake):
    lake.induce(policy := collections.defaultdict(int, {0: 1}))
    assert policy == {0: 1}


def test_columns_keep_their_order_if_the_actions_have_no_names():
    mdp = ps.Mdp.from_gymnasium(gym.make("FrozenLake-v1"), {"goal": [15]})
    with pytest.warns(ps.InputWarning, match="'left', but the actions are 0 to 3"):
        assert ps.probability('F "goal"', mdp.induce(ONE_HOT)) == pytest.approx(14 / 17)


@pytest.mark.parametrize("as_function", [False, True])
def test_a_rounded_policy_needs_normalize(lake, as_function):
    rounded = np.tile([0.33, 0.33, 0.33, 0], (16, 1))
    policy = rounded.__getitem__ if as_function else rounded
    with pytest.raises(ps.InputError, match="normalize=True"):
        lake.induce(policy)
    expected = ps.probability('F "goal"', lake.induce(rounded / 0.99))
    assert ps.probability('F "goal"', lake.induce(policy, normalize=True)) == pytest.approx(expected)


@pytest.mark.parametrize(("default", "row"), [("first", [1, 0, 0, 0]), ("uniform", [0.25] * 4)])
def test_a_default_action(lake, default, row):
    complete = ONE_HOT.to_numpy(copy=True)
    complete[9] = row
    expected = ps.probability('F "goal"', lake.induce(complete))
    for policy in ({**BEST, 9: None}, [-1 if state == 9 else a for state, a in enumerate(filled(0))]):
        with pytest.raises(ps.InputError, match=r"state.9"):
            lake.induce(policy)
        assert ps.probability('F "goal"', lake.induce(policy, default_action=default)) == pytest.approx(
            expected
        )


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        (np.reshape(filled(0), (4, 4)), "ravel"),
        (ONE_HOT.to_numpy().T, "transpose"),
        (np.array(filled(0)) + 1, "takes 4"),
        (set(range(16)), "a set"),
        (None, "None"),
        (["left"] * 15, "15 entries for 16"),
        ({"state": [0], "action": [0]}, "keys such as 'state'"),
        (ONE_HOT.rename(columns={"up": "jump"}), "'jump'"),
        (pd.concat([LONG, LONG]), "several rows"),
        (pd.Series({16: 0}), "state 16"),
        ({0: np.array([0.3, -2, 1, 0])}, "argmax"),
        (lambda state: {"left", "up"}, "a set"),
        (lambda state: 0.5, "takes 0.5"),
        (lambda state: {"left": "often"}, "not an array of real numbers"),
        (lambda: 0, r"\(state, enabled\)"),
        ([lambda state: 0, lambda state: 1], "not joint"),
    ],
)
def test_the_wrong_container_is_refused(lake, policy, message):
    with pytest.raises(ps.InputError, match=message):
        lake.induce(policy)


def test_stray_keys_draw_a_warning(lake):
    with pytest.warns(ps.InputWarning, match="1 of the policy's keys .* 's3'"):
        lake.induce(BEST | {"s3": 1})


def test_a_policy_that_samples_draws_a_warning(lake):
    rng, calls = np.random.default_rng(3), itertools.count()

    def rarely(state):
        return int(rng.integers(4)) if rng.random() < 0.05 else BEST[state]

    for policy in (
        rarely,
        lambda state: rng.choice([0, 2]) if state == 6 else BEST[state],
        lambda state: next(calls) // 7 % 4,
        ps.MemoryPolicy(lambda state, memory: BEST[state], lambda state, memory: rng.integers(2)),
    ):
        with pytest.warns(ps.InputWarning, match="probabilities.*rollout"):
            lake.induce(policy)


@pytest.mark.parametrize(
    "policy",
    [
        {"start": "leap"},
        pd.Series({"end": None, "start": "leap"}),
        pd.DataFrame({"leap": [0, 1], "walk": [1, 0]}, index=["pit", "start"]),
        lambda state: "leap" if state == "start" else "walk",
        lambda state: {"start": "leap", "pit": "walk", "end": "walk"}[state],
        lambda state: [1, 0, 0][state],
        lambda state: (state != np.arange(3))[1:].all(),
        lambda state, enabled: enabled[-1],
        lambda state, *, enabled: "leap" if "leap" in enabled else "walk",
        lambda state, enabled=("leap", None, None): enabled[state],
        ps.MemoryPolicy({("start", 0): "leap"}, lambda state, memory: 0),
        ps.MemoryPolicy(lambda state, memory, enabled: enabled[-1], collections.defaultdict(int)),
    ],
)
def test_policies_by_name(policy):
    stays = {state: {"walk": {state: 1}} for state in ("pit", "end")}
    mdp = ps.Mdp({"start": {"walk": {"end": 1}, "leap": {"end": 0.3, "pit": 0.7}}} | stays)
    assert ps.probability('F "end"', mdp.induce(policy)) == 0.3


def two_tries(actions):
    """Each try succeeds with 0.1, 0.5 or 0.9, by the action."""
    P = np.zeros((4, 3, 4))
    P[0, :, 1] = P[1, :, 2] = 0.1, 0.5, 0.9
    P[0, :, 3] = P[1, :, 3] = 0.9, 0.5, 0.1
    P[2, :, 2] = P[3, :, 3] = 1
    return ps.Mdp(P, {"won": [2]}, actions=actions)


@pytest.mark.parametrize("form", [list, lambda row: dict(enumerate(row)), lambda row: row.__getitem__])
@pytest.mark.parametrize("actions", [[-1, 0, 1], [1, 2, 3], [0.0, 0.5, 1.0]])
def test_positions_and_names_of_actions_are_not_mixed(actions, form):
    with pytest.raises(ps.InputError, match="as text"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for first in actions:
            two_tries(actions).induce(form([first, actions[1], 0, 0]))
    with pytest.warns(ps.InputWarning, match="action 1 is taken for a position"):
        assert ps.probability('F "won"', two_tries(actions).induce(form([1, 1, 1, 1]))) == 0.25
    by_name = form([str(actions[2]), str(actions[0]), None, None])
    assert ps.probability('F "won"', two_tries(actions).induce(by_name)) == pytest.approx(0.09)


@pytest.mark.parametrize("actions", [[0.5, 1.5, 2.0], [[0, 1], [1, 0], [1, 1]], np.eye(3)])
def test_an_action_is_found_as_the_mdp_spells_it(actions):
    mdp = two_tries(actions)
    assert ps.probability('F "won"', mdp.induce([mdp.actions[2]] * 4)) == pytest.approx(0.81)


Place = collections.namedtuple("Place", "y x")
NORTH = pd.DataFrame({"y": range(4), "x": 0, "action": "north"})


@pytest.mark.parametrize(
    "policy",
    [
        {str((0, y)): "north" for y in range(4)},
        {json.dumps({"y": y, "x": 0}): "north" for y in range(4)},
        {f"0,{y}": "north" for y in range(4)},
        {Place(y, 0): "north" for y in range(4)},
        NORTH,
        NORTH.set_index(["y", "x"]).action,
        NORTH.drop(columns="action").assign(east=0, north=1),
        collections.defaultdict(lambda: "north"),
        lambda state, enabled: "north" if "north" in enabled else enabled[0],
    ],
)
def test_tables_for_a_prism_model(policy):
    chain = ps.load_mdp(OFFICE, labels={"corner": "x=0&y=3"}).induce(policy)
    assert (chain.states, ps.probability('X X X "corner"', chain)) == (5, 1)


# Two drivers at a crossing, who crash if both go, and wait again if both wait.
CROSSING = np.zeros((3, 2, 2, 3))
CROSSING[0, 0, 0, 0] = CROSSING[0, 0, 1, 1] = CROSSING[0, 1, 0, 1] = CROSSING[0, 1, 1, 2] = 1
CROSSING[1, :, :, 1] = CROSSING[2, :, :, 2] = 1
DRIVERS = {"ann": ["wait", "go"], "bob": ["wait", "go"]}


@pytest.mark.parametrize(
    "options",
    [
        {"P": CROSSING, "agents": DRIVERS},
        {"P": CROSSING.reshape(3, 4, 3), "agents": DRIVERS},
        {
            "P": CROSSING.reshape(3, 4, 3),
            "actions": list(itertools.product(*DRIVERS.values())),
            "agents": ["ann", "bob"],
        },
        {
            "P": CROSSING.reshape(3, 4, 3),
            "actions": ["wait_wait", "wait_go", "go_wait", "go_go"],
            "agents": ["ann", "bob"],
        },
    ],
)
def test_each_agent_has_its_own_policy(options):
    mdp = ps.Mdp(labels={"crash": [2]}, **options)
    ann, bob = np.tile([0.5, 0.5], (3, 1)), lambda state: {"go": 0.2, "wait": 0.8}
    for team in ([ann, bob], {"bob": bob, "ann": ann}):
        assert ps.probability('F "crash"', mdp.induce(team)) == pytest.approx(0.5 * 0.2 / (1 - 0.5 * 0.8))
    patient = ps.MemoryPolicy(lambda state, round: int(round > 1), lambda state, round: min(round + 1, 2))
    assert ps.probability('F "crash"', mdp.induce([patient, bob])) == pytest.approx(0.8 * 0.2)
    assert ps.probability('F "crash"', mdp.induce([3, 0, 0])) == 1
    with pytest.raises(ps.InputError, match=r"agent 'bob'.*takes 'fly'"):
        mdp.induce([ann, lambda state: "fly"])
    with pytest.raises(ps.InputError, match="the agents are"):
        mdp.induce({"ann": ann})


def test_agents_of_a_prism_model(tmp_path):
    (file := tmp_path / "crossing.nm").write_text(
        "mdp module m s : [0..2]; [wait_go] s=0 -> (s'=1); [go_wait] s=0 -> (s'=1); [go_go] s=0 -> (s'=2);"
        " [] s>0 -> true; endmodule"
    )
    mdp = ps.load_mdp(file, labels={"crash": "s=2"})
    assert ps.probability('F "crash"', mdp.induce([{0: "go"}, {0: {"go": 0.3, "wait": 0.7}}])) == 0.3
    with pytest.raises(ps.InputError, match=r"\(wait, wait\), which is not enabled"):
        mdp.induce([{0: "wait"}, {0: "wait"}])

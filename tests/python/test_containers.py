"""Matrices, labels, starts and episodes in the containers that users keep them in."""

import enum
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
import stormpy

import probspec as ps

pytestmark = pytest.mark.filterwarnings("error::probspec.InputWarning", "ignore:.*(self-loop|initial states)")

SKY = ["sun", "cloud", "storm"]
WEATHER = np.array([[0.7, 0.3, 0], [0.4, 0.35, 0.25], [0, 0.5, 0.5]])
FRAME = pd.DataFrame(WEATHER, index=SKY, columns=SKY)
EDGES = FRAME.rename_axis(index="from", columns="to").stack().rename("probability").reset_index()
STORM_IN_TWO = 0.3 * 0.25


def two_days(chain, label="storm"):
    return ps.probability(f'X X "{label}"', chain)


@pytest.mark.parametrize(
    "matrix",
    [
        FRAME,
        FRAME[SKY[::-1]],
        FRAME.loc[["sun", "storm", "cloud"]],
        FRAME.replace(0, np.nan),
        FRAME.replace(0, np.nan).astype("Float64"),
        FRAME.reset_index(drop=True),
        FRAME.set_axis(range(3), axis=1),
        FRAME[SKY[::-1]].reset_index(),
        pl.DataFrame({"today": SKY} | {sky: FRAME[sky].tolist() for sky in SKY[::-1]}),
        EDGES,
        EDGES.set_index(["from", "to"]).probability,
        FRAME[SKY[::-1]].to_dict("index"),
        FRAME.to_dict("records"),
    ],
)
def test_a_named_matrix_goes_by_its_names(matrix):
    assert two_days(ps.Chain(matrix)) == pytest.approx(STORM_IN_TWO)
    chain = ps.Chain(matrix, {"wet": ["storm"]}, initial="cloud")
    assert (chain.labels, ps.probability('X "wet"', chain)) == (("wet",), 0.25)


def test_a_crosstab_may_lack_rows_and_columns():
    now, then = ["ask", "ask", "ask", "ask", "think", "think"], ["no", "think", "think", "yes", "no", "yes"]
    counts = pd.crosstab(pd.Series(now), pd.Series(then))
    assert ps.probability('F "yes"', ps.Chain(counts, normalize=True)) == 0.5
    with pytest.raises(ps.InputError, match="normalize"):
        ps.Chain(counts)
    with pytest.raises(ps.InputError, match="margins"):
        ps.Chain(pd.crosstab(pd.Series(now), pd.Series(then), margins=True), normalize=True)


def test_numbers_in_an_index_are_names():
    grades = pd.DataFrame(WEATHER, index=[10, 20, 30], columns=["10", "20", "30"]).iloc[:, ::-1]
    for where in ([30], lambda grade: grade > 25, "30"):
        assert two_days(ps.Chain(grades, {"storm": where}, initial=10)) == pytest.approx(STORM_IN_TWO)
    from_one = pd.DataFrame(WEATHER, index=[1, 2, 3], columns=[1, 2, 3])
    with pytest.warns(ps.InputWarning, match="state 1 is taken for a name"):
        assert two_days(ps.Chain(from_one, {"storm": [3]}, initial=1)) == pytest.approx(STORM_IN_TWO)


@pytest.mark.parametrize("axis", ["index", "columns"])
def test_one_axis_may_count_from_1(axis):
    with pytest.warns(ps.InputWarning, match="one axis"):
        assert two_days(ps.Chain(pd.DataFrame(WEATHER, **{axis: [1, 2, 3]})), "3") == pytest.approx(
            STORM_IN_TWO
        )


@pytest.mark.parametrize("index", [[0, 1, 2], [1, 2, 3], [10, 20, 30], SKY])
def test_a_list_of_series_holds_the_rows_in_order(index):
    rows = [pd.Series(row, index) for row in WEATHER]
    warnings.filterwarnings("ignore", "one axis")
    assert two_days(ps.Chain(rows, {"storm": np.arange(3) == 2})) == pytest.approx(STORM_IN_TWO)


def test_rows_and_columns_with_no_name_in_common_keep_their_order():
    with pytest.warns(ps.InputWarning, match="share no name"):
        assert two_days(ps.Chain(FRAME.add_prefix("to_"), {"storm": [2]})) == pytest.approx(STORM_IN_TWO)


@pytest.mark.parametrize(
    "moves",
    [
        {0: {2: 0.75, 3: 0.25}},
        {0: {2: 0.75, 3: 0.25}, 1: {2: 0.5, 3: 0.5}},
        [{2: 0.75, 3: 0.25}, {2: 0.5, 3: 0.5}],
        {"a": {"2": 0.75, "3": 0.25}, "b": {"2": 0.5, "3": 0.5}},
        pd.DataFrame({"from": [0, 0, 1], "to": [2, 3, 3], "probability": [0.75, 0.25, 1]}),
    ],
)
def test_the_targets_of_listed_moves_are_never_taken_for_their_sources(moves):
    labels = {"end": ["3"]}
    assert ps.probability('F "end"', ps.Chain(moves, labels)) == 0.25
    if not isinstance(moves, list):
        assert ps.probability('F "end"', ps.Mdp({"go": moves}, labels, layout="action").induce({})) == 0.25


@pytest.mark.parametrize(
    "labels",
    [
        {"storm": "storm"},
        {"storm": [2]},
        {"storm": np.nonzero([0, 0, 1])},
        {"storm": {"sun": False, "storm": True}},
        {"storm": pd.Series([True, False, False], index=SKY[::-1])},
        {"storm": pd.Series([True, False, False], index=[2, 1, 0])},
        {"storm": pl.Series([False, False, True])},
        {"storm": lambda state: state == 2},
        {"storm": lambda state: state == "storm"},
        {"storm": lambda state: state not in {"sun", "cloud"}},
        {"storm": lambda state: state.startswith("st")},
        pd.DataFrame({"storm": [1, 0, 0]}, index=SKY[::-1]),
    ],
)
def test_every_form_of_label_on_named_states(labels):
    assert two_days(ps.Chain(WEATHER, labels, state_names=SKY)) == pytest.approx(STORM_IN_TWO)


Sky = enum.Enum("Sky", SKY)


@pytest.mark.parametrize(
    "names", [{2: "storm", 0: "sun", 1: "cloud"}, {"storm": 2, "sun": 0, "cloud": 1}, pd.Index(SKY), Sky]
)
def test_every_form_of_state_names(names):
    assert two_days(ps.Chain(WEATHER, {"storm": ["storm"]}, state_names=names)) == pytest.approx(STORM_IN_TWO)


def test_states_may_be_named_by_tuples():
    cells = [(0, 0), (0, 1), (1, 2)]
    chain = ps.Chain(WEATHER, {"far": (1, 2), "near": [(0, 0)]}, initial=(0, 1), state_names=cells)
    assert (ps.probability('X "far"', chain), ps.probability('X "near"', chain)) == (0.25, 0.4)


@pytest.mark.parametrize(
    "start", [{"cloud": 0.8, "sun": 0.2}, pd.Series({"cloud": 0.8, "sun": 0.2}), pd.Series({1: 0.8, 0: 0.2})]
)
def test_a_start_by_name(start):
    assert ps.probability('X "storm"', ps.Chain(FRAME, initial=start)) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"matrix": WEATHER.T}, "transpos"),
        ({"matrix": "weather.csv"}, r"load\(path\)"),
        ({"matrix": None}, "None"),
        ({"matrix": np.zeros((2, 3, 2))}, "Mdp"),
        ({"matrix": {"sun": [0.5, 0.5]}}, "dict of next states"),
        ({"matrix": FRAME.loc[["sun", "sun", "cloud"]]}, "'sun' twice"),
        ({"matrix": pd.DataFrame({"case": [1, 1], "event": ["a", "b"]})}, "from_dataframe"),
        ({"labels": {"x": ["fog"]}}, "'fog', but the states are sun, cloud, storm"),
        ({"labels": {"x": np.array([0.0, 0, 1])}}, "mask"),
        ({"labels": {"x": [[0], [1, 2]]}}, "list of states"),
        ({"labels": {"x": lambda state: WEATHER[state] > 0}}, "gives an array"),
        ({"labels": {"x": lambda state, action: True}}, "one argument"),
        ({"labels": {"x": pd.Series({"fog": True})}}, "'fog'"),
        ({"labels": {0: "x"}}, "must map names"),
        ({"initial": "fog"}, "'fog'"),
        ({"initial": ["sun", "cloud"]}, "probability for each state"),
        ({"initial": {0, 1}}, "probability for each state"),
        ({"state_names": set(SKY)}, "in the order"),
        ({"normalize": "no"}, "True or False"),
    ],
)
def test_the_wrong_container_is_refused(arguments, message):
    with pytest.raises(ps.InputError, match=message):
        ps.Chain(**{"matrix": FRAME} | arguments)


@pytest.mark.parametrize("mask", [[0, 0, 1], np.array([0, 0, 1], dtype=np.uint8), pd.Series([0, 0, 1])])
def test_a_mask_of_0_and_1_draws_a_warning(mask):
    with pytest.warns(ps.InputWarning, match="mask"):
        ps.Chain(WEATHER, {"storm": mask})


def test_counts_rounded_rows_and_dust():
    for rows, options in (
        ([[0, 6, 2], [0, 0, 0], [0, 0, 0]], {"normalize": True}),
        ([[0.33, 0.51, 0.17], [0, 1, 0], [0, 0, 1]], {"normalize": True}),
        ([[1 - 0.55 - 0.45, 0.75, 0.25], [0, 1, 1e-320], [-1e-17, 0, 1]], {}),
    ):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert ps.probability('F G "a"', ps.Chain(rows, {"a": [1]}, **options)) == pytest.approx(0.75)


# From "home", "bus" arrives with 0.9 and "bike" with 0.6.
PLACES = ["home", "there", "lost"]
BUS, BIKE = (np.array([[0, p, 1 - p], [0, 1, 0], [0, 0, 1]]) for p in (0.9, 0.6))
BUS_FRAME, BIKE_FRAME = (pd.DataFrame(matrix, index=PLACES, columns=PLACES) for matrix in (BUS, BIKE))
NAMES = {"actions": ["bus", "bike"], "state_names": PLACES}


@pytest.mark.parametrize(
    ("moves", "options"),
    [
        ([BUS, BIKE], NAMES | {"layout": "action"}),
        (scipy.sparse.csr_array(np.vstack([BUS, BIKE])), NAMES | {"layout": "action"}),
        (np.array([BUS, BIKE]) * 20, NAMES | {"layout": "action", "normalize": True}),
        ({"bike": BIKE, "bus": BUS}, NAMES),
        ({1: BIKE, 0: BUS}, NAMES),
        ({"bus": BUS_FRAME, "bike": BIKE_FRAME.iloc[::-1, ::-1]}, {}),
        ([BUS_FRAME, BIKE_FRAME[PLACES[::-1]]], {"layout": "action", "actions": ["bus", "bike"]}),
        (pd.concat({"bus": BUS_FRAME, "bike": BIKE_FRAME}).swaplevel(), {}),
        ({"home": {"bus": {"there": 0.9, "lost": 0.1}, "bike": {"lost": 0.4, "there": 0.6}}}, {}),
    ],
)
def test_every_layout_of_an_mdp(moves, options):
    mdp = ps.Mdp(moves, {"arrived": ["there"]}, "home", **options)
    assert ps.probability('F "arrived"', mdp.induce({"home": "bike"})) == pytest.approx(0.6)


def test_an_open_layout_draws_a_warning():
    three = [BUS, BIKE, np.eye(3)]
    with pytest.warns(ps.InputWarning, match="layout"):
        ps.Mdp(three)
    chain = ps.Mdp(three, {"arrived": [1]}, layout="action").induce([1, 0, 0])
    assert ps.probability('F "arrived"', chain) == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ([BUS, BIKE], 'layout="action"'),
        (np.stack([BUS, BIKE], axis=2), "swapaxes"),
        ({0: {0: [(1.0, 0, 0, False)]}}, "from_gymnasium"),
        (BUS_FRAME, r"\(state, action\)"),
        ("office.prism", "load_mdp"),
    ],
)
def test_the_wrong_container_of_moves_is_refused(moves, message):
    with pytest.raises(ps.InputError, match=message):
        ps.Mdp(moves)


def test_a_label_that_no_policy_reaches_draws_a_warning():
    with pytest.warns(ps.InputWarning, match='"home" holds in no reachable state'):
        ps.Mdp([BUS, BIKE], {"home": [0], "there": [1]}, initial=1, layout="action")
    with pytest.warns(ps.InputWarning, match='"outside"') as caught:
        ps.load_mdp("examples/office-mdp/office.prism", labels={"outside": "x>9", "edge": "x=4"})
    assert len(caught) == 1


def test_a_label_that_a_policy_avoids_draws_none():
    mdp = ps.Mdp([np.eye(3), BIKE], {"lost": [2]}, layout="action")
    assert ps.probability('F "lost"', mdp.induce([0, 0, 0])) == 0


def test_a_label_must_hold_in_some_chain_of_a_call():
    dry, wet = ps.Chain(np.eye(3), {"storm": [2]}), ps.Chain(WEATHER, {"storm": [2]})
    assert ps.learn(dry, wet).status == "found"
    with pytest.warns(ps.InputWarning, match='"storm" holds nowhere'):
        ps.probability('F "storm"', dry)
    logs = [ps.Log([steps], {"five": [5], "one": ["1"]}) for steps in (["5", "1"], ["5"])]
    with pytest.warns(ps.InputWarning, match='"five" holds nowhere') as caught:
        ps.learn(*logs, max_size=2, confidence=0)
    assert len(caught) == 1


def test_a_class_may_be_a_dict_of_chains(coin):
    result = ps.learn({"fair": coin(0.5)}, {"bent": coin(0.1)})
    assert [chain.name for chain in result.chains] == ["fair", "bent"]
    with pytest.raises(ps.InputError, match="from_dataframe"):
        ps.learn(FRAME, FRAME)


def test_from_storm_keeps_the_moves_of_a_state_labelled_deadlock(tmp_path):
    head = "@type: DTMC\n@parameters\n\n@reward_models\n\n@nr_states\n2\n@nr_choices\n2\n@model\n"
    body = "state 0 init deadlock\n\taction 0\n\t\t1 : 1\nstate 1 end deadlock\n\taction 0\n\t\t1 : 1\n"
    (file := tmp_path / "stuck.drn").write_text(head + body)
    with pytest.warns(ps.InputWarning, match="1 of the states .* have moves"):
        chain = ps.Chain.from_storm(stormpy.build_model_from_drn(str(file)))
    assert ps.probability('X ("end" & "deadlock")', chain) == 1


def test_a_number_stays_a_position_beside_state_names():
    with pytest.warns(ps.InputWarning, match="state 2 is taken for a position"):
        assert two_days(ps.Chain(WEATHER, {"storm": [2]}, state_names=[1, 2, 3])) == pytest.approx(
            STORM_IN_TWO
        )
    mdp = ps.Mdp([BUS, BIKE], {"arrived": "2"}, state_names=[1, 2, 3], layout="action")
    for policy in ({"1": 1}, pd.Series({3: 0, 1: 1}), pd.Series([1, 0, 0]), [1, None, None]):
        assert ps.probability('F "arrived"', mdp.induce(policy)) == pytest.approx(0.6)
    with pytest.raises(ps.InputError, match="2 and 3 name the same state"), pytest.warns(ps.InputWarning):
        mdp.induce({1: 1, 2: 0, 3: 0})

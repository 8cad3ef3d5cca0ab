import copy
import pickle

import gymnasium as gym
import minari
import numpy as np
import pandas as pd
import polars as pl
import pytest
from minari.data_collector import EpisodeBuffer

import probspec as ps

VISITS = {"ada": ["look", "try", "buy"], "bo": ["look", "buy"], "cy": ["look", "try"], "di": ["buy", "try"]}
# The rows in an order that only the times mend.
ROWS = pd.DataFrame(
    [
        (case, event, pd.Timestamp("2024-03-01") + pd.Timedelta(milliseconds=10 * step), 20 + 10 * number)
        for number, (case, events) in enumerate(VISITS.items())
        for step, event in enumerate(events)
    ],
    columns=["case", "event", "time", "age"],
).iloc[::-1]


def assert_is_the_visits(log):
    assert (type(log), log.episodes, log.steps, set(log.labels)) == (ps.Log, 4, 9, {"look", "try", "buy"})
    assert ps.probability('F G "buy"', log) == 0.5
    assert ps.probability('F ("try" & X "buy")', log) == 0.25
    assert ps.check('P>=0.75 [ "look" ]', log)


@pytest.mark.parametrize(
    "episodes",
    [
        VISITS,
        list(VISITS.values()),
        {name: tuple(steps) for name, steps in VISITS.items()}.items(),
        [np.array(steps) for steps in VISITS.values()],
        [[{step} for step in steps] for steps in VISITS.values()],
        [[{name: name == step for name in steps} for step in steps] for steps in VISITS.values()],
        (iter(steps) for steps in VISITS.values()),
        pd.Series(VISITS),
        ROWS.iloc[::-1].groupby("case").event,
    ],
)
def test_every_container_of_episodes(episodes):
    assert_is_the_visits(ps.Log(episodes))


def test_labels_and_variables_judge_the_steps():
    walks = [np.array([0, 2, 5]), np.array([0, 1])]
    labels = {"high": lambda x: x > 3, "two": [2], "odd": np.arange(6) % 2 == 1}
    log = ps.Log(walks, labels, "walks", variables={"x": lambda x: x})
    assert repr(log) == "<Log 'walks': 2 episodes, 5 steps, labels ['high', 'odd', 'two'], variables ['x']>"
    formulas = ['X ("two" & X "high")', 'F G "odd"', "G x<2"]
    assert [ps.probability(formula, log) for formula in formulas] == [0.5, 1, 0.5]


def test_there_is_no_limit_to_the_labels():
    log = ps.Log([range(100), range(50)], {f"over{n}": lambda x, n=n: x > n for n in range(99)})
    assert [ps.probability(f'F ("over{n}" & !"over{n + 1}")', log) for n in (0, 48, 49, 97)] == [
        1,
        1,
        0.5,
        0.5,
    ]


def test_stacked_observations_are_put_together_again():
    parts = [(np.array([1, 2, 3]), np.array([0, 0, 9])), (np.array([1, 9]), np.array([0, 0]))]
    assert ps.probability('F "hit"', ps.Log(parts, {"hit": [(3, 9)]})) == 0.5
    named = [{"x": x, "inner": {"y": y}} for x, y in parts]
    assert ps.probability('X X "hit"', ps.Log(named, {"hit": lambda step: step["inner"]["y"] == 9})) == 0.5
    with pytest.warns(ps.InputWarning, match="stacked"):
        assert ps.Log(parts[:1], {"any": lambda step: True}).steps == 2


@pytest.mark.parametrize(
    ("episodes", "labels", "message"),
    [
        ([], None, "no episodes"),
        ([["a"], []], None, "episode 1 has no step"),
        (["look", "buy"], None, "letters"),
        ("visits.csv", None, "load_log"),
        (ROWS, None, "from_dataframe"),
        (ROWS.to_dict("list"), None, "from_dataframe"),
        ([frame for _, frame in ROWS.groupby("case")], None, "from_dataframe"),
        (ROWS.to_dict("records"), None, "list of steps"),
        ([{"look", "buy"}], None, "a set"),
        ([[0.5]], None, "labels= or variables="),
        ([[0, 1]], {"x": [0, 0, 1]}, "mask"),
        ([[0, 3]], {"x": [False, True]}, "step 1: it is a mask"),
        (
            {"a": [1], "b": [1, 1, 0]},
            {"x": lambda x: 1 / x},
            "\"x\" failed in episode 'b' at step 2: ZeroDiv",
        ),
        ([[[2], [], [0]]], {"x": lambda step: next(iter(step)) > 1}, "at step 1: StopIteration"),
        ([[0]], {"x": lambda state, action, after, reward: True}, "one argument"),
    ],
)
def test_the_wrong_container_is_refused(episodes, labels, message):
    with pytest.raises(ps.InputError, match=message):
        ps.Log(episodes, labels)


ZONED = ROWS.assign(time=ROWS.time.dt.tz_localize("Asia/Tokyo"))


@pytest.mark.parametrize(
    "frame",
    [
        ROWS,
        ZONED,
        ROWS.astype({"case": "category", "event": pd.CategoricalDtype(["unused", "try", "look", "buy"])}),
        ROWS.astype({"time": "category", "age": "Int8", "event": object}),
        ROWS.convert_dtypes(dtype_backend="pyarrow"),
        ROWS.set_index(["case", "time"]),
        ROWS.set_index("time").rename_axis(None),
        ROWS.assign(time=ROWS.time - ROWS.time.min()),
        ROWS.assign(time=ROWS.time.dt.microsecond.astype("int64") // 10000 + 2**60),
        ROWS.assign(case=ROWS.age + 2**62, picture=[np.zeros(2)] * 9),
        ROWS.astype({"age": pd.SparseDtype(float)}),
        pl.from_pandas(ROWS),
        pl.from_pandas(ROWS.assign(time=pd.to_timedelta(ROWS.time.dt.microsecond // 10000))),
        pl.from_pandas(ZONED).lazy(),
        pl.from_pandas(ROWS).with_columns(pl.col("event").cast(pl.Categorical), picture=[1, 2]),
    ],
)
def test_every_kind_of_dataframe(frame):
    assert_is_the_visits(ps.Log.from_dataframe(frame))


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas])
def test_nullable_and_ordered_columns(convert):
    frame = pd.DataFrame(
        {
            "run": [1, 1, 2, 2],
            "phase": pd.Categorical(["late", "early"] * 2, ["early", "late"], ordered=True),
            "alarm": pd.array([True, False, None, False], dtype="boolean"),
            "heat": pd.array([0.1, None, 0.3, 0.1], dtype="Float32"),
        }
    )
    frame = convert(frame)
    if isinstance(frame, pl.DataFrame):
        frame = frame.with_columns(pl.col("phase").cast(pl.String).cast(pl.Enum(["early", "late"])))
    log = ps.Log.from_dataframe(frame, order="phase", labels={"cool": "heat<=0.1"})
    assert [ps.probability(formula, log) for formula in ('X "alarm"', '"cool"', 'F "cool"')] == [0.5, 0.5, 1]


def test_options_select_and_group(tmp_path):
    ROWS.rename(columns={"case": "who"}).to_csv(file := tmp_path / "visits.csv", index=False)
    assert_is_the_visits(ps.load(file, episode="who"))
    for read in (
        lambda **options: ps.load_log(file, episode="who", **options),
        lambda **options: ps.Log.from_dataframe(ROWS, **options),
    ):
        log = read(where="age>=40", labels={"old": "age>45"}, name="elders")
        assert (log.name, log.episodes, ps.probability('"old"', log)) == ("elders", 2, 0.5)
        assert sorted(log.steps for log in read(by="age")) == [2, 2, 2, 3]
        with pytest.raises(ps.InputError, match="where must be an expression"):
            read(where=ROWS.age > 30)
    with pytest.raises(ps.InputError, match="not a log"):
        ps.load_log("examples/office/pos_dry.pm")


def test_a_log_survives_pickling_and_saving(tmp_path):
    log = ps.Log(VISITS, name="visits", variables={"letters": len})
    file = tmp_path / "visits.csv"
    assert log.save(file) == [file]
    for again in (pickle.loads(pickle.dumps(log)), copy.deepcopy(log), ps.load_log(file)):
        assert_is_the_visits(again)
        assert ps.probability("letters>3", again) == 0.75
    assert ps.probability('F G "buy"', file) == 0.5


def test_logs_stand_where_chains_do():
    result = ps.learn(ps.Log([["look", "buy"]] * 200), ps.Log([["look"]] * 199 + [["buy"]]))
    assert [type(log) for log in result.chains] == [ps.Log, ps.Log]
    assert [ps.check(result.best.formula, log) for log in result.chains] == [True, False]


@pytest.mark.filterwarnings("ignore::UserWarning:minari")
@pytest.mark.parametrize(
    ("space", "stack", "height"),
    [
        (gym.spaces.Discrete(9), np.array, lambda seen: seen),
        (
            gym.spaces.Tuple([gym.spaces.Discrete(9)] * 2),
            lambda xs: ([0] * len(xs), xs),
            lambda seen: seen[1],
        ),
        (
            gym.spaces.Dict(body=gym.spaces.Tuple([gym.spaces.Box(0, 9, (2,))])),
            lambda xs: {"body": (np.array([[0, x] for x in xs], dtype=np.float32),)},
            lambda seen: seen["body"][0][1],
        ),
    ],
)
def test_a_minari_dataset(tmp_path, monkeypatch, space, stack, height):
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    buffers = [
        EpisodeBuffer(
            observations=stack(xs),
            actions=[1] * (len(xs) - 1),
            rewards=np.diff(xs).tolist(),
            terminations=[False] * (len(xs) - 2) + [True],
            truncations=[False] * (len(xs) - 1),
            infos={},
        )
        for xs in ([0, 4, 8], [0, 2], [0, 3, 1, 1], [5, 5])
    ]
    dataset = minari.create_dataset_from_buffers(
        "climb-v0", buffers, observation_space=space, action_space=gym.spaces.Discrete(2), data_format="arrow"
    )
    labels = {"high": lambda seen: height(seen) > 4, "fell": lambda seen, action, after, reward: reward < 0}
    log = ps.Log.from_minari(dataset, labels, variables={"height": height})
    assert (log.name, log.episodes, log.steps, log.variables) == ("climb-v0", 4, 11, ("height",))
    assert [ps.probability(f, log) for f in ('"high"', 'F "high"', 'X X "fell"')] == [0.25, 0.5, 0.25]
    assert ps.Log.from_minari([dataset[0]], labels).steps == 3
    with pytest.raises(ps.InputError, match="from_minari"):
        ps.Log(dataset, labels)


def test_importing_the_package_loads_no_optional_one(run):
    optional = {"pandas", "polars", "gymnasium", "pettingzoo", "minari", "tqdm", "scipy", "cloudpickle"}
    assert not optional & set(run("python", "-c", "import probspec, sys; print(*sys.modules)").split())

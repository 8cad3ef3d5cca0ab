import pickle

import numpy as np
import pytest
import scipy.sparse
import stormpy

import probspec as ps

RUIN = np.array([[1, 0, 0, 0], [0.6, 0, 0.4, 0], [0, 0.6, 0, 0.4], [0, 0, 0, 1]])
RICH_FROM = [0, 4 / 19, 10 / 19, 1]
EGL = "examples/egl/egl.pm"


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        scipy.sparse.csr_array,
        scipy.sparse.csc_matrix,
        scipy.sparse.coo_array,
        scipy.sparse.dok_array,
        lambda matrix: scipy.sparse.csr_matrix(matrix).todense(),
    ],
)
def test_every_form_of_matrix_gives_the_same_chain(form):
    chain = ps.Chain(form(RUIN), labels={"rich": [3]}, initial=1, name="ruin")
    assert repr(chain) == "<Chain 'ruin': 4 states, 6 transitions, labels ['rich']>"
    assert ps.probability('F "rich"', chain) == pytest.approx(RICH_FROM[1], rel=1e-12)
    assert ps.check('P>0.2 [ F "rich" ]', chain) is True
    assert ps.check('P>0.22 [ F "rich" ]', chain) is False


@pytest.mark.parametrize("where", [[3], 3, {3}, range(3, 4), np.arange(4) == 3, lambda state: state == 3])
def test_every_form_of_label_and_an_initial_distribution(where):
    start = [0.1, 0.2, 0.3, 0.4]
    chain = ps.Chain(RUIN, {"rich": where, "never": []}, initial=start)
    assert ps.probability('F "rich"', chain) == pytest.approx(np.dot(start, RICH_FROM), rel=1e-12)
    assert ps.probability('F "never"', chain) == 0


def with_row_2(*row):
    return np.vstack([RUIN[:2], row, RUIN[3:]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"matrix": RUIN[:3]}, r"square.*\(3, 4\)"),
        ({"matrix": []}, "square"),
        ({"matrix": [[1], [0, 1]]}, "not an array of real numbers"),
        ({"matrix": RUIN * 1j}, "not an array of real numbers"),
        ({"matrix": with_row_2(0, np.nan, 0, 0.4)}, "row 2"),
        ({"matrix": with_row_2(0, np.inf, 0, 0.4)}, "row 2"),
        ({"matrix": with_row_2(0, 1.4, 0, -0.4)}, "row 2"),
        ({"matrix": scipy.sparse.csr_array(with_row_2(0, 0.5, 0, 0.4))}, "row 2"),
        ({"labels": {"x": [4]}}, "state 4"),
        ({"labels": {"x": [-1]}}, "state -1"),
        ({"labels": {"x": [0.5]}}, "list of states"),
        ({"labels": {"x": "s=3"}}, "list of states"),
        ({"labels": {"x": [True]}}, "1 entries for 4 states"),
        ({"labels": ["x"]}, "must map names"),
        ({"initial": 4}, "from 0 to 3"),
        ({"initial": 0.5}, "from 0 to 3"),
        ({"initial": [0.5, 0, 0, 0]}, "initial"),
        ({"state_names": ["a"]}, "1 state names for 4"),
    ],
)
def test_bad_arrays_are_refused(arguments, message):
    with pytest.raises(ps.InputError, match=message):
        ps.Chain(**{"matrix": RUIN, "initial": 1} | arguments)


def test_a_warning_points_at_the_caller():
    with pytest.warns(ps.InputWarning, match="self-loop") as caught:
        ps.Chain([[0, 1], [0, 0]], {"like_a_mask": [0, 1]})
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_load_takes_constants_and_labels():
    chain = ps.load(EGL, constants={"pairs": np.int64(1), "variant": 2}, labels={"first": "lacksA=1"})
    assert set(chain.labels) == {"kA", "kB", "first"}
    assert ps.probability('F "first"', chain) == 0.5
    assert ps.load(EGL, "pairs=1,variant=2").states == chain.states


def test_an_error_in_a_file_tells_its_place_even_after_pickling(tmp_path):
    (file := tmp_path / "bad.pm").write_text("dtmc\nmodule m\n x : [0..1] oops;\nendmodule\n")
    with pytest.raises(ValueError, match="oops") as caught:
        ps.load(file)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.file, error.line, str(error)) == (
        ps.InputError,
        str(file),
        3,
        str(caught.value),
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda chain: ps.probability('F "wim"', chain), "win"),
        (lambda chain: ps.probability('P>0.5 [ F "win" ]', chain), "check"),
        (lambda chain: ps.check('F "win"', chain), "probability"),
        (lambda chain: ps.probability('F "win"', RUIN), "expected a Chain or a path"),
        (lambda chain: ps.load("missing.pm"), "missing.pm"),
        (lambda chain: ps.load("a\0b"), "path cannot be"),
    ],
)
def test_bad_questions_are_refused(coin, call, message):
    with pytest.raises(ps.InputError, match=message):
        call(coin(0.5))


def test_a_chain_survives_pickling_and_saving(tmp_path):
    chain = ps.Chain(RUIN, {"rich": [3]}, 2, "ruin")
    assert repr(copy := pickle.loads(pickle.dumps(chain))) == repr(chain)
    assert copy.save(tmp_path / "ruin.drn") == [tmp_path / "ruin.drn"]
    assert ps.probability('F "rich"', tmp_path / "ruin.drn") == pytest.approx(RICH_FROM[2], rel=1e-12)


@pytest.mark.parametrize("number", [float, stormpy.Rational])
def test_from_storm_matches_our_own_reading(number):
    file = "examples/office/neg_gives_up.pm"
    chain = ps.Chain.from_storm(stormpy.build_model[number](stormpy.parse_prism_program(file)))
    assert (chain.states, chain.labels) == (ps.load(file).states, ("coffee", "office", "vase"))
    assert ps.probability('F "coffee"', chain) == pytest.approx(ps.probability('F "coffee"', file), rel=1e-12)


def test_from_storm_refuses_what_is_no_chain():
    program = stormpy.parse_prism_program("examples/office-mdp/office.prism")
    with pytest.raises(ps.InputError, match="MDP"):
        ps.Chain.from_storm(stormpy.build_model(program))
    with pytest.raises(ps.InputError, match="build_model"):
        ps.Chain.from_storm(program)


def test_probability_and_check_take_the_options_of_the_command(coin):
    options = {
        "const": {"pairs": 2, "variant": 2},
        "label": {"first": "lacksA=2"},
        "exact": True,
        "threads": 1,
    }
    assert ps.probability('!"kA" U "kB"', EGL, **options) == 13 / 16
    assert ps.check('P>=13/16 [ !"kA" U "kB" ]', EGL, **options) is True
    assert ps.check('P>0.5 [ F "win" ]', coin(0.5 + 1e-13), exact=True) is True
    with pytest.raises(ps.InputError, match="use probability"):
        ps.check('F "kA"', EGL, **options)
    with pytest.raises(ps.InputError, match="const= applies to a file"):
        ps.probability('F "win"', coin(0.5), **options)


def test_load_reads_counts_and_save_writes_doubles(tmp_path):
    (file := tmp_path / "counts.csv").write_text("from,to,probability\na,a,1\nb,a,1\nb,c,2\nc,c,1\n")
    chain = ps.load(file, initial="b", normalize=True)
    assert ps.probability('F "c"', chain) == pytest.approx(2 / 3)
    chain.save(out := tmp_path / "thirds.drn", doubles=True)
    assert "0.666666" in out.read_text() and "2/3" not in out.read_text()


@pytest.mark.parametrize("call", [ps.probability, ps.check])
def test_a_typo_is_reported_before_the_model_is_opened(call):
    with pytest.raises(ps.InputError) as caught:
        call("P>0 [ F x>1+*2 ]", "absent.pm")
    assert caught.value.column and "absent.pm" not in str(caught.value)


def test_from_episodes_lets_the_users_own_exception_through():
    with pytest.raises(KeyError):
        ps.Chain.from_episodes([[0, 1]], {"x": lambda state: {0: True}[state]})

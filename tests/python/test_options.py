"""The keywords against the table of options, and messages in Python's words."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest

import probspec as ps
from probspec import _core, _options
from probspec._errors import respelled, table_keywords

OFFICE, EGL = "examples/office", "examples/egl/egl.pm"
# These give one number or verdict, for one chain.
NOT_FOR_ONE_VALUE = {"by", "confidence", "explain"}
# None stands for these defaults, which depend on the sample.
ADAPTIVE = {"max_size", "delta"}


def options_of(command):
    return {name: option for name, option in _options.KEYWORDS.items() if command in option.commands}


def default_of(option):
    """As a value, if the table gives one."""
    if option.kind == "flag":
        return False
    if option.kind in ("integer", "number") and re.fullmatch(r"[\d.]+", option.default):
        return float(option.default)
    return option.default if option.kind == "choice" and option.default else None


@pytest.mark.parametrize(
    ("function", "command", "own", "absent"),
    [
        ("learn", "learn", {"progress", "executor"}, set()),
        ("describe", "describe", {"chains", "baseline", "progress", "executor"}, set()),
        ("check", "check", {"specification", "chain"}, NOT_FOR_ONE_VALUE),
        ("probability", "check", {"formula", "chain"}, NOT_FOR_ONE_VALUE),
    ],
)
def test_signatures_follow_the_table(function, command, own, absent):
    function, options = getattr(ps, function), options_of(command)
    parameters = inspect.signature(function).parameters
    assert set(parameters) == (options.keys() | own) - absent
    for name in options.keys() - absent - {"pos", "ask"}:  # In Python, `ask` takes a function.
        default = parameters[name].default
        assert (None if default == () else default) == (
            None if name in ADAPTIVE else default_of(options[name])
        ), name
    if command != "check":
        assert [name for name in parameters if f"    {name}: " not in function.__doc__] == []


def test_the_library_has_the_defaults_of_the_table():
    defaults = _core.default_options()
    stated = {name: default_of(option) for name, option in options_of("learn").items() if name in defaults}
    stated = {name: value for name, value in stated.items() if value is not None}
    assert len(stated) > 12 and {name: defaults[name] for name in stated} == stated


def test_no_keyword_is_dropped():
    used_by_python = {"pos", "neg", "unlabelled", "ask", "explain", "report", "export"}
    limits = {"threads", "timeout", "memory_limit"}
    passed_on = _core.default_options().keys() | set(_options.FILE_KEYWORDS)
    assert options_of("learn").keys() - passed_on == used_by_python | limits


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("so it needs --max-size 5 or more", "so it needs max_size=5 or more"),
        ("use --delta 0.02.", "use delta=0.02."),
        ("--max-size must be from 1 to 1000", "max_size must be from 1 to 1000"),
        ("raise --max-size or --max-depth, or add --label.", "raise max_size or max_depth, or add label=."),
        ("as with --label 'done=s=7'", 'as with label={"done": "s=7"}'),
        ("""--label 'm=max(a,b)>1 & "x"'""", """label={"m": 'max(a,b)>1 & "x"'}"""),
        ("with --const N=5,on=true,p=1/3; then", 'with const={"N": 5, "on": True, "p": "1/3"}; then'),
        ("PRISM's files need --doubles, and it's fine", "PRISM's files need doubles=True, and it's fine"),
        ("--combine cover joins, but --frontier lists", 'combine="cover" joins, but frontier=True lists'),
        ("use --default-action first or uniform", 'use default_action="first" or "uniform"'),
        ("(--event state,action)", '(event="state,action")'),
        ("try --where 'a>1' and --by COLUMN", 'try where="a>1" and by="COLUMN"'),
        (
            "tell them apart with --by seed; or use --where too.",
            'tell them apart with by="seed"; or use where= too.',
        ),
        ("the column that --by names", "the column that by= names"),
        ('no label "use --exact here"; see --exact', 'no label "use --exact here"; see exact=True'),
        ("'a --exact b' is no name", None),
        ("no column `a --exact b`", None),
        ("my --exact run.pm:3: no such thing", None),
        ("in runs/--exact and a--exact and --exact.pm and --exactly", None),
        ("--json and -- and ---", None),
    ],
)
def test_flags_are_respelled(message, expected):
    with table_keywords():
        assert respelled(message) == (expected or message)
        assert respelled(expected or message) == (expected or message)


def test_names_stay_as_they_are(tmp_path):
    assert respelled("in a --exact b, use --exact", ["a --exact b"]) == "in a --exact b, use exact=True"
    with pytest.raises(ps.InputError) as caught:
        ps.load(tmp_path / "a, --exact b")
    assert "a, --exact b" in str(caught.value)


def test_each_function_names_its_own_keyword():
    with pytest.raises(ps.InputError, match=r'with const=\{"pairs"'):
        ps.learn(EGL, EGL)
    with pytest.raises(ps.InputError, match=r'with constants=\{"pairs"'):
        ps.load(EGL)


def test_warnings_text_and_page_name_no_flags():
    with pytest.warns(ps.InputWarning, match="frontier=True"):
        result = ps.learn(OFFICE, frontier=True, max_size=5)
    shown = " ".join([*result.warnings, str(result), result._repr_html_()])
    assert "max_size" in str(result)
    assert [option.name for option in _options.KEYWORDS.values() if f" --{option.name} " in shown] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_size": 0}, "^max_size must be from 1 to 1000"),
        ({"confidence": 95}, "^confidence must be 0 or more, and below 1"),
        ({"shuffles": -1}, "^shuffles must be 0 or more"),
        ({"deadlines": [5]}, r"deadlines cannot be \[5\]"),
        ({"delta": np.array([0.1, 0.2])}, "delta cannot be"),
        ({"combine": "cover", "frontier": True}, 'combine="cover" joins two atoms, but frontier=True'),
        ({"frontier": "false"}, "True or False"),
        ({"exact": np.array([True, False])}, "True or False"),
        ({"props": 3}, "list of names"),
        ({"props": [["win"]]}, "each of props"),
        ({"props": pd.DataFrame({"win": [1]})}, "not DataFrame"),
        ({"sketch": ["F ?"]}, "sketch must be text"),
        ({"where": pd.Series([True])}, "expression as text"),
        ({"label": "done=s=7"}, "must be a dict"),
        ({"label": {"done": [7]}}, "PRISM expression"),
        ({"const": [("N", 1)]}, "must be a dict"),
        ({"env": {}}, r"mdp\.induce"),
        ({"default_action": "random"}, "choose from 'first', 'uniform'"),
        ({"by": "seed"}, "by= apply to files"),
        ({"report": True}, "path of a file"),
        ({"report": "nowhere/r.html"}, "there is no folder nowhere"),
        ({"report": "same", "export": "./same"}, "the other output"),
        ({"threads": np.array([1, 2])}, "threads cannot be"),
        ({"progress": True}, "must be a function"),
        ({"ask": True}, "must be a function"),
        ({"ask": bool}, "unlabelled="),
        ({"executor": 4}, "concurrent.futures.Executor"),
        ({"neg": pd.DataFrame({"case": [1], "event": ["a"]})}, "from_dataframe"),
        ({"neg": [["view", "pay"]]}, r"Log\(episodes\)"),
        ({"unlabelled": np.eye(2)}, r"Chain\(matrix"),
    ],
)
def test_what_is_unusable_is_refused_by_its_keyword(coin, options, message):
    with pytest.raises(ps.InputError, match=message):
        ps.learn(**{"pos": coin(0.9), "neg": coin(0.1)} | options)


def test_other_containers_are_read_as_meant(coin):
    result = ps.learn(
        {"mine": coin(0.9)},
        (coin(p) for p in (0.1, 0.2)),
        props=pd.Series(["win"]),
        operators={"F", "G"},
        max_size=np.int64(3),
        memory_limit=64e9,
    )
    assert (result.chains[0].name, len(result.chains), result.best.atoms[0].ltl) == ("mine", 3, 'F "win"')


def test_none_leaves_every_default(coin):
    nothing = dict.fromkeys(inspect.signature(ps.learn).parameters)
    assert ps.learn(**nothing | {"pos": coin(0.9), "neg": coin(0.1)}).best.formula == 'P>0.5 [ F "win" ]'


def test_a_fault_of_ours_is_not_blamed_on_the_input():
    with pytest.raises(ps.InternalError, match=r"fault in probspec.*report") as caught:
        _core.load_sample(_core.Job(1, None, None), [], None, {})  # It raises std::out_of_range.
    assert not isinstance(caught.value, ValueError)

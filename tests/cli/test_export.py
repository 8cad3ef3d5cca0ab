import json
import random
import re
import subprocess
from pathlib import Path

import pytest
import stormpy

STORED = Path(__file__).parent / "stored"


def verdicts(tool, props, *models):
    return [result["values"] for result in tool.json("check", "--file", props, *models, status=1)["results"]]


def storm_verdicts(props, model):
    program = stormpy.parse_prism_program(str(model))
    properties = stormpy.parse_properties(props.read_text(encoding="utf-8"), program)
    chain = stormpy.build_model(program, properties)
    return [stormpy.model_checking(chain, p)[chain.initial_states[0]] for p in properties]


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--props", "lucky"],
        ["--label", "first [heads]=s=1", "--props", "first [heads]"],
        ["--label", "one=s=1", "--label", 'both="one" & !"b"', "--props", "both"],
    ],
)
def test_storm_and_check_agree_with_the_export(tool, options):
    answers = tool.json("learn", tool.sample([(0.9, 0.5)], [(0.1, 0.5)]), *options, "--export", "r.props")[
        "answers"
    ]
    models = [tool.folder / "sample" / name for name in ("pos_0.pm", "neg_0.pm")]
    assert verdicts(tool, "r.props", *models) == [[True, False]] * len(answers)
    assert storm_verdicts(tool.folder / "r.props", models[0]) == [True] * len(answers)
    assert storm_verdicts(tool.folder / "r.props", models[1]) == [False] * len(answers)


def random_expression(rng, depth):
    """Over labels and variables, with as few parentheses as chance gives."""
    if depth == 0:
        return rng.choice(['"a"', '"b"', "lucky", "s=2", "s>2", "s!=0", '!"a"', "!s=4"])
    a, b, c = (random_expression(rng, rng.randrange(depth)) for _ in range(3))
    forms = [
        f"{a} => {b}",
        f"{a} <=> {b}",
        f"{a} & {b}",
        f"{a} | {b}",
        f"({a}) != ({b})",
        f"({a} ? {b} : {c})",
        f"!({a})",
    ]
    return rng.choice(["{}", "({})"]).format(rng.choice(forms))


def storm_probability(formula, model):
    program = stormpy.parse_prism_program(str(model))
    [query] = stormpy.parse_properties(f"P=? [ {formula} ]", program)
    chain = stormpy.build_model(program, [query])
    return stormpy.model_checking(chain, query)[chain.initial_states[0]]


def test_storm_gives_written_out_labels_their_meaning(tool):
    rng = random.Random(4)
    folder = tool.sample([(0.9, 0.7)], [(0.2, 0.4)])
    judged = 0
    for _ in range(40):
        label = "--label", "odd=" + random_expression(rng, 3)
        words = ["learn", folder, *label, "--props", "odd", "--max-size", "3", "--shuffles", "0", "--json"]
        result = json.loads(
            tool.start(*words, "--export", "r.props", stdout=subprocess.PIPE).communicate()[0]
        )
        exported = re.findall(r'(?m)^"answer_\d+": P\S+ \[ (.*) \];$', (tool.folder / "r.props").read_text())
        for answer, formula in zip(result["answers"], exported, strict=True):
            assert "=>" not in formula
            got = storm_probability(formula, tool.folder / folder / "pos_0.pm")
            assert got == pytest.approx(answer["atoms"][0]["probabilities"][0]), (label, formula)
            judged += 1
    assert judged >= 20


WALK = """dtmc module m x:[0..9]; [] x<{top} -> {p}:(x'=x+1) + 1-{p}:true; [] x={top} -> true; endmodule
label "goal" = x={top};"""


@pytest.mark.parametrize(
    ("options", "learned"),
    [
        (["--deadlines", "50", "--operators", "F"], "F<="),
        (["--deadlines", "50", "--operators", "G"], "G<="),
        (["--deadlines", "50", "--operators", "U"], "U<="),
        (["--sketch", "X (G<=5 ?l)"], "G<=5"),
        (["--sketch", '(F>=2 ?l) & (F[1,6] "goal")'], "F>=2"),
        (["--props", "x"], "G x<6"),
    ],
)
def test_step_bounds_and_numbers(tool, options, learned):
    models = [
        tool.write("pos.pm", WALK.format(p=0.9, top=5)),
        tool.write("neg.pm", WALK.format(p=0.6, top=7)),
    ]
    answers = tool.json("learn", ".", *options, "--export", "r.props")["answers"]
    assert any(learned in answer["formula"] for answer in answers)
    assert verdicts(tool, "r.props", *models) == [[True, False]] * len(answers)
    assert storm_verdicts(tool.folder / "r.props", models[0]) == [True] * len(answers)
    assert storm_verdicts(tool.folder / "r.props", models[1]) == [False] * len(answers)


def test_a_combination(tool):
    result = tool.json("learn", tool.two_atom_sample(), "--max-depth", "1", "--export", "r.props")
    assert len(result["answers"][0]["atoms"]) == 2
    models = [tool.folder / chain["path"] for chain in result["chains"]]
    expected = [chain["class"] == "pos" for chain in result["chains"]]
    assert verdicts(tool, "r.props", *models) == [expected]
    assert [storm_verdicts(tool.folder / "r.props", model)[0] for model in models] == expected


def test_a_variable_is_not_taken_for_the_label_of_its_name(tool):
    for name, p in (("pos.pm", 1), ("neg.pm", 0)):
        tool.write(name, f'dtmc module m up:bool; [] true -> (up\'={p}=1); endmodule label "up" = false;')
    tool.run("learn", ".", "--label", "high=up", "--props", "high", "--export", "r.props")
    assert verdicts(tool, "r.props", "pos.pm", "neg.pm")[0] == [True, False]


def test_several_initial_states_give_a_filter(tool):
    for name, last in (("pos.pm", 1), ("neg.pm", 3)):
        tool.write(
            name,
            f'dtmc module m s:[0..3]; [] true -> true; endmodule init s<={last} endinit label "z" = s=0;',
        )
    tool.run("learn", ".", "--export", "r.props")
    assert '"answer_1": filter(avg, P=? [ "z" ], "init") > 0.38;' in (tool.folder / "r.props").read_text()
    assert verdicts(tool, "r.props", "pos.pm", "neg.pm")[0] == [True, False]


def test_the_initial_states_of_a_baseline_give_no_filter(tool):
    for name, start in (("x.pm", 0), ("y.pm", 1)):
        tool.write(
            name, f'dtmc module m s:[0..1] init {start}; [] true -> (s\'=1); endmodule label "z" = s=1;'
        )
    tool.run("describe", ".", "--max-size", "2", "--export", "r.props")
    assert "filter" not in (tool.folder / "r.props").read_text()
    assert storm_verdicts(tool.folder / "r.props", tool.folder / "x.pm")[0]


def test_an_export_without_an_answer_cannot_pass_as_a_test(tool):
    tool.run("learn", tool.sample([(1, 1)], [(1, 1)]), "--export", "r.props", status=1)
    assert "holds no property" in tool.run("check", "--file", "r.props", "sample", status=2).stderr


@pytest.mark.parametrize("name", ["0.1.0-combination.props", "0.1.0-filter.props"])
def test_exports_of_earlier_releases_still_read(tool, name):
    assert verdicts(tool, STORED / name, tool.coins("x.pm", 0.6, 0.6), tool.coins("y.pm", 0.2, 0.2))[0] == [
        True,
        False,
    ]

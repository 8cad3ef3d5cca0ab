import json
import os
import re

import pytest


def test_version_and_help(tool):
    assert re.fullmatch(r"probspec \d+\.\d+\.\d+", tool.text("--version"))
    for command in ("learn", "describe", "check", "info", "convert"):
        assert command in tool.text("--help")
        assert f"probspec {command} " in tool.text(command, "--help").split("Example")[1]


def test_the_manual_names_every_option(tool):
    manual = (tool.office.parents[1] / "docs/usage.md").read_text(encoding="utf-8")
    options = set(
        re.findall(r"--[a-z-]+", " ".join(tool.text(c, "--help") for c in ("learn", "check", "convert")))
    )
    assert len(options) > 45
    assert {option for option in options if f"`{option}" not in manual} == set()


def test_learn_gives_the_keys_of_schema_1(tool):
    folder = tool.sample([(0.9, 0.5), (0.8, 0.5)], [(0.2, 0.5)])
    result = tool.json("learn", folder)
    expected = {"schema": 1, "status": "found", "searched_size": 2, "closest": None, "near_miss": None}
    assert result.items() >= (expected | {"warnings": [], "stopped": None, "props": ["a", "b"]}).items()
    assert result["chains"][2] == {
        "name": "neg_0.pm",
        "path": "sample/neg_0.pm",
        "constants": {},
        "class": "neg",
        "states": 5,
        "transitions": 8,
    }
    best = result["answers"][0]
    assert (
        best.items()
        >= {"size": 2, "depth": 1, "minimal": True, "verified": "bounds", "misjudged": []}.items()
    )
    assert best["margin"] == pytest.approx(0.6)
    assert "80% at worst" in best["english"]
    (atom,) = best["atoms"]
    assert (atom["ltl"], atom["relation"], atom["threshold"]) == ('F "a"', ">", 0.5)
    assert atom["probabilities"] == pytest.approx([0.9, 0.8, 0.2])
    assert atom["holds"] == [True, True, False]
    assert [row["size"] for row in result["stats"]["sizes"]] == [1, 2]
    assert tool.json("learn", folder, "--threads", "1")["answers"] == result["answers"]


def test_learn_as_text(tool):
    folder = tool.sample([(0.75, 0.5), (0.875, 0.5)], [(0.25, 0.5)])
    text = tool.text("learn", folder)
    for part in ('F "a"', "Margin 0.5.", "proven least", "0.75 to 0.875", "same margin", 'X "a"'):
        assert part in text
    assert "3/4 to 7/8" in tool.text("learn", folder, "--exact")
    assert "size candidates monitors" in tool.text("learn", folder, "--verbose")


def test_constants_by_class(tool):
    tool.coins("m.pm")
    sides = ["--pos", "m.pm", "--neg", "m.pm", "--pos-const", "p=0.8:0.1:0.9", "--neg-const", "p=1/3"]
    chains = tool.json("learn", *sides, "--const", "q=1")["chains"]
    assert [c["constants"] for c in chains] == [{"p": 0.8, "q": 1}, {"p": 0.9, "q": 1}, {"p": "1/3", "q": 1}]


def test_frontier(tool):
    folder = tool.sample([(0.9, 0.9)], [(0.6, 0.6)])
    text = tool.text("learn", folder, "--frontier", "--max-size", "5")
    assert re.search(r"size margin formula 2 0\.3 .* 0\.45 ", text)


def test_a_frontier_does_not_deny_that_a_combination_exists(tool):
    assert tool.text("learn", tool.office, "--frontier", "--max-size", "5", status=1).startswith(
        "No single atom"
    )


def test_no_answer_leads_to_options_that_give_one(tool):
    near = tool.sample([(0.53, 0.5)], [(0.5, 0.5)])
    assert tool.json("learn", near, "--max-size", "3", status=1)["near_miss"]["margin"] == pytest.approx(0.03)
    tip = re.search(r"use (--delta) ([\d.]+\d)", tool.text("learn", near, "--max-size", "3", status=1))
    tool.run("learn", near, "--max-size", "3", *tip.groups())

    noisy = tool.sample([(0.9, 0.5), (0.8, 0.5), (0.1, 0.5)], [(0.1, 0.5), (0.2, 0.5), (0.05, 0.5)])
    result = tool.json("learn", noisy, status=1)
    assert (result["status"], result["answers"], result["equal_pairs"]) == ("none", [], [[2, 3]])
    assert result["closest"]["misjudged"] == [2]
    text = tool.text("learn", noisy, status=1)
    assert "pos_2.pm (good) from neg_0.pm (bad)" in text
    assert "--max-errors 1" in text
    assert "Misjudged: pos_2.pm (good)" in tool.text("learn", noisy, "--max-errors", "1")


def test_check(tool):
    models = [tool.coins("x.pm", 0.75, 0.5), tool.coins("y.pm", 0.25, 0.5)]
    assert tool.json("check", "F s=1 & a", *models)["results"][0]["values"] == [0.75, 0.25]
    assert (
        tool.text("check", "F a & X b", models[0], "--exact") == 'P=? [ F ("a" & (X "b")) ] x.pm 3/8 = 0.375'
    )
    rule = "P>0.5 [ F a ] & P<=0.5 [ F b ]"
    assert tool.json("check", rule, models[0])["status"] == "ok"
    result = tool.json("check", rule, *models, status=1)
    assert (result["status"], result["results"][0]["property"]) == ("failed", rule)
    assert json.dumps(result["results"][0]["values"]) == "[true, false]"
    assert tool.text("check", rule, *models, status=1).endswith(
        "chain A B A & B x.pm 0.75 yes 0.5 yes holds y.pm 0.25 no 0.5 yes FAILS Fails on 1 of 2 chains."
    )


def test_check_a_file(tool):
    tool.write("r.props", 'const double r = 0.5;\nlabel "end" = s>2;\n"sure": P>r [ F "end" ];\nF "early"\n')
    results = tool.json("check", "--file", "r.props", "--label", "early=s=2", tool.coins("x.pm", 0.75, 1))[
        "results"
    ]
    assert [(r["name"], r["values"]) for r in results] == [("sure", [True]), (None, [0.25])]


def test_explain_gives_runs_that_the_chain_can_take(tool):
    folder = tool.sample([(0.75, 0.9), (0.75, 0.8)], [(0.75, 0.25)])
    good, bad = tool.json("learn", folder, "--explain")["answers"][0]["atoms"][0]["examples"]
    assert (good["chain"], good["satisfies"], bad["chain"], bad["satisfies"]) == (1, True, 2, False)
    assert [(s["description"], s["probability"]) for s in bad["steps"]] == [
        ("s=0", 1),
        ("s=1", 0.75),
        ("s=4", 0.75),
    ]
    assert bad["enters_bottom"]
    text = tool.text("learn", folder, "--explain")
    assert 'neg_0.pm that violates F "b" (probability 0.562)' in text
    assert "bottom component" in text
    assert "likeliest" not in tool.text("learn", folder, "--report", "r.html")


def test_a_description_shows_the_runs_of_its_last_statement(tool):
    words = ["describe", tool.office / "pos_dry.pm", "--max-size", "4"]
    text = tool.text(*words, "--explain", "--report", "r.html")
    assert "3. They settle" in text and 'likeliest run of pos_dry.pm that satisfies !"office" U' in text
    assert "likeliest run" in (tool.folder / "r.html").read_text(encoding="utf-8")


def test_a_long_run_is_folded(tool):
    tool.write("line.pm", "dtmc module m s:[0..50000]; [] true -> (s'=min(s+1,50000)); endmodule")
    words = ["check", "P>0.5 [ F s=50000 ]", "line.pm", "--explain"]
    assert "more steps with the same labels" in tool.text(*words)
    run = tool.json(*words)["results"][0]["atoms"][0]["examples"][0]
    assert (run["length"], run["steps"][-1]["step"]) == (50001, 50000)
    assert len(run["steps"]) < 10


def test_info_and_convert(tool):
    tool.coins("m.pm", 0.5, 0.5)
    assert tool.text("info", "m.pm").endswith("m.pm 5 8 2 a, b")
    assert tool.json("convert", "m.pm", "out.drn")["files"] == ["out.drn"]
    (chain,) = tool.json("info", "out.drn")["chains"]
    assert (chain["states"], chain["labels"], chain["bottom_components"]) == (5, ["a", "b"], 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "one of the commands"),
        ("lern sample", "one of the commands"),
        ("learn", "needs one FOLDER"),
        ("learn --pos m.pm", "no negative chains"),
        ("learn sample --pos m.pm --neg m.pm", "not both"),
        ("learn sample --max-sise 3", "--max-sise"),
        ("learn sample --max-size 3.5", "--max-size: '3.5' is not a whole number"),
        ("learn sample --max-size 99999999999", "out of range"),
        ("learn sample --delta nan", "--delta"),
        ("learn sample --delta 0,1", "--delta"),
        ("learn sample --threads 0", "--threads"),
        ("learn sample --timeout -1", "timeout"),
        ("learn sample --memory-limit lots", "--memory-limit"),
        ("learn sample --combine best", "--combine"),
        ("learn sample --props a,,b", "name is missing"),
        ("learn sample --label done", "NAME=EXPRESSION"),
        ("learn absent --max-size 0", "size"),
        ("learn absent --report no/r.html", "there is no folder no"),
        ("learn absent --export sample", "is a folder"),
        ("learn absent --report r --export ./r", "the same file"),
        ("learn --pos m.pm --neg m.pm --export m.pm", "one of the input files"),
        ("learn sample --max_size 3", "write --max_size as --max-size"),
        ("learn sample --max-size", "--max-size"),
        ("learn sample --confidence 95", "--confidence must be 0 or more, and below 1"),
        ("learn sample --shuffles -1", "--shuffles must be 0 or more"),
        ("learn sample --levels 0", "--levels must be from 1 to"),
        ("learn sample --default-action random", "neither first nor uniform"),
        ("learn sample --where a>1 --where b>1", "join the conditions with &"),
        ("learn sample --ask", "give some with --unlabelled"),
        ("learn sample --unlabelled m.pm --replies m.pm", "one of the input files"),
        ("learn sample --unlabelled m.pm --replies r --export r", "the same file"),
        ("learn sample --doubles", "not an option of learn, but of convert"),
        ("describe", "MODEL"),
        ("describe m.pm --max-errors 1", "against one baseline"),
        ("check F(a) m.pm --skip-unsupported", "give one with --file"),
        ("check F(a) m.pm --confidence 1", "--confidence"),
        ("check m.pm", "needs a PROPERTY and a MODEL"),
        ("check m.pm m.pm", "put the property first"),
        ("check F( m.pm", "expected a formula"),
        ("check --file absent.props m.pm", "absent.props"),
        ("info", "MODEL"),
        ("convert m.pm", "OUT"),
    ],
)
def test_bad_usage(tool, line, cause):
    tool.sample([(1, 1)], [(0, 0)])
    tool.coins("m.pm", 1, 1)
    done = tool.run(*line.split(), status=2)
    assert (done.stdout, cause in done.stderr) == ("", True), done.stderr
    error = tool.json(*line.split(), status=2)
    assert (error["schema"], error["status"], cause in error["message"]) == (1, "error", True)


def test_errors_show_their_place(tool):
    tool.write("bad.pm", "dtmc\nmodule m\n s:[0..1]\nendmodule\n")
    assert tool.json("info", "bad.pm", status=2).items() >= {"file": "bad.pm", "line": 3}.items()
    message = tool.run("check", 'F "cofee"', tool.office, status=2).stderr
    assert '"coffee"' in message
    assert message.endswith('  F "cofee"\n    ^\n')
    sketch = '(F "cofee") & (G ?l)'
    for command in ("learn", "describe"):
        message = tool.run(command, tool.office, "--sketch", sketch, status=2).stderr
        assert message.endswith(f"  {sketch}\n     ^\n")


def test_odd_names_break_neither_json_nor_the_terminal(tool):
    name = os.fsdecode(b"caf\xe9 \x1b[2J.pm")
    tool.coins(name, 1, 1)
    assert tool.json("info", name)["chains"][0]["name"].endswith(" \x1b[2J.pm")
    assert "\\x1b[2J.pm" in tool.text("check", "F a", name)
    assert "\\x1b[2J.pmx" in tool.run("info", name + "x", status=2).stderr


def test_warnings_go_to_standard_error_and_into_json(tool):
    tool.write("stuck.pm", "dtmc module m s:[0..1]; [] s=0 -> (s'=1); endmodule")
    done = tool.run("check", "F deadlock", "stuck.pm", "--json")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert done.stderr == f"warning: {warning}\n"

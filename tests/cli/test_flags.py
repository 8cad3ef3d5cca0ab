"""Each option for logs, trust, steps and further inputs reaches the library."""

import pytest

MDP = """mdp
module m
  s : [0..2];
  [left] s=0 -> (s'=1);
  [right] s=0 -> (s'=2);
  [left] s>0 -> true;
endmodule
label "won" = s=1;
"""
COLUMNS = ["--episode", "visitor", "--event", "page", "--order", "nth"]


@pytest.fixture
def visits(tool):
    """A log with the last step first. On the new site 90% pay, on the old one 20%."""
    rows = [
        f"{site}{i},{2 - step},{event},{site},{i % 2}"
        for site, pays in (("new", 180), ("old", 40), ("test", 0))
        for i in range(200)
        for step, event in enumerate(["pay", "view"] if i < pays else ["view"])
    ]
    return tool.write("visits.csv", "\n".join(["visitor,nth,page,site,half", *rows]))


def values(result):
    return result["results"][0]["values"]


def test_learn_from_one_log(tool, visits):
    words = ["learn", visits, *COLUMNS, "--pos-where", "site='new'"]
    rest = tool.json(*words)
    assert ([log["episodes"] for log in rest["chains"]], rest["confidence"]) == ([200, 400], 0.95)
    halves = tool.json(*words, "--neg-where", "site='old'", "--by", "half", "--confidence", "0")
    assert halves["answers"][0]["margin"] == pytest.approx(0.7)
    assert [log["episodes"] for log in halves["chains"]] == [100] * 4


def test_check_a_log(tool, visits):
    words = ["check", 'F ("view" & X "pay")', visits, *COLUMNS, "--where", "site='new'"]
    wide, narrow = (tool.json(*words, "--confidence", level) for level in ("0.99", "0.5"))
    assert values(wide) == [0.9]
    lows = [result["results"][0]["atoms"][0]["intervals"][0][0] for result in (wide, narrow)]
    assert lows[0] < lows[1] < 0.9


def test_a_default_that_is_given_is_meant(tool):
    line = tool.write("line.tra", "3 3\n0 1 1\n1 2 1\n2 2 1\n")
    tool.write("line.lab", '0="init" 1="a"\n0: 0\n1: 1\n')
    usual = tool.json("describe", line)
    assert (usual["baseline"], usual["searched_size"]) == ("aimless", 7)
    assert tool.json("describe", line, "--max-size", "10")["searched_size"] == 10
    with_next = tool.json("describe", line, "--operators", "X,F,G,U,and,or")
    assert ["X" in result["answers"][-1]["formula"] for result in (usual, with_next)] == [False, True]


def test_policies(tool):
    env = ["--env", tool.write("m.nm", MDP)]
    described = tool.json("describe", tool.write("p.csv", "s,action\n0,left\n"), *env)
    assert described["baseline"] == "uniform_policy"
    assert described["answers"][0]["atoms"][0]["probabilities"] == [1, 0.5]
    partial = ["check", "F won", tool.write("q.csv", "s,action\n1,left\n"), *env, "--default-action"]
    assert [values(tool.json(*partial, way)) for way in ("first", "uniform")] == [[1], [0.5]]


def test_chance_and_alternatives(tool):
    folder = tool.sample([(0.9, 0.9), (0.8, 0.8)], [(0.2, 0.3), (0.1, 0.2)])
    result = tool.json("learn", folder, "--shuffles", "100", "--alternatives", "1")
    assert (result["chance"]["tried"], len(result["alternatives"])) == (6, 1)
    assert tool.json("learn", folder, "--shuffles", "0")["chance"] is None


def test_deadlines_and_levels(tool):
    model = """dtmc const int top; module m x:[0..top]; [] true -> (x'=min(x+1,top)); endmodule
        label "end" = x=top;"""
    sides = [
        "learn",
        "--pos",
        tool.write("m.pm", model),
        "--neg",
        "m.pm",
        "--pos-const",
        "top=9",
        "--neg-const",
        "top=20",
    ]
    assert "F<=9" in tool.json(*sides, "--deadlines", "30")["answers"][0]["formula"]
    with_page = tool.json(*sides, "--deadlines", "30", "--report", "r.html")
    assert not {"examples", "by_deadline"} & with_page["answers"][0]["atoms"][0].keys()
    numeric = [*sides[:-1], "top=10", "--props", "x", "--max-size", "3", "--levels"]
    assert "x>=10" in tool.json(*numeric, "10")["answers"][0]["formula"].replace("x<", "x>=")
    assert tool.json(*numeric, "1", status=1)["answers"] == []


def test_matrices(tool):
    matrix = tool.write("m.csv", ",a,b,c\na,0,3,1\nb,0,0,2\nc,0,0,5\n")
    assert "--normalize" in tool.json("check", "X c", matrix, status=2)["message"]
    assert values(tool.json("check", "X c", matrix, "--normalize")) == [0.25]
    assert values(tool.json("check", "X c", matrix, "--normalize", "--initial", "b")) == [1]


def test_doubles(tool):
    tool.run("convert", tool.coins("m.pm", "1/3", 1), "out.tra", "--doubles")
    assert "0.333333" in (tool.folder / "out.tra").read_text()


def test_constants_serve_the_properties_and_the_models(tool):
    check = ["check", tool.coins("m.pm", q=1), "--file"]
    own = tool.write("own.props", "const int k;\nP=? [ F s=k ]\n")
    assert values(tool.json(*check, own, "--const", "k=1,p=0.25")) == [0.25]
    assert "typo" in tool.json(*check, own, "--const", "k=1,p=0.25,typo=2", status=2)["message"]
    both = tool.write("both.props", "const int k;\nconst double p;\nP>=p [ F s=k ]\n")
    assert values(tool.json(*check, both, "--const", "k=1,p=0.25")) == [True]
    each = tool.write("each.props", "const double p;\nconst double q;\nP=? [ F b ]\n")
    tool.write("z.pm", "dtmc const double p; module m b:bool; [] true -> (b'=p>0); endmodule")
    tool.write("x.pm", "dtmc const double q; module m b:bool; [] true -> (b'=q>0); endmodule")
    assert values(tool.json("check", "x.pm", "z.pm", "--file", each, "--const", "p=0,q=1")) == [1, 0]


def test_skipping_what_is_not_supported(tool):
    words = [
        "check",
        tool.coins("m.pm", 0.5, 1),
        "--file",
        tool.write("r.props", "R=? [ F s=3 ]\nP=? [ F a ]\n"),
    ]
    assert "--skip-unsupported" in tool.json(*words, status=2)["message"]
    result = tool.json(*words, "--skip-unsupported")
    assert (values(result), [one["line"] for one in result["skipped"]]) == ([0.5], [1])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["check", "F ("], "expected a formula"),
        (["check", "F x>1+*2"], "column 3: in x>1+*2: "),
        (["check", "F `lap time`>1+*2"], "column 3: in `lap time`>1+*2: "),
        (["learn", "--sketch", "F ("], "expected a formula"),
        (["learn", "--sketch", "? U x>1+*2"], "column 5: in x>1+*2: "),
        (["learn", "--sketch", "F ?", "--deadlines", "3"], "write the bound into the sketch"),
        (["describe", "--sketch", "F ("], "expected a formula"),
        (["describe", "--sketch", "F ?", "--deadlines", "3"], "write the bound into the sketch"),
    ],
)
def test_a_slip_in_a_formula_is_reported_before_the_models_are_read(tool, words, cause):
    assert cause in tool.json(*words, "absent.pm", status=2)["message"]


@pytest.mark.parametrize("second", ["P=? [ F & ]", 'P=? [ F "odd" ]'])
def test_a_slip_in_a_file_of_properties_is_reported_before_the_models_are_read(tool, second):
    file = tool.write("r.props", f'label "odd" = s=+*2;\nP=? [ F a ]\n{second}\n')
    assert tool.json("check", "--file", file, "absent.pm", status=2)["line"] == 3

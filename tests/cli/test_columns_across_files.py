"""A column means the same in every file of a sample, and doubtful tables say so."""

import json
from subprocess import PIPE

import pytest


@pytest.fixture
def ask(tool):
    def ask(*arguments, **files):
        for name, text in files.items():
            tool.write(f"{name}.csv", text)
        printed, said = tool.start(*arguments, "--json", stdout=PIPE, stderr=PIPE, text=True).communicate()
        return json.loads(printed) | {"said": said}

    return ask


def log(header, *steps):
    return f"case,{header}\n" + "".join(
        f"{case},{step.format(case % 2)}\n" for case in range(60) for step in steps
    )


SIDES = ("learn", "--pos", "good.csv", "--neg", "bad.csv")


def test_a_column_that_selects_one_class_is_a_label_in_neither(ask):
    both = log("mobile,pay", "{},0", "0,1")
    result = ask(*SIDES, "--pos-where", "mobile", good=both, bad=both)
    assert (result["status"], result["props"]) == ("none", ["pay"])
    named = ask(*SIDES, "--pos-where", "mobile", "--props", "mobile", "--confidence", "0")
    assert named["answers"][0]["atoms"][0]["probabilities"] == [1, 0.5]


def test_a_number_that_is_0_or_1_in_one_log_is_a_number_in_both(ask):
    result = ask(*SIDES, good=log("errors,end", "0,0", "3,1"), bad=log("errors,end", "0,0", "1,1"))
    assert result["status"] == "none" and "--props errors" in result["said"]
    atom = ask(*SIDES, "--props", "errors")["answers"][0]["atoms"][0]
    assert atom["ltl"] in ("F errors>=2", "F errors>=3") and atom["probabilities"] == [1, 0]


def test_headings_match_without_regard_to_case_and_events_draw_a_warning(ask):
    result = ask(*SIDES, good=log("view,pay_now", "1,0", "0,{}"), bad=log("View,Pay Now", "1,0", "0,{}"))
    assert result["status"] == "none" and len(result["props"]) == 2
    assert "count as two labels" in ask(*SIDES, good=log("event", "view"), bad=log("event", "View"))["said"]


@pytest.mark.parametrize("name", ["init", "deadlock"])
def test_an_event_displaces_the_built_in_label_in_all_logs(ask, name):
    result = ask(
        "check",
        f'F "{name}"',
        "good.csv",
        "bad.csv",
        good=log("event", "view", name),
        bad=log("event", "view"),
    )
    assert result["results"][0]["values"] == [1, 0]


def test_a_saved_variable_is_found_beside_a_label_of_its_name(ask):
    ask(
        "convert",
        "given.csv",
        "saved.csv",
        "--label",
        "high=CRP>100",
        given=log("event,CRP", "in,", "CRP,{}50"),
    )
    assert ask("check", 'F "h"', "saved.csv", "--label", "h=CRP>120")["results"][0]["values"] == [0.5]


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("from;sun;rain\nsun;1.200;300\nrain;500;500\n", "mark for thousands"),
        (",sun,rain\nsun,0.9,0.5\nrain,0.1,0.5\n", "may need transposing"),
        (",sun,rain\nsun,0.9,0.1\nrian,0.5,0.5\n", "'rian' has a row and no column"),
    ],
)
def test_a_doubtful_matrix_says_so(ask, table, doubt):
    assert doubt in ask("check", 'X "rain"', "matrix.csv", "--normalize", matrix=table)["said"]


@pytest.mark.parametrize(
    ("formula", "share", "warns"),
    [
        ("G amount<100", 0, True),
        ("(amount<100 & amount>0) U pay", 0, True),
        ("G !(amount>=100)", 1, False),
        ("G (pay => amount<100)", 1, False),
        ("F amount<100", 1, False),
        ("X G amount<100", 1, False),
    ],
)
def test_an_invariant_over_empty_cells_draws_a_warning(ask, formula, share, warns):
    result = ask("check", formula, "shop.csv", shop=log("event,amount", "view,", "pay,5{}"))
    assert result["results"][0]["values"] == [share]
    assert ("where a cell is empty" in result["said"]) == warns

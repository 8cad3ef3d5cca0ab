"""The report page in headless Chromium, in a frame as wide as a phone."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

PROBE = (Path(__file__).parent / "probe.js").read_text(encoding="utf-8")


def look(tool, *words, status=0, dark=False):
    """Learns, and gives the result and what probe.js sees of its page."""
    result = tool.json("learn", *words, "--report", "r.html", status=status)
    page = (tool.folder / "r.html").read_text(encoding="utf-8")
    assert not re.search(r"https?:|url\(|@import", page)
    frame = f'<iframe width="360" height="700" srcdoc="{html.escape(page)}"></iframe>'
    outer = tool.write("outer.html", f'<!DOCTYPE html><meta charset="utf-8"><script>{PROBE}</script>{frame}')
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or "google-chrome"
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]
    options += ["--enable-logging=stderr", f"--user-data-dir={tool.folder / 'profile'}"]
    options += [f"--blink-settings=preferredColorScheme={0 if dark else 1}"]
    done = subprocess.run(
        [browser, *options, outer.as_uri()], capture_output=True, encoding="utf-8", timeout=120
    )
    assert [line for line in done.stderr.splitlines() if ":CONSOLE" in line] == []
    seen = json.loads(html.unescape(re.search(r"<body>(.*)</body>", done.stdout, re.S)[1]))
    assert (seen["overflow"], seen["foreign"]) == (0, 0)
    return result, seen


def test_a_frontier_of_two_chains(tool):
    result, seen = look(tool, tool.sample([(0.9, 0.9)], [(0.6, 0.6)]), "--frontier", "--max-size", "5")
    assert seen["heading"] == result["answers"][0]["english"]
    for part in ("Margin against size", "--max-size 5", *(answer["formula"] for answer in result["answers"])):
        assert part in seen["text"]


def test_an_answer_with_runs_and_drawings(tool):
    result, seen = look(tool, tool.office)
    best = result["answers"][0]
    assert best["english"].startswith(seen["heading"])
    assert seen["strips"] == [atom["holds"] for atom in best["atoms"]]
    assert seen["tip"].startswith(result["chains"][0]["name"] + " (good)")
    assert (seen["drawings"], seen["background"]) == (2 * len(best["atoms"]), "rgb(255, 255, 255)")
    assert best["formula"] in seen["text"]
    assert seen["text"].count("likeliest run") == 2 * len(best["atoms"])


def test_two_atoms_and_their_region_in_the_dark(tool):
    result, seen = look(tool, tool.two_atom_sample(), "--max-depth", "1", dark=True)
    assert seen["planes"] == [[chain["class"] == "pos" for chain in result["chains"]]]
    assert seen["background"] == "rgb(20, 23, 28)"


def test_drawings_show_formulas_that_serve_as_labels(tool):
    tool.run("learn", tool.sample([(0.9, 0.5)], [(0.1, 0.5)]), "--props", "lucky", "--report", "r.html")
    assert (tool.folder / "r.html").read_text(encoding="utf-8").count("<title>s=1: a, lucky</title>") == 2


def test_a_thousand_chains(tool):
    tool.coins("m.pm", q=0.5)
    sides = [
        "--pos",
        "m.pm",
        "--pos-const",
        "p=0.6:0.0005:0.8495",
        "--neg",
        "m.pm",
        "--neg-const",
        "p=0.1:0.0005:0.3495",
    ]
    assert look(tool, *sides)[1]["strips"] == [[True] * 500 + [False] * 500]


def test_no_answer_shows_the_closest_atom_and_hostile_names_stay_text(tool):
    label = "</script><img src=x onerror=alert(1)>&amp;"
    name = "pos_\"><img src=x onerror=alert(2)>' onmouseover='x.pm"
    folder = tool.sample([(0.9, 0.5), (0.8, 0.5)], [(0.1, 0.5), (0.2, 0.5), (0.3, 0.5)])
    tool.coins(f"sample/{name}", 0.15, 0.5)
    options = ["--label", f'"{label}"=s=1', "--props", label, "--max-size", "3"]
    result, seen = look(tool, folder, *options, status=1)
    assert seen["heading"].startswith("No specification up to size 3")
    assert label in result["closest"]["formula"]
    assert result["closest"]["formula"] in seen["text"]
    assert f"1 chain stands in its way: {name} (good)" in seen["text"]

"""Stops, terminals, pipes and full disks."""

import contextlib
import json
import os
import pty
import re
import resource
import select
import signal
import subprocess

import pytest

ENDLESS_MODEL = "dtmc module m x:[0..1000000000]; [] true -> 0.5:(x'=x+1) + 0.5:(x'=0); endmodule"


@contextlib.contextmanager
def on_terminal(tool, *words, **variables):
    """Gives the process, and a function that reads its screen up to a pattern or to the end."""
    screen, line = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | variables
    process = tool.start(*words, stdout=line, stderr=line, env=environment)
    os.close(line)

    def read(until="(?!)"):
        seen = ""
        with contextlib.suppress(OSError):  # The terminal is closed.
            while not re.search(until, seen) and select.select([screen], [], [], 60)[0]:
                seen += os.read(screen, 65536).decode()
        return seen

    try:
        yield process, read
    finally:
        process.kill()
        process.wait()
        os.close(screen)


def test_progress_on_a_terminal_and_ctrl_c(tool):
    bar = r"\rsize \d+ \[[# ]+\] +\d+%  [\d.]+[kM]? candidates/s  \d+ \w+ left"
    with on_terminal(tool, *tool.endless_search()) as (process, read):
        assert re.search(bar, read(bar))
        process.send_signal(signal.SIGINT)
        assert re.search(r"\r\x1b\[K\x1b\[1mInterrupted with sizes? 1", read())
        assert process.wait() == 3


@pytest.mark.parametrize(
    ("variables", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)]
)
def test_colour_follows_the_terminal(tool, variables, coloured):
    with on_terminal(tool, "learn", tool.office, **variables) as (_, read):
        screen = read()
    assert "Margin" in screen
    assert bool(re.search(r"\x1b\[[\d;]+m", screen)) == coloured


def test_timeout_keeps_what_was_learned_and_pipes_get_no_bar(tool):
    done = tool.run(*tool.endless_search(), "--timeout", "1.5", "--json", "--report", "r.html", status=3)
    result = json.loads(done.stdout)
    assert (result["status"], result["stopped"], done.stderr) == ("stopped", "timeout", "")
    assert result["searched_size"] >= 1
    assert "Stopped by the time limit" in (tool.folder / "r.html").read_text(encoding="utf-8")


def test_stops_while_reading(tool):
    tool.write("m.pm", ENDLESS_MODEL)
    sides = ["--pos", "m.pm", "--neg", "m.pm"]
    result = tool.json(
        "learn", *sides, "--timeout", "0.05", "--report", "r.html", "--export", "r.props", status=3
    )
    assert result.items() >= {"status": "stopped", "searched_size": 0, "answers": [], "chains": []}.items()
    assert "memory limit while reading" in tool.text("learn", *sides, "--memory-limit", "40M", status=3)
    for words in (["check", "F x=1", "m.pm"], ["info", "m.pm"], ["convert", "m.pm", "m.drn"]):
        assert tool.json(*words, "--timeout", "0.05", status=3)["stopped"] == "timeout"
    assert not (tool.folder / "m.drn").exists()


def test_a_closed_pipe_is_no_error(tool):
    reader, writer = os.pipe()
    os.close(reader)
    assert tool.run("learn", tool.office, "--export", "r.props", stdout=writer).stderr == ""
    os.close(writer)
    assert (tool.folder / "r.props").exists()


def test_a_full_disk_is_an_error(tool):
    with open("/dev/full", "w") as full:
        assert (
            "cannot write to standard output" in tool.run("learn", tool.office, stdout=full, status=2).stderr
        )

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    done = tool.run(
        "learn", tool.office, "--report", "r.html", status=2, preexec_fn=limit_files, stdin=subprocess.DEVNULL
    )
    assert "Margin" in done.stdout
    assert "r.html" in done.stderr
    assert list(tool.folder.iterdir()) == []

import os
import subprocess
import sys
from pathlib import Path

import pytest

import probspec as ps

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_project_folder(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture(scope="session")
def binary():
    return Path(os.environ.get("PROBSPEC_BINARY", ROOT / "build/probspec")).resolve()


@pytest.fixture
def run():
    """Runs a command that sees the package under test, and gives its output."""

    def run(*command, status=0):
        environment = os.environ | {"PYTHONPATH": str(Path(ps.__file__).parents[1])}
        words = [sys.executable if word == "python" else str(word) for word in command]
        done = subprocess.run(words, env=environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout or done.stderr

    return run


@pytest.fixture
def coin():
    """Makes a chain that ends in "win" with the given probability."""
    return lambda p, name="chain": ps.Chain([[0, p, 1 - p], [0, 1, 0], [0, 0, 1]], {"win": [1]}, name=name)

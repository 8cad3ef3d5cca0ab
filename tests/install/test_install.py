"""Each way of installing gives a working tool in a place that knows nothing of the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PROBSPEC_BINARY", ROOT / "build/probspec")).resolve().parent
ANSWER = re.compile(r'P>[\d.]+ \[ F "coffee" \] & P>[\d.]+ \[ G !"vase" \]')


@pytest.fixture
def run(tmp_path):
    shutil.copytree(ROOT / "examples/office", tmp_path / "office")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    # With the compiler of the main build, ccache holds the whole library already.
    environment["CXX"] = re.search(r"CMAKE_CXX_COMPILER:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]

    def run(*command, status=0, **variables):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment | variables, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def install_and_try(run, venv, source):
    run(sys.executable, "-m", "venv", venv)
    run(venv / "bin/pip", "install", "--quiet", source)
    assert ANSWER.search(run(venv / "bin/python", "-c", "import probspec; print(probspec.learn('office'))"))
    # With nothing on the PATH, the command cannot be falling back on Python.
    assert ANSWER.search(run(venv / "bin/probspec", "learn", "office", PATH=""))
    assert (venv / "bin/probspec").read_bytes().startswith(b"\x7fELF")
    (package,) = venv.glob("lib/*/site-packages/probspec")
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    return package


def test_the_wheel_is_self_contained(run, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run(ROOT / "scripts/build-wheel", "dist", PATH=path)
    (wheel,) = tmp_path.glob("dist/*manylinux*.whl")
    package = install_and_try(run, tmp_path / "venv", wheel)
    loaded = re.findall(
        r"(lib[\w+]+)\S* => (\S+)", run("ldd", package / "bin/probspec", *package.glob("*.so"))
    )
    from_the_system = {name for name, file in loaded if not file.startswith(str(tmp_path))}
    assert {"libc"} <= from_the_system <= {"libc", "libm", "libstdc++", "libgcc_s", "libatomic", "libz"}

    # A copy of the command that lies elsewhere finds the package through Python.
    (tmp_path / "far/away").mkdir(parents=True)
    stray = shutil.copy(tmp_path / "venv/bin/probspec", tmp_path / "far/away")
    assert ANSWER.search(run(stray, "learn", "office", PATH=str(tmp_path / "venv/bin")))
    assert "python -m probspec" in run(stray, PATH=str(tmp_path), status=2)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_pip_installs_from_git(run, tmp_path):
    install_and_try(run, tmp_path / "venv", f"git+{ROOT.as_uri()}")


def test_an_outside_program_finds_the_cmake_package(run, tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    shutil.copytree(Path(__file__).parent / "consumer", tmp_path / "consumer")
    run("cmake", "-S", "consumer", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "build")
    assert ANSWER.search(run(tmp_path / "build/consumer", "office"))
    assert ANSWER.search(run(prefix / "bin/probspec", "learn", "office"))


def test_missing_libraries_come_with_the_command_that_installs_them(run):
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("GMP", "TBB")]
    message = run("cmake", "-S", ROOT, "-B", "build", "-G", "Ninja", *hidden, status=1)
    assert "sudo apt-get install libgmp-dev libtbb-dev" in message

"""The installed product, from outside the checkout."""

import json
import subprocess
from pathlib import Path

import pytest
from conftest import PROGRAM

BUILD = Path(PROGRAM).parent
SHORT = ["study.days=3", "scenarios.count=4"]


def run(folder, *words):
    done = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """It is moved after it is installed, so that no path of the installing can matter."""
    folder = tmp_path_factory.mktemp("installed")
    run(folder, "cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_program_and_an_outside_project_find_the_same_winner(prefix, tmp_path):
    program = prefix / "bin/derfolio"
    run(tmp_path, program, "init", ".")
    short = [f"--with={key}" for key in SHORT]
    best = json.loads(
        run(tmp_path, program, "optimize", "study.toml", *short, "-o", "r.h5", "--json")
    )["best"]
    assert (tmp_path / "r.html").exists()

    run(
        tmp_path,
        "cmake",
        "-S",
        prefix / "share/derfolio/examples/cpp",
        "-B",
        "build",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    run(tmp_path, "cmake", "--build", "build")
    printed = run(tmp_path, "build/best_portfolio", "study.toml", *SHORT)
    assert float(printed.split()[-1]) == best["fitness"]


def test_every_installed_study_finds_its_series(prefix, root, tmp_path):
    studies = sorted((prefix / "share/derfolio/config").iterdir())
    assert [study.name for study in studies] == sorted(
        path.name for path in (root / "config").iterdir()
    )
    for study in studies:
        run(tmp_path, prefix / "bin/derfolio", "check", study, "--with=study.days=1")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        (["s"], ["scenarios", "schedule", "sensitivity", "sweep"]),
        (["optimize", "--t"], ["--threads", "--time-limit"]),
        (["evaluate", "--effort", "r"], ["relaxed", "rounded"]),
        (["export", "--style", ""], ["european", "plain"]),
        (["evaluate", "stu"], []),  # The shell then offers files.
    ],
)
def test_the_shell_completes(prefix, tmp_path, typed, offered):
    script = '''source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _derfolio "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'''
    completion = prefix / "share/bash-completion/completions/derfolio"
    words = run(tmp_path, "bash", "-c", script, "bash", completion, prefix / "bin/derfolio", *typed)
    assert sorted(words.split()) == offered


def test_the_debian_package_names_what_it_needs(tmp_path):
    run(tmp_path, "cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("derfolio_*.deb")
    depends = run(tmp_path, "dpkg-deb", "--field", package, "Depends")
    for needed in ("tzdata", "libcbc", "libhdf5", "libtbb", "libgsl", "libopenmpi"):
        assert needed in depends
    assert "-dev" not in depends
    run(tmp_path, "dpkg-deb", "--extract", package, "root")
    assert run(tmp_path, "root/usr/bin/derfolio", "--version") == run(
        tmp_path, PROGRAM, "--version"
    )

"""Runs the built program as a user does."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("DERFOLIO", str(ROOT / "build/release/derfolio"))


class Program:
    def __init__(self, folder):
        self.folder = folder

    def start(self, *arguments, **options):
        return subprocess.Popen(
            [PROGRAM, *map(str, arguments)],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )

    def __call__(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=900)
        assert process.returncode == status, err
        return subprocess.CompletedProcess(arguments, status, out, err)

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").stdout)

    def refusal(self, *arguments):
        """The message of a run that must end with bad input, and print no result."""
        run = self(*arguments, status=2)
        assert run.stdout == ""
        return run.stderr


@pytest.fixture
def derfolio(tmp_path):
    return Program(tmp_path)


@pytest.fixture(scope="module")
def module_derfolio(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("module"))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def demo():
    """The arguments for a few days of the bundled study."""
    days = ["--with", "study.start=2025-05-05", "--with", "study.days=4"]
    return [ROOT / "config/demo.toml", *days, "--with", "scenarios.count=8"]


@pytest.fixture(scope="session")
def reserve():
    """The arguments for a week of the bundled reserve study, across a clock change."""
    days = ["--with=study.start=2025-03-26", "--with=study.days=7"]
    return [ROOT / "config/reserve.toml", *days, "--set=chp=3", "--set=battery=2"]


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the third-party data in ../shared is not there")
    return folder

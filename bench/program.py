"""Runs derfolio for the benchmarks, and measures it."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build/release/derfolio"
DEMO = ROOT / "config/demo.toml"

# The command line is [STUDY]... [ASSET=SIZE]... [OPTION]...
WORDS = list(takewhile(lambda word: not word.startswith("-"), sys.argv[1:]))
OPTIONS = sys.argv[1 + len(WORDS) :]
USUAL_FLEXIBILITY = ["battery=2", "chp=1", "cars=50", "heaters=50"]
FLEXIBILITY = [word for word in WORDS if "=" in word] or USUAL_FLEXIBILITY


def studies() -> list[Path]:
    """Those named on the command line, else the measured ones, else the bundled one."""
    shared = ROOT.parent / "shared/studies"
    measured = [shared / "germany_2024.toml", shared / "reference_2016.toml"]
    named = [Path(word).resolve() for word in WORDS if "=" not in word]
    return named or [study for study in measured if study.exists()] or [DEMO]


@dataclass
class Run:
    result: Any
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(*arguments: object, launcher: Sequence[str] = (), program: Path = PROGRAM) -> Run:
    command = [*launcher, str(program), *map(str, arguments), "--json", "--quiet"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout and process.stderr
        output, messages = process.stdout.read(), process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(messages.decode())
    seconds = time.perf_counter() - start
    return Run(json.loads(output), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000)


def keys(*assignments: str) -> list[str]:
    return [f"--with={assignment}" for assignment in assignments]


def sizes(*assignments: str) -> list[str]:
    return [f"--set={assignment}" for assignment in assignments]


def print_table(head: list[str], rows: list[list[str]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(row)} |")
    print(flush=True)

"""Runs derfolio for the benchmarks, and measures it."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
DEMO = ROOT / "config/demo.toml"


@dataclass
class Run:
    result: Any
    seconds: float
    megabytes: float


def run(*arguments: object) -> Run:
    command = [str(ROOT / "build/release/derfolio"), *map(str, arguments), "--json", "--quiet"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout and process.stderr
        output, messages = process.stdout.read(), process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(messages.decode())
    return Run(json.loads(output), time.perf_counter() - start, usage.ru_maxrss / 1000)


def keys(*assignments: str) -> list[str]:
    return [f"--with={assignment}" for assignment in assignments]


def print_table(head: list[str], rows: list[list[str]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(row)} |")
    print()

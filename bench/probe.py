"""Talks to probe.cpp, which times single jobs inside the library."""

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from program import FLEXIBILITY, PROGRAM


@dataclass
class Solved:
    seconds: float
    objective: float
    bound: float | None = None


class Probe:
    def __init__(self, study: Path, *keys: str) -> None:
        self.process = subprocess.Popen(
            PROGRAM.with_name("derfolio_bench"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        start = time.perf_counter()
        loaded = self.ask("load", study=study, keys=keys, threads=2)
        self.start_seconds = time.perf_counter() - start
        self.days: list[str] = loaded["days"]
        self.targets: list[str] = loaded["targets"]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.communicate()

    def ask(self, job: str, **details: object) -> Any:
        assert self.process.stdin and self.process.stdout
        line = json.dumps({"job": job, **details}, default=str)
        print(line, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise SystemExit(f"The probe failed on {line}")
        return json.loads(answer)

    def sample(self, count: int = 12) -> list[int]:
        """Windows spread evenly over the study."""
        return sorted({(2 * i + 1) * len(self.days) // (2 * count) for i in range(count)})

    def solve(
        self, window: int, target: str | None = None, rounded: bool = False, repeats: int = 10
    ) -> Solved:
        target = target or self.targets[0]
        job = {"window": window, "sizes": FLEXIBILITY, "target": target, "rounded": rounded}
        return Solved(**self.ask("solve", **job, repeats=repeats))

    def iterations(self, window: int) -> int:
        return int(self.ask("iterations", window=window, sizes=FLEXIBILITY))

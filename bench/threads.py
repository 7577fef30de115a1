"""Two threads beside one, the serial share of `optimize`, and a projection: threads [STUDY]"""

import heapq
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from probe import Probe
from program import USUAL_FLEXIBILITY, print_table, studies

CORES = (32, 128)


def two_beside_one(probe: Probe) -> None:
    portfolios = [[f"battery={size}", *USUAL_FLEXIBILITY[1:]] for size in (1, 2)]
    ratios = []
    for _ in range(15):
        one, two = (probe.ask("score", portfolios=portfolios, threads=count) for count in (1, 2))
        if one["results"] != two["results"]:
            raise SystemExit("The results depend on the threads.")
        ratios.append(one["seconds"] / two["seconds"])
    low, median, high = statistics.quantiles(ratios)
    print(f"Two threads over one: median {median:.2f}, quartiles {low:.2f} and {high:.2f}\n")


@dataclass
class Round:
    """Tasks that can run side by side, and the serial work before them."""

    phase: str
    serial: float = 0
    tasks: list[float] = field(default_factory=list)

    def span(self, cores: int) -> float:
        """Each task goes to the core that falls idle first."""
        ends = [0.0] * cores
        for task in self.tasks:
            heapq.heapreplace(ends, ends[0] + task)
        return max(ends)


def rounds_of(events: list[Any], days: int) -> Iterator[Round]:
    current = None
    for event in events:
        current = current or Round(event["phase"].rstrip("0123456789 "))
        current.serial += event["serial"]
        current.tasks.append(event["seconds"])
        if event["done"] < 1 - 1e-9:
            continue
        tasks = current.tasks
        if current.phase == "Backtest":  # The days of one portfolio follow each other.
            current.tasks = [sum(tasks[i : i + days]) for i in range(0, len(tasks), days)]
        elif current.phase == "Validating":  # It reports whole runs, whose days are taken as equal.
            current.tasks = [task / days for task in tasks for _ in range(days)]
        elif current.phase == "End":
            current = Round("End", current.serial + sum(tasks))
        yield current
        current = None


def serial_share(probe: Probe) -> None:
    with tempfile.TemporaryDirectory() as folder:
        events = probe.ask("search", file=Path(folder, "result.h5"))["tasks"]
    phases: dict[str, list[Round]] = defaultdict(list)
    for one in [Round("Start", probe.start_seconds), *rounds_of(events, len(probe.days))]:
        phases[one.phase].append(one)
    phases["All"] = [one for rounds in phases.values() for one in rounds]
    rows = []
    for name, rounds in phases.items():
        serial, parallel = sum(one.serial for one in rounds), sum(sum(one.tasks) for one in rounds)
        spans = [sum(one.span(cores) for one in rounds) for cores in CORES]
        busy = parallel / (CORES[-1] * spans[-1]) if parallel else 0
        rows.append(
            [name, f"{parallel:.2f}", f"{serial:.3f}", f"{serial / (serial + parallel):.2%}"]
            + [f"{busy:.0%}", *(f"{(serial + parallel) / (serial + span):.1f}" for span in spans)]
        )
    print("The tasks of `optimize -o` on one thread. The last three columns are PROJECTED.\n")
    print_table(
        ["Phase", "Tasks, s", "Serial, s", "Serial share", f"Busy of {CORES[-1]}, during tasks"]
        + [f"Speed-up on {cores}" for cores in CORES],
        rows,
    )


def main() -> None:
    with Probe(studies()[0]) as probe:
        two_beside_one(probe)
        serial_share(probe)


if __name__ == "__main__":
    main()

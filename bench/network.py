"""A day of the twelve buses as its scenarios grow, rounded on one core: network"""

import statistics
from contextlib import ExitStack

from probe import Probe
from program import ROOT, print_table

DAYS = {"Clear": "2025-03-10", "Cloudy": "2025-03-11"}
SCENARIOS = (1, 8, 24)


def rows_of(name: str, day: str) -> list[list[str]]:
    study = ROOT / "config/twelve_bus.toml"
    common = ["operation.strategy=stochastic", f"study.start={day}"]
    with ExitStack() as stack:
        probes = [
            stack.enter_context(Probe(study, *common, f"scenarios.count={count}"))
            for count in SCENARIOS
        ]
        job = {"window": 0, "sizes": [], "target": probes[0].targets[0], "rounded": True}
        turns = [[probe.ask("solve", **job, repeats=1) for probe in probes] for _ in range(5)]
    seconds = [
        statistics.median(run["seconds"] for run in runs) for runs in zip(*turns, strict=True)
    ]
    gaps = [run["bound"] - run["objective"] for run in turns[0]]
    return [
        [name, f"{count}", f"{time:.2f}", f"{time / seconds[0]:.1f}", f"{run['objective']:,.0f}"]
        + [f"{gap:,.0f}", f"{gap / abs(run['objective']):.2%}"]
        for count, time, run, gap in zip(SCENARIOS, seconds, turns[0], gaps, strict=True)
    ]


if __name__ == "__main__":
    print_table(
        ["Day", "Scenarios", "Seconds", "Ratio", "Objective, EUR", "Below its bound, EUR", "Share"],
        [row for name, day in DAYS.items() for row in rows_of(name, day)],
    )

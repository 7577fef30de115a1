"""Time and memory as the work grows: growth [STUDY]"""

import statistics
import tempfile
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path

from probe import Probe
from program import DEMO, FLEXIBILITY, ROOT, keys, print_table, run, sizes, studies
from sites import site_study

LARGER_WINDOWS = {
    "24 scenarios, hours": [],
    "240 scenarios": ["scenarios.count=240"],
    "Quarter hours": ["study.step_minutes=15"],
}


def larger_windows(study: Path) -> None:
    with ExitStack() as stack:
        probes = [stack.enter_context(Probe(study, *more)) for more in LARGER_WINDOWS.values()]
        windows = probes[0].sample(24)
        turns = [[p.solve(w).seconds for p in probes] for w in windows]
        seconds = [statistics.mean(column) for column in zip(*turns, strict=True)]
        iterations = [statistics.mean(map(probe.iterations, windows)) for probe in probes]
    print(f"{study.name}: the relaxation of {len(windows)} days\n")
    print_table(
        ["Window", "ms", "Ratio", "Iterations", "Ratio per iteration"],
        [
            [
                name,
                f"{1e3 * time:.2f}",
                f"{time / seconds[0]:.1f}",
                f"{count:.1f}",
                f"{time / seconds[0] * iterations[0] / count:.1f}",
            ]
            for name, time, count in zip(LARGER_WINDOWS, seconds, iterations, strict=True)
        ],
    )


def repeated_demo(years: int, folder: Path) -> Path:
    head, *rows = (ROOT / "scenarios/synthetic_year.csv").read_text().splitlines()
    start = datetime(2024, 12, 31, 23, tzinfo=UTC)
    lines = [
        f"{start + timedelta(hours=hour):%FT%TZ},{row.partition(',')[2]}"
        for hour, row in enumerate(rows * years)
    ]
    (folder / f"{years}.csv").write_text("\n".join([head, *lines]))
    study = folder / f"{years}.toml"
    study.write_text(DEMO.read_text().replace("../scenarios/synthetic_year.csv", f"{years}.csv"))
    return study


def tenfold(study: Path, folder: Path) -> None:
    jobs: dict[str, list[object]] = {}
    for years in (1, 10):
        demo = repeated_demo(years, folder)
        jobs[f"evaluate, {years} synthetic years"] = ["evaluate", demo, *sizes(*FLEXIBILITY)]
    for count in (12, 120):
        sited = site_study(count, folder, battery=True)
        fleet = sizes(*(f"site{number}=2.5" for number in range(count)))
        jobs[f"evaluate, {count} synthetic sites and a battery"] = ["evaluate", sited, *fleet]
    for members in (50, 500):
        first = keys(f"search.population={members}", "search.generations=1", "search.validate=0")
        first += keys("search.bounds=false", "search.backtest=false", "study.days=28")
        jobs[f"optimize, one plain generation of {members} on 28 days"] = [
            "optimize",
            study,
            *first,
        ]
    runs = {name: run(*job) for name, job in jobs.items()}
    print("The usual work, and ten times as much\n")
    print_table(
        ["Job", "Seconds", "MB"],
        [[name, f"{done.seconds:.1f}", f"{done.megabytes:.0f}"] for name, done in runs.items()],
    )


def main() -> None:
    larger_windows(studies()[0])
    with tempfile.TemporaryDirectory() as folder:
        tenfold(studies()[0], Path(folder))


if __name__ == "__main__":
    main()

"""A day's relaxation and schedule, beside Clp, CBC and HiGHS: kernel [STUDY]... [ASSET=SIZE]...

Each window goes to all of them in turn, so a busy machine slows all alike.
"""

import statistics
import subprocess
import tempfile
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path

import rivals
from probe import Probe, Solved
from program import FLEXIBILITY, PROGRAM, keys, print_table, sizes, studies

NAME, _, SIZE = FLEXIBILITY[0].rpartition("=")
NEIGHBOUR = [f"{NAME}={float(SIZE) + (0.25 if NAME == 'battery' else 1)}", *FLEXIBILITY[1:]]
BRANCHING_SECONDS = 5.0


def write_mps(
    study: Path, day: str, portfolio: list[str], effort: str, file: Path, *more: str
) -> Path:
    options = ["--day", day, "--effort", effort, "--write-mps", str(file), "--force"]
    command = [str(PROGRAM), "schedule", str(study), *sizes(*portfolio), *keys(*more), *options]
    subprocess.run(command, check=True, capture_output=True)
    return file


def relaxations(study: Path, probe: Probe, folder: Path) -> None:
    cold = rivals.cold_rivals(probe)
    targets = {f"derfolio, {target}": target for target in probe.targets}
    seconds: dict[str, float] = defaultdict(float)
    difference: dict[str, float] = defaultdict(float)
    windows = probe.sample()
    for window in windows:
        day = probe.days[window]
        file = write_mps(study, day, FLEXIBILITY, "relaxed", folder / "day.mps")
        neighbour = write_mps(study, day, NEIGHBOUR, "relaxed", folder / "neighbour.mps")
        runs: dict[str, list[Solved]] = defaultdict(list)
        for name, rival in (cold | rivals.warm_rivals(probe)).items():
            runs[name].append(rival(file, neighbour))
            for own, target in targets.items():
                runs[own].append(probe.solve(window, target))
        optimum = runs["HiGHS, dual simplex"][0].objective
        for name, solved in runs.items():
            seconds[name] += statistics.mean(run.seconds for run in solved) / len(windows)
            difference[name] = max(difference[name], abs(solved[0].objective / optimum - 1))

    fastest = min(seconds[name] for name in cold)
    print(f"{study.name}: the relaxation of {len(windows)} days, HiGHS {version('highspy')}\n")
    print_table(
        ["Solver", "ms a day", "Times as fast as the best cold rival", "Largest difference"],
        [
            [name, f"{1e3 * time:.2f}", f"{fastest / time:.1f}", f"{difference[name]:.0e}"]
            for name, time in sorted(seconds.items(), key=lambda item: item[1])
        ],
    )


def schedules(study: Path, probe: Probe, folder: Path) -> None:
    rows, ours, theirs = [], 0.0, 0.0
    for window in probe.sample():
        file = write_mps(study, probe.days[window], FLEXIBILITY, "rounded", folder / "day.mps")
        own = probe.solve(window, rounded=True)
        goal = own.objective - 1e-6 * abs(own.objective)
        others = [
            rival(file, goal, BRANCHING_SECONDS) for rival in (rivals.cbc_until, rivals.highs_until)
        ]
        ours += own.seconds
        theirs += min(other.seconds for other in others)
        cells = [f"{'' if run.objective >= goal else 'over '}{run.seconds:.2f}" for run in others]
        rows.append([probe.days[window], f"{1e3 * own.seconds:.2f}", *cells])
    print(f"{study.name}: a rounded schedule, and the time to find one as good\n")
    print_table(["Day", "derfolio, ms", "CBC, s", "HiGHS, s"], rows)
    print(f"The faster rival of each day takes at least {theirs / ours:.0f} times as long.\n")


def main() -> None:
    for study in studies():
        with Probe(study) as probe, tempfile.TemporaryDirectory() as folder:
            relaxations(study, probe, Path(folder))
            schedules(study, probe, Path(folder))


if __name__ == "__main__":
    main()

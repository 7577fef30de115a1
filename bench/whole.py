"""The whole `optimize` on measured data, beside the program of format 1: whole [STUDY]..."""

import subprocess
from pathlib import Path

from german import SHARED, STUDY
from program import ROOT, WORDS, print_table, run, studies

FORMAT_1 = "2353299"
NAMES = ("germany_2024", "germany_2024_forecasts", "park_2025")


def program_of(commit: str) -> Path:
    folder = ROOT / "build" / commit
    program = folder / "build/release/derfolio"
    if not program.exists():
        folder.mkdir(exist_ok=True)
        archive = subprocess.run(
            ["git", "archive", commit], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "x"], cwd=folder, input=archive.stdout, check=True)
        for step in ("--preset release", "--build build/release --target derfolio"):
            subprocess.run(["cmake", *step.split()], cwd=folder, check=True, capture_output=True)
    return program


def main() -> None:
    runs = {f"{STUDY.name} at {FORMAT_1}": run("optimize", STUDY, program=program_of(FORMAT_1))}
    for study in studies() if WORDS else [SHARED / f"studies/{name}.toml" for name in NAMES]:
        runs[study.name] = done = run("optimize", study)
        print(f"{study.name}: {done.result['recommendation']}\n", flush=True)
    first = next(iter(runs.values()))
    print_table(
        ["Study", "Portfolios", "Seconds", "CPU seconds", "MB", "Seconds over the first"],
        [
            [name, f"{done.result['evaluations']}"]
            + [f"{figure:.0f}" for figure in (done.seconds, done.cpu_seconds, done.megabytes)]
            + [f"{done.seconds / first.seconds:.2f}"]
            for name, done in runs.items()
        ],
    )


if __name__ == "__main__":
    main()

"""A message beside an evaluation, two ranks beside one, and a projection: cluster [STUDY]"""

import json
import os
import subprocess
from pathlib import Path

from program import FLEXIBILITY, PROGRAM, print_table, run, sizes, studies

MPIRUN = ["mpirun", "-n", "2", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def messages(study: Path) -> list[dict[str, float]]:
    command = [*MPIRUN, str(PROGRAM.with_name("derfolio_messages")), str(study), *FLEXIBILITY]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    parcels = [json.loads(line) for line in lines]
    rows = [
        [
            f"{parcel['windows']}",
            f"{parcel['bytes'] / 1e3:.1f}",
            *(f"{1e3 * parcel[key]:.2f}" for key in ("work", "round_trip", "on_rank_0")),
            f"{100 * parcel['round_trip'] / parcel['work']:.2f}",
        ]
        for parcel in parcels
    ]
    print_table(["Windows", "kB", "Work, ms", "Messages, ms", "On rank 0, ms", "Messages, %"], rows)
    return parcels


def two_ranks(study: Path) -> None:
    others = [size for size in FLEXIBILITY if not size.startswith("battery=")]
    jobs = {
        "A sweep of 10": ["sweep", str(study), "--vary=battery=1:10:1", *sizes(*others)],
        "The whole optimize": ["optimize", str(study)],
    }
    rows = []
    for name, job in jobs.items():
        alone, shared = run(*job, "--threads=1"), run(*job, "--threads=1", launcher=MPIRUN)
        times = [f"{alone.seconds:.1f}", f"{shared.seconds:.1f}"]
        ratio = alone.seconds / shared.seconds
        rows.append([name, *times, f"{ratio:.2f}", f"{shared.result == alone.result}"])
    print_table(["Job", "One rank, s", "Two, s", "Ratio", "Same result"], rows)


if __name__ == "__main__":
    measured = studies()[0]
    whole_year = messages(measured)[-1]
    two_ranks(measured)
    cores = whole_year["work"] / whole_year["on_rank_0"]
    print(f"PROJECTED: rank 0 can read the answers of at most {cores:.0f} cores.")

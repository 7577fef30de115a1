"""A message beside an evaluation, two ranks beside one, and a projection: cluster [STUDY]"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from program import FLEXIBILITY, PROGRAM, print_table, run, sizes, studies

MPIRUN = ["mpirun", "-n", "2", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
CORES_PER_NODE = 32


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
    sweep = ["sweep", str(study), "--vary=battery=1:10:1", *sizes(*others), "--threads=1"]
    alone, shared = run(*sweep), run(*sweep, launcher=MPIRUN)
    times = [
        f"{alone.seconds:.1f}",
        f"{shared.seconds:.1f}",
        f"{alone.seconds / shared.seconds:.2f}",
    ]
    print_table(
        ["A sweep of 10 on one rank, s", "Two, s", "Ratio", "Same result"],
        [[*times, f"{shared.result == alone.result}"]],
    )


def projection(study: Path, year: dict[str, float]) -> None:
    """Resuming a finished search scores nothing, so it takes just what stays on rank 0."""
    with tempfile.TemporaryDirectory() as folder:
        search = ["optimize", str(study), "--threads=1", "--resume", "-o", f"{folder}/result.h5"]
        whole, rest = run(*search).seconds, run(*search).seconds
    print(f"On one core the search takes {whole:.0f} s, of which {rest:.0f} s stay on rank 0.\n")
    rows = []
    for nodes in (1, 4, 16, 64):
        cores = nodes * CORES_PER_NODE
        others = (nodes - 1) / nodes
        scoring = min(cores, year["work"] / (others * year["on_rank_0"] + 1e-12))
        seconds = (whole - rest) / scoring + rest / CORES_PER_NODE
        rows.append([f"{nodes}", f"{scoring:.0f}", f"{whole / seconds:.0f}"])
    print(f"PROJECTED speed-up over one core, at most, on nodes of {CORES_PER_NODE} cores:\n")
    print_table(["Nodes", "A large sweep", "This search"], rows)


if __name__ == "__main__":
    measured = studies()[0]
    whole_year = messages(measured)[-1]
    two_ranks(measured)
    projection(measured, whole_year)

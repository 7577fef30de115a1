"""Two threads beside one, and the serial share of a generation: threads [STUDY]"""

import statistics
import tempfile
from pathlib import Path

from probe import Probe
from program import USUAL_FLEXIBILITY, print_table, studies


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


def serial_share(probe: Probe) -> None:
    with tempfile.TemporaryDirectory() as folder:
        generations = probe.ask("search", file=Path(folder, "result.h5"))["generations"]
    rows = []
    for name, part in {
        "First": generations[:1],
        "Later": generations[1:],
        "All": generations,
    }.items():
        serial, parallel = (sum(g[key] for g in part) for key in ("serial", "parallel"))
        if not part:
            continue
        speedups = [(serial + parallel) / (serial + parallel / cores) for cores in (64, 128)]
        rows.append(
            [
                f"{name} ({len(part)})",
                f"{parallel:.1f}",
                f"{serial:.3f}",
                f"{serial / (serial + parallel):.2%}",
            ]
            + [f"{speedup:.0f}" for speedup in speedups]
        )
    print("The generations of a search on one thread, and Amdahl's law on them\n")
    print_table(
        [
            "Generations",
            "Parallel, s",
            "Serial, s",
            "Serial share",
            "Projected, 64",
            "Projected, 128",
        ],
        rows,
    )


def main() -> None:
    with Probe(studies()[0], "search.validate=0") as probe:
        two_beside_one(probe)
        serial_share(probe)


if __name__ == "__main__":
    main()

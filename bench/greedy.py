"""A year of quarter hours under the greedy strategy, on one core: greedy"""

import statistics

from probe import Probe
from program import ROOT, print_table

RUNS = {"The outturn": (1, []), "24 scenarios": (24, ["operation.on=scenarios"])}

rows = []
for name, (scenarios, keys) in RUNS.items():
    with Probe(ROOT / "config/reserve.toml", *keys) as probe:
        portfolios = [["chp=3.21", "battery=2"]]
        runs = [probe.ask("score", portfolios=portfolios) for _ in range(15)]
    milliseconds = 1e3 * statistics.median(run["seconds"] for run in runs)
    rows.append([name, f"{milliseconds:.1f}", f"{milliseconds / scenarios:.1f}"])
print("reserve.toml: eight sites, a CHP plant, a battery and four reserve products\n")
print_table(["Run on", "ms", "ms a scenario"], rows)

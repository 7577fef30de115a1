"""The study case of Thie and Vasconcelos, as docs/reference-case.md shows it: reference [STUDY]"""

import sys
from typing import Any

from program import ROOT, print_table, run

study = sys.argv[1] if len(sys.argv) > 1 else ROOT / "config/reference.toml"
alone = run("evaluate", study, "--strategy=forecast").result
bidding = run("evaluate", study).result


def row(name: str, point: Any) -> list[str]:
    def balancing(figures: Any) -> float:
        return float(figures["surplus_mwh"] + figures["shortfall_mwh"])

    shares = [balancing(point) / balancing(baseline) for baseline in (alone, bidding)]
    figures = [point["roi_expected"], point["roi_cvar"]]
    return [name, *(f"{100 * x:.1f}" for x in figures), *(f"{100 * x:.0f}" for x in shares)]


rows = [row("None, stage 1", alone), row("None, stage 2", bidding)]
for vary in ("battery=2.5:10:2.5", "chp=2.5:10:2.5", "cars=50:100:50", "heaters=50:100:50"):
    for point in run("sweep", study, "--vary", vary).result["points"]:
        ((name, size),) = point["varied"].items()
        rows.append(row(f"{name} {size:g}", point))
mix = run("evaluate", study, "--set=chp=1", "--set=cars=100", "--set=heaters=100").result
rows.append(row("The paper's best mix", mix))
best = run("optimize", study).result["best"]
sizes = {name: best["portfolio"][name] for name in ("battery", "chp", "cars", "heaters")}
rows.append(row("Best: " + ", ".join(f"{name} {size:g}" for name, size in sizes.items()), best))
print_table(
    ["Flexibility", "RoI, %", "CVaR RoI, %", "Balancing, % of stage 1", "% of stage 2"], rows
)

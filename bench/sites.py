"""Stage 1 on 200 synthetic sites over a year, beside the machine's memory bandwidth: sites"""

import random
import statistics
import tempfile
from pathlib import Path

from probe import Probe
from program import ROOT, run

SITES, SCENARIOS, HOURS = 200, 100, 8760


def site_study(count: int, folder: Path, battery: bool = False) -> Path:
    series = ROOT / "scenarios/synthetic_year.csv"
    study = f"""
study.timezone = "Europe/Berlin"
scenarios.correlation = 0.3
search = {{ min_generation_mw = {count / 2}, validate = 0 }}
market.day_ahead = {{ forecast = {{ file = "{series}", column = "price" }}, error.sigma = 10 }}
market.imbalance.spread_eur_per_mwh = 30
"""
    draw = random.Random(1)
    for number in range(count):
        kind, capex = ("wind", 1.4e6) if number % 2 else ("pv", 6e5)
        study += f"""
[assets.site{number}]
type = "{kind}"
size_mw = {{ min = 0, max = 10, step = 2.5 }}
forecast = {{ file = "{series}", column = "{kind}_forecast", scale = {draw.uniform(0.7, 1)} }}
error = {{ sigma = {draw.uniform(0.04, 0.12)}, ar = [0.8] }}
capex_eur_per_mw = {capex * draw.uniform(0.9, 1.1)}
"""
    if battery:
        study += '[assets.battery]\ntype = "battery"\nsize_mw = 5\nhours = 2\n'
    file = folder / f"sites{count}.toml"
    file.write_text(study)
    return file


def throughput(study: Path) -> None:
    draw = random.Random(2)
    # No size is 0, so every fleet needs every site's scenarios.
    fleets = [[f"site{i}={2.5 * draw.randint(1, 4)}" for i in range(SITES)] for _ in range(64)]
    with Probe(study, f"scenarios.count={SCENARIOS}") as probe:
        memory = probe.ask("memory", threads=2)["bytes_per_second"]
        runs = [probe.ask("score", portfolios=fleets, threads=2) for _ in range(3)]
    rate = len(fleets) / statistics.median(done["seconds"] for done in runs)
    used = rate * SITES * SCENARIOS * HOURS * 8
    print(
        f"Stage 1, {SITES} sites, {SCENARIOS} scenarios, two threads: {rate:.1f} fleets a second."
    )
    print(f"That is {used / 1e9:.1f} GB/s of scenarios; memory is read at {memory / 1e9:.1f} GB/s.")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = site_study(SITES, Path(folder))
        throughput(study)
        search = run("optimize", study)
    print(
        f"The search on 24 scenarios: {search.seconds:.0f} s, {search.megabytes:.0f} MB, "
        f"{search.result['evaluations']} fleets.\n"
    )


if __name__ == "__main__":
    main()

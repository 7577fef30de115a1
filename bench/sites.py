"""Stage 1 choosing among 200 synthetic sites, over a year with 24 scenarios."""

import random
import tempfile
from pathlib import Path

from program import ROOT, keys, run

series = ROOT / "scenarios/synthetic_year.csv"
study = f"""
study.timezone = "Europe/Berlin"
scenarios.correlation = 0.3
search = {{ min_generation_mw = 100, validate = 0 }}
market.day_ahead = {{ forecast = {{ file = "{series}", column = "price" }}, error.sigma = 10 }}
market.imbalance.spread_eur_per_mwh = 30
"""
draw = random.Random(1)
for number in range(200):
    kind, capex = ("wind", 1.4e6) if number % 2 else ("pv", 6e5)
    study += f"""
[assets.site{number}]
type = "{kind}"
size_mw = {{ min = 0, max = 10, step = 2.5 }}
forecast = {{ file = "{series}", column = "{kind}_forecast", scale = {draw.uniform(0.7, 1)} }}
error = {{ sigma = {draw.uniform(0.04, 0.12)}, ar = [0.8] }}
capex_eur_per_mw = {capex * draw.uniform(0.9, 1.1)}
"""

with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "sites.toml")
    file.write_text(study)
    start = run("optimize", file, *keys("search.generations=1"))
    search = run("optimize", file)
scored = search.result["evaluations"] - start.result["evaluations"]
print(f"Scenarios and the first generation: {start.seconds:.1f} s")
print(f"Whole search: {search.seconds:.1f} s, {search.megabytes:.0f} MB")
print(f"{scored / (search.seconds - start.seconds):.0f} fleets per second, {scored} more scored")
print(
    f"Fitness from {start.result['best']['fitness']:.4f} to {search.result['best']['fitness']:.4f}"
)

"""A year of wind and a battery with one scenario, beside PyPSA on HiGHS: pypsa_year"""

import logging
import statistics
import tempfile
import warnings
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pypsa
from probe import Probe
from program import ROOT, print_table

WIND_MW, PREMIUM, BATTERY_MW, HOURS, EFFICIENCY, WEAR = 10, 12, 2, 2, 0.95, 5
ZONE = "Europe/Berlin"


def series() -> tuple[Path, str]:
    measured = ROOT.parent / "shared/data/germany_2024.csv"
    if measured.exists():
        return measured, "onshore_forecast"
    return ROOT / "scenarios/synthetic_year.csv", "wind_forecast"


def with_derfolio(file: Path, wind: str) -> tuple[float, float]:
    text = f"""
study.timezone = "{ZONE}"
scenarios.count = 1
solver.effort = "relaxed"
market.day_ahead.forecast = {{ file = "{file}", column = "price" }}
market.imbalance.spread_eur_per_mwh = 30
[assets.wind]
type = "wind"
size_mw = {WIND_MW}
forecast = {{ file = "{file}", column = "{wind}" }}
premium_eur_per_mwh = {PREMIUM}
[assets.battery]
type = "battery"
size_mw = {BATTERY_MW}
hours = {HOURS}
wear_eur_per_mwh = {WEAR}
"""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "year.toml")
        study.write_text(text)
        with Probe(study) as probe:
            runs = [probe.ask("score", portfolios=[[]]) for _ in range(5)]
    return statistics.median(run["seconds"] for run in runs), runs[0]["results"][0]


def with_pypsa(file: Path, wind: str, method: str) -> tuple[float, float]:
    """Returns the time within HiGHS alone, and the profit."""
    data = pd.read_csv(file, index_col="time", parse_dates=True)
    times = pd.DatetimeIndex(data.index)
    day = pd.Series(times.tz_convert(ZONE).date)
    half_full = BATTERY_MW * HOURS / 2
    data.index = times.tz_localize(None)
    network = pypsa.Network(snapshots=data.index)
    network.add("Bus", "bus")
    network.add(
        "Generator", "wind", bus="bus", p_nom=WIND_MW, p_max_pu=data[wind], marginal_cost=-PREMIUM
    )
    network.add(
        "Generator", "market", bus="bus", p_nom=100, p_min_pu=-1, marginal_cost=data["price"]
    )
    network.add(
        "StorageUnit",
        "battery",
        bus="bus",
        p_nom=BATTERY_MW,
        max_hours=HOURS,
        efficiency_store=EFFICIENCY,
        efficiency_dispatch=EFFICIENCY,
        marginal_cost=WEAR,
        state_of_charge_initial=half_full,
        state_of_charge_set=pd.Series(half_full, data.index).where(
            (day != day.shift(-1)).to_numpy(dtype=bool)
        ),
    )
    options = {"threads": 1, "output_flag": False, "solver": method, "run_crossover": "off"}
    network.optimize(solver_name="highs", solver_options=options, progress=False)
    return network.model.solver_model.getRunTime(), -network.model.solver_model.getObjectiveValue()


def main() -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    file, wind = series()
    runs = {"derfolio": with_derfolio(file, wind)}
    for method in ("simplex", "ipm"):
        runs[f"PyPSA {version('pypsa')}, HiGHS {method}"] = with_pypsa(file, wind, method)
    print(f"{file.name}: wind and a battery, one scenario, one core\n")
    print_table(
        ["Tool", "Solving, s", "Profit, EUR"],
        [[name, f"{seconds:.3f}", f"{profit:,.2f}"] for name, (seconds, profit) in runs.items()],
    )


if __name__ == "__main__":
    main()

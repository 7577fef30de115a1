"""Five German years, and a battery's lifetime with falling capacity prices: years"""

import tempfile
from pathlib import Path

import h5py
import numpy as np
from german import SHARED
from program import keys, print_table, run

FIVE_YEARS = SHARED / "studies/germany_2021_2025.toml"
BATTERY = SHARED / "studies/battery_2024.toml"
ONE_YEAR = keys("study.start=2024-01-01", "study.days=366", "risk.horizon=window", "risk.beta=0")
FALL = 0.2


def thousands(*eur: float) -> list[str]:
    return [f"{value / 1000:,.0f}" for value in eur]


def print_times() -> None:
    runs = {"2024": run("optimize", FIVE_YEARS, *ONE_YEAR), "Five": run("optimize", FIVE_YEARS)}
    rows = [
        [name, f"{one.seconds:.0f}", f"{one.megabytes:.0f}", str(one.result["evaluations"])]
        for name, one in runs.items()
    ]
    print_table(["Years", "Seconds", "Memory, MB", "Portfolios"], rows)
    print(f"Five years take {runs['Five'].seconds / runs['2024'].seconds:.1f} times as long\n")


def print_sizes() -> None:
    """The best battery of each year, and what it gains after its capex in that year and in all."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sweep.h5")
        run("sweep", FIVE_YEARS, "--vary=battery=0:10:0.5", "-o", file)
        with h5py.File(file) as result:
            sizes = result["sweep/values"][:, 0]
            starts = list(result["by_year/start"].asstr())
            rows = result["evaluations"]
            profits = rows["by_year_eur"][:] - rows["capex_annual_eur"][:][:, None]
    gains = profits - profits[0]
    overall = gains.mean(axis=1)
    table = []
    for name, own in [
        *zip((start[:4] for start in starts), gains.T, strict=True),
        ("All", overall),
    ]:
        best = int(np.argmax(own))
        table.append(
            [
                name,
                f"{sizes[best]:g}",
                *thousands(own[best], overall[best], overall.max() - overall[best]),
            ]
        )
    print_table(["Sized on", "MW", "kEUR then", "kEUR in the mean year", "Lost"], table)


def print_falling_prices() -> None:
    steady = run("evaluate", BATTERY, "--backtest").result
    falling = run(
        "evaluate", BATTERY, "--backtest", *keys(f"finance.trends.capacity={-FALL}")
    ).result
    lines = ["day_ahead_eur", "fcr.income_eur", "afrr_up.income_eur", "afrr_down.income_eur"]
    rows = []
    for year in (1, 3, 5, 8, 12, 20):
        factor = (1 - FALL) ** (year - 1)
        alone = keys("finance.years=1", f"finance.trends.capacity=[{factor}]")
        exact = run("evaluate", BATTERY, *alone).result
        planned = falling["later_years"][str(year)]
        profit = (
            exact["later_years"]["1"]["profit_eur"] if year > 1 else exact["expected_profit_eur"]
        )
        rows.append(
            [
                str(year),
                *thousands(*(planned[line] for line in [*lines, "profit_eur"])),
                f"{planned['profit_eur'] / profit - 1:+.1%}",
            ]
        )
    print_table(
        ["Year", "Day-ahead", "FCR", "aFRR up", "aFRR down", "Gain", "Against its own plan"], rows
    )
    cases = {
        name: one["finance"]["backtest"]["portfolio"]
        for name, one in (("Steady", steady), ("Falling", falling))
    }
    print_table(
        ["Capacity prices", "NPV, kEUR", "Break-even investment, kEUR"],
        [
            [name, *thousands(one["npv_eur"], one["break_even_investment_eur"])]
            for name, one in cases.items()
        ],
    )


print_times()
print_sizes()
print_falling_prices()

"""The fitted price forecast, matched scenarios and the recommendation: forecast

Set RELEASED to the program of commit 2353299, to compare the whole search with that one's.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from german import SHARED, STUDY, WINNER, lone_battery, series
from program import DEMO, keys, print_table, run

ON_FORECASTS = SHARED / "studies/germany_2024_forecasts.toml"
PRICES = series("price", "2019_2025")
DRIVERS = ", ".join(series(f"{name}_forecast_mw", "2019_2025") for name in ("load", "wind", "pv"))
FITTED = keys("market.day_ahead.forecast=fitted", f"market.day_ahead.drivers=[{DRIVERS}]")


def year_row(battery: Path, year: int) -> list[str]:
    span = keys(f"study.start={year}-01-01", f"study.days={366 if year % 4 == 0 else 365}")
    drawn = run("scenarios", battery, *span, *FITTED, f"--out={battery.parent / str(year)}").result
    skill = drawn["price_forecast"]
    earned = [
        run("evaluate", battery, *span, *options, "--backtest").result["backtest"]["profit_eur"]
        for options in (FITTED, [], keys(f"market.day_ahead={{ forecast = {PRICES} }}"))
    ]
    errors = [f"{skill[name]:.1f}" for name in ("mae_eur_per_mwh", "naive_mae_eur_per_mwh")]
    return [
        str(year),
        *errors,
        f"{100 * drawn['sources'][0]['coverage']:.0f} %",
        *(f"{eur:,.0f}" for eur in earned),
    ]


def sampling_row(sampling: str) -> list[str]:
    result = run(
        "evaluate", DEMO, *WINNER, "--validate=192", *keys(f"scenarios.sampling={sampling}")
    ).result
    own, fresh = result["roi_cvar"], result["validation"]["roi_cvar"]["value"]
    shares = [own, fresh, own - fresh, result["validation"]["fitness"]["value"]]
    return [f"`{sampling}`", *(f"{100 * share:.1f}" for share in shares)]


def print_recommendation() -> float:
    search = run("optimize", ON_FORECASTS)
    best, alone, found = (search.result[part] for part in ("best", "baseline", "recommendation"))
    sites = [alone["expected_profit_eur"], alone["backtest"]["profit_eur"]]
    chosen = next(one for one in found["candidates"] if one["portfolio"] == found["portfolio"])
    rows = {
        "The sites' profit": sites,
        "The gain of the plan's winner": [
            best["expected_profit_eur"] - sites[0],
            best["backtest"]["profit_eur"] - sites[1],
        ],
        "The gain of the recommendation": [
            chosen["planned_profit_eur"] - sites[0],
            found["gain_eur"],
        ],
    }
    print_table(
        ["EUR a year", "Planned", "Backtested"],
        [[name, *(f"{eur:,.0f}" for eur in both)] for name, both in rows.items()],
    )
    print(
        {name: value for name, value in found.items() if name != "candidates"},
        best["portfolio"],
        end="\n\n",
    )
    return search.seconds


def print_times(battery: Path, search_seconds: float) -> None:
    def seconds(*arguments: object) -> float:
        return min(run(*arguments).seconds for _ in range(3))

    forecasting = seconds("check", battery, *FITTED)
    rows = [
        (
            "Forecasting a year, over evaluate (at most 5)",
            forecasting,
            seconds("evaluate", STUDY, *WINNER),
        )
    ]
    if released := os.environ.get("RELEASED"):
        start = time.perf_counter()
        subprocess.run([released, "optimize", STUDY], check=True, capture_output=True)
        rows.append(
            (
                "The whole search, over the released one (at most 4)",
                search_seconds,
                time.perf_counter() - start,
            )
        )
    print_table(
        ["", "s", "Against, s", "Ratio"],
        [[name, f"{own:.1f}", f"{other:.1f}", f"{own / other:.1f}"] for name, own, other in rows],
    )


print_table(
    ["Sampling", "CVaR RoI in sample, %", "validated", "Distance", "Validated fitness, %"],
    [sampling_row("random"), sampling_row("matched")],
)
with tempfile.TemporaryDirectory() as folder:
    study = lone_battery(folder)
    print_table(
        [
            "Year",
            "Mean absolute error, EUR/MWh",
            "of the naive forecast",
            "Prices in the 5 to 95 % band",
            "Battery on this forecast",
            "on the naive one",
            "on the real prices",
        ],
        [year_row(study, year) for year in range(2021, 2026)],
    )
    print_times(study, print_recommendation())

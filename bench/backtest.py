"""The German study of 2024 in the backtest: its figures, their causes and its cost: backtest"""

import tempfile
from itertools import pairwise

from german import STUDY, WINNER, lone_battery, series
from program import keys, print_table, run

COLUMNS = {"onshore": "onshore", "offshore": "offshore", "solar": "pv"}
GREEDY = "backtest.controller=greedy"


def without_hindsight(price_forecast: str) -> list[str]:
    """Nothing of 2024 is known in advance but the sites' published forecasts."""
    history = f'{{ forecast = "{price_forecast}", actual = {series("price", 2023)} }}'
    price = f'forecast = "{price_forecast}", actual = {series("price", 2023, 2024)}'
    assignments = [f"market.day_ahead={{ {price}, history = {history} }}"]
    for site, column in COLUMNS.items():
        forecast, actual = (series(f"{column}_{part}", 2023) for part in ("forecast", "actual"))
        assignments.append(f"assets.{site}.history={{ forecast = {forecast}, actual = {actual} }}")
    return keys(*assignments)


def figures(*options: str) -> list[float]:
    """The winner's profit in the plan and in the backtest, and then its gain in both."""
    best = run("evaluate", STUDY, *WINNER, "--backtest", *options).result
    own, alone = (
        [point["expected_profit_eur"], point["backtest"]["profit_eur"]]
        for point in (best, best["baseline"])
    )
    return [*own, own[0] - alone[0], own[1] - alone[1]]


def thousands(*values: float) -> list[str]:
    return [f"{eur / 1e3:,.0f}" for eur in values]


def print_forecasts() -> None:
    forecasts = {
        "The real prices (looks ahead)": [],
        "`day_before`": without_hindsight("day_before"),
        "`persistence`": without_hindsight("persistence"),
    }
    head = ["Profit, planned", "backtested", "Gain, planned", "backtested", "by the greedy index"]
    rows = [
        [name, *thousands(*figures(*options), figures(*options, *keys(GREEDY))[-1])]
        for name, options in forecasts.items()
    ]
    print_table(["Price forecast", *head], rows)


def print_causes() -> None:
    """Each row changes one thing against the row before."""
    real = f"market.day_ahead={{ forecast = {series('price', 2024)} }}"
    spread = "market.imbalance={ spread_eur_per_mwh = 30 }"
    no_lookahead = "backtest.lookahead_hours=0"
    certain_prices = figures(*keys(real, spread, no_lookahead))
    as_it_is = figures()
    steps = {
        "The plan": as_it_is[2],
        "The plan without the assumed price error": certain_prices[2],
        "Simulated day by day, on the real site errors": certain_prices[3],
        "Looking 24 hours past each day": figures(*keys(real, spread))[3],
        "Bidding as if prices were uncertain": figures(*keys(spread))[3],
        "Settled at the real imbalance price: the backtest": as_it_is[3],
    }
    gains = list(steps.values())
    changes = ["", *(f"{(new - old) / 1e3:+.0f}" for old, new in pairwise(gains))]
    rows = zip(steps, thousands(*gains), changes, strict=True)
    print_table(["From the plan to the backtest", "Gain, kEUR", "Change"], list(map(list, rows)))


def print_lone_battery() -> None:
    forecasts = {
        "`day_before`": [],
        "The real prices": keys(f"market.day_ahead={{ forecast = {series('price', 2024)} }}"),
    }
    with tempfile.TemporaryDirectory() as folder:
        file = lone_battery(folder)
        results = {
            name: run("evaluate", file, "--backtest", *options).result
            for name, options in forecasts.items()
        }
    print_table(
        ["A lone battery, EUR", "Planned", "Backtested"],
        [
            [name, f"{one['expected_profit_eur']:,.0f}", f"{one['backtest']['profit_eur']:,.0f}"]
            for name, one in results.items()
        ],
    )


def print_cost() -> None:
    """The best of three, since the machine's speed varies."""
    command = ["evaluate", STUDY, *WINNER, "--threads=1"]
    pairs = [(run(*command), run(*command, "--backtest")) for _ in range(3)]
    plan, both = (min(runs, key=lambda one: one.seconds) for runs in zip(*pairs, strict=True))
    print_table(
        ["evaluate, s", "with --backtest, s", "Ratio (at most 8)", "MB (under 300)"],
        [
            [
                f"{plan.seconds:.1f}",
                f"{both.seconds:.1f}",
                f"{both.seconds / plan.seconds:.1f}",
                f"{both.megabytes:.0f}",
            ]
        ],
    )


print_cost()
print_lone_battery()
print_causes()
print_forecasts()

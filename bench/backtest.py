"""The German study of 2024, backtested on errors that are fitted on 2023: backtest"""

from program import ROOT, keys, print_table, run, sizes

SHARED = ROOT.parent / "shared"
STUDY = SHARED / "studies/germany_2024.toml"
WINNER = sizes("battery=1", "chp=0.25", "cars=100", "heaters=100")
COLUMNS = {"onshore": "onshore", "offshore": "offshore", "solar": "pv"}


def series(column: str, *years: int) -> str:
    files = ", ".join(f'"{SHARED}/data/germany_{year}.csv"' for year in years)
    return f'{{ file = [{files}], column = "{column}" }}'


def without_hindsight(price_forecast: str) -> list[str]:
    """Nothing of 2024 is known in advance but the sites' published forecasts."""
    history = f'{{ forecast = "{price_forecast}", actual = {series("price", 2023)} }}'
    price = f'forecast = "{price_forecast}", actual = {series("price", 2023, 2024)}'
    assignments = [f"market.day_ahead={{ {price}, history = {history} }}"]
    for site, column in COLUMNS.items():
        forecast, actual = (series(f"{column}_{part}", 2023) for part in ("forecast", "actual"))
        assignments.append(f"assets.{site}.history={{ forecast = {forecast}, actual = {actual} }}")
    return keys(*assignments)


def row(name: str, *options: str) -> list[str]:
    best = run("evaluate", STUDY, *WINNER, "--validate=192", "--backtest", *options).result
    profits = [
        [
            point["expected_profit_eur"],
            point["validation"]["expected_profit_eur"]["value"],
            point["backtest"]["profit_eur"],
        ]
        for point in (best, best["baseline"])
    ]
    gains = [own - alone for own, alone in zip(*profits, strict=True)]
    return [name, *(f"{eur / 1e3:,.0f}" for eur in (*profits[0], *gains))]


if not STUDY.exists():
    raise SystemExit(f"This needs the third-party data in {SHARED}.")
print_table(
    [
        "kEUR a year",
        "Profit in sample",
        "validated",
        "backtested",
        "Gain in sample",
        "validated",
        "backtested",
    ],
    [
        row("Stochastic, price by `persistence`", *without_hindsight("persistence")),
        row("Stochastic, price by `day_before`", *without_hindsight("day_before")),
        row("Greedy", "--strategy=greedy", *without_hindsight("persistence")),
        row("Stochastic, real prices as the forecast (looks ahead)"),
    ],
)

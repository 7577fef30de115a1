"""Capacity markets: their cost on the kernel, and a German battery's income: capacity"""

import csv
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import rivals
from german import SHARED, STUDY, series
from probe import Probe
from program import FLEXIBILITY, PROGRAM, keys, print_table, run, sizes

BATTERY = SHARED / "studies/battery_2024.toml"
PRODUCTS = {"fcr": "both", "afrr_up": "up", "afrr_down": "down"}
QUARTER_HOURS = series("price", "2024_2025_quarter_hours")


def price(column: str) -> str:
    return series(column, "capacity_prices")


def known_market(name: str, rules: str = "headroom = 1") -> str:
    return f'{name} = {{ direction = "{PRODUCTS[name]}", forecast = {price(name)}, {rules} }}'


def markets(*tables: str) -> str:
    return f"market.capacity={{ {', '.join(tables)} }}"


def year(number: int) -> list[str]:
    return [f"study.start={number}-01-01", f"study.days={366 if number % 4 == 0 else 365}"]


ALL_KNOWN = markets(
    known_market("fcr", "headroom = 1.25, hold_hours = 0.42"),
    known_market("afrr_up"),
    known_market("afrr_down"),
)


def print_speed() -> None:
    """Each day goes to all solvers in turn, so a busy machine slows all alike."""
    seconds: dict[str, float] = defaultdict(float)
    with (
        Probe(STUDY) as plain,
        Probe(STUDY, ALL_KNOWN) as probe,
        tempfile.TemporaryDirectory() as folder,
    ):
        file = Path(folder, "day.mps")
        windows = probe.sample(6)
        for window in windows:
            day = [
                "--day",
                probe.days[window],
                "--effort=relaxed",
                f"--write-mps={file}",
                "--force",
            ]
            options = [*sizes(*FLEXIBILITY), *keys(ALL_KNOWN), *day]
            subprocess.run([PROGRAM, "schedule", STUDY, *options], check=True, capture_output=True)
            seconds["derfolio, without capacity"] += plain.solve(window).seconds
            seconds["derfolio"] += probe.solve(window).seconds
            for name, rival in rivals.cold_rivals(probe).items():
                seconds[name] += rival(file, file).seconds
    print_table(
        ["A day's relaxation with three products", "ms", "Times derfolio's"],
        [
            [name, f"{1e3 * time / len(windows):.1f}", f"{time / seconds['derfolio']:.2f}"]
            for name, time in sorted(seconds.items(), key=lambda item: item[1])
        ],
    )
    result = run("evaluate", STUDY, *sizes(*FLEXIBILITY), *keys(ALL_KNOWN)).result
    print(f"{result['fallback_windows']} of 366 windows fall back to CBC.\n")


def planned(*assignments: str) -> str:
    result = run("evaluate", BATTERY, *keys("scenarios.count=1", *assignments)).result
    return f"{result['expected_profit_eur'] / 1e3:.1f}"


def backtested(*assignments: str) -> str:
    result = run("evaluate", BATTERY, "--backtest", *keys(*assignments)).result
    return f"{result['backtest']['profit_eur'] / 1e3:.1f}"


def equal_afrr_offers(folder: str) -> str:
    """Half the power each way. Two markets would let the battery favour the dearer direction."""
    file = Path(folder, "afrr.csv")
    with open(SHARED / "data/germany_capacity_prices.csv", encoding="utf-8") as prices:
        rows = [
            f"{row['time']},{float(row['afrr_up'] or 'nan') + float(row['afrr_down'] or 'nan')}"
            for row in csv.DictReader(prices)
        ]
    file.write_text("\n".join(["time,both", *rows]))
    return f'afrr = {{ direction = "both", headroom = 2, forecast = {{ file = "{file}" }} }}'


def print_index(folder: str) -> None:
    """The ISEA index: one market at a time, hindsight, two cycles a day, and no wear."""
    method = ["assets.battery.wear_eur_per_mwh=0", "assets.battery.cycles_per_day=2"]
    no_energy = "market.day_ahead={ forecast = 0 }"
    day_ahead = f"market.day_ahead={{ forecast = {QUARTER_HOURS} }}"
    cases = {
        "Day-ahead": [markets(), "study.step_minutes=15", day_ahead],
        "FCR": [no_energy, markets(known_market("fcr", "headroom = 1.25, hold_hours = 0.42"))],
        "aFRR capacity": [no_energy, markets(equal_afrr_offers(folder))],
    }
    print_table(
        ["By the index's method, kEUR", "2024", "2025"],
        [
            [name, *(planned(*method, *year(number), *case) for number in (2024, 2025))]
            for name, case in cases.items()
        ],
    )


def careful_markets(as_bid: bool) -> str:
    tables = []
    for name, direction in PRODUCTS.items():
        rules = f'rules = "germany_{name.split("_")[0]}", direction = "{direction}"'
        marginal = f", marginal = {price(f'{name}_marginal')}" if as_bid and name != "fcr" else ""
        prices = f'forecast = "day_before", actual = {price(name)}{marginal}'
        tables.append(f"{name} = {{ {rules}, {prices} }}")
    return markets(*tables)


def print_steps() -> None:
    """Each row changes one thing against the row before."""
    real = f"market.day_ahead={{ forecast = {series('price', '2019_2025')} }}"
    steps = {
        "Hindsight": (planned, [real, ALL_KNOWN]),
        "On the prices of the day before": (backtested, []),
        "With the named rules": (backtested, [careful_markets(as_bid=False)]),
        "aFRR is pay-as-bid": (backtested, [careful_markets(as_bid=True)]),
    }
    print_table(
        ["1 MW and 2 MWh, kEUR", "2024", "2025"],
        [
            [name, *(profit(*year(number), *case) for number in (2024, 2025))]
            for name, (profit, case) in steps.items()
        ],
    )


if __name__ == "__main__":
    print_speed()
    with tempfile.TemporaryDirectory() as scratch:
        print_index(scratch)
    print_steps()

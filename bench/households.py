"""Household pools under their controller: speed, and the cases and sweeps of the paper"""

import statistics
from typing import Any

from program import ROOT, keys, print_table, run, sizes

STUDY = ROOT / "config/households.toml"
BEHIND_THE_METER = keys("assets.homes.reserve=[]")
NO_MINIMUM = keys("market.reserve.min_bid_mw=0", "assets.homes.aggregator_share=0")
POWER = "homes.battery_kw"


def speed() -> None:
    many = keys("assets.homes.synthetic_houses=1000", "scenarios.count=1")
    made = statistics.median(run("check", STUDY, *many).seconds for _ in range(5))
    one, nine = (
        run("sweep", STUDY, *many, f"--vary={POWER}={values}", "--threads=1").seconds
        for values in ("2:2:1", "1:3:0.25")
    )
    rows = [["Making them", f"{made:.2f}"], ["An hourly year, one core", f"{(nine - one) / 8:.2f}"]]
    print_table(["1,000 distinct houses", "s"], rows)


def cases() -> None:
    battery = sizes("homes.hours=3")
    options = {
        "PV only": sizes(f"{POWER}=0"),
        "Behind the meter": BEHIND_THE_METER,
        "No minimum bid": NO_MINIMUM,
        "400 houses, 200 kW": [],
        "400 houses, 50 kW": keys("market.reserve.min_bid_mw=0.05"),
    }
    rows = []
    for name, option in options.items():
        house = run("evaluate", STUDY, *battery, *option).result["households"]["homes"]
        rows.append(
            [
                name,
                f"{house['npv_eur']:z,.0f} ± {house['npv_standard_error_eur']:.0f}",
                f"{house['self_consumption']:.0%}",
                f"{house['self_sufficiency']:.0%}",
                f"{house['reserve_kwh']:,.0f}",
                f"{house['life_years']:.1f}",
                f"{house['aggregator_eur']:,.0f}",
            ]
        )
    heads = ["NPV", "Self-consumption", "Self-sufficiency", "Reserve kWh", "Life", "Aggregator"]
    print_table(["1.5 kW, 3 h", *heads], rows)


def cell(house: dict[str, Any]) -> str:
    npv = f"{house['npv_eur']:,.0f}"
    return f"{npv}; {house['reserve_kwh']:,.0f} kWh; {house['loss_of_regulation']:.1%}"


def sweep(title: str, axis: str, *options: str) -> None:
    points = run("sweep", STUDY, f"--vary={POWER}", f"--vary={axis}", *options).result["points"]
    table: dict[float, dict[float, str]] = {}
    for point in points:
        power, other = point["varied"].values()
        table.setdefault(power, {})[other] = cell(point["households"]["homes"])
    print(f"{title}: NPV; reserve energy; loss of regulation\n")
    heads = [f"{value:g}" for value in table[1.5]]
    print_table(["kW", *heads], [[f"{power:g}", *row.values()] for power, row in table.items()])


if __name__ == "__main__":
    speed()
    cases()
    sweep("Behind the meter, by hours", "homes.hours", *BEHIND_THE_METER)
    sweep("No minimum bid, by hours", "homes.hours", *NO_MINIMUM)
    sweep("No minimum bid, by safety factor", "assets.homes.safety_factor=0.25:1:0.25", *NO_MINIMUM)
    sweep("By houses", "homes=100:1000:300")
    sweep("400 houses, by minimum bid", "market.reserve.min_bid_mw=0.05:0.2:0.05")

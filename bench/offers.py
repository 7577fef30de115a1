"""Optimal reserve offers: the year of rolling windows, what rounding loses, the paper's sweep"""

from program import ROOT, keys, print_table, run

STUDY = ROOT / "config/offers.toml"
ONE_PORTFOLIO = "--vary=homes=1000:1000:1"  # Unlike evaluate, a sweep runs the year only once.
FORTNIGHT = keys("study.start=2025-05-01", "study.days=14")


def speed() -> None:
    rows = []
    for name, windows, options in (
        ("The year, rounded", 2190, []),
        ("14 days of May, rounded", 84, FORTNIGHT),
        ("14 days of May, exact", 84, [*FORTNIGHT, "--effort=exact"]),
    ):
        done = run("sweep", STUDY, ONE_PORTFOLIO, "--threads=1", *options)
        profit = done.result["points"][0]["expected_profit_eur"]
        each = 1e3 * done.seconds / windows
        rows.append([name, f"{done.seconds:.1f}", f"{each:.0f}", f"{profit:,.0f}"])
    print_table(["One core", "s", "ms a window", "Profit EUR/year"], rows)


def sweep() -> None:
    axes = ["--vary=homes=250:1000:750", "--vary=homes.battery_kw=3.5:7:3.5"]
    offering, alone = (
        run("sweep", STUDY, *axes, *keys(f"operation.offers={flag}")).result["points"]
        for flag in ("true", "false")
    )
    rows = []
    for point, without in zip(offering, alone, strict=True):
        houses, power = point["varied"].values()
        house = point["households"]["homes"]
        gains = [f"{each['expected_profit_eur'] / houses:,.0f}" for each in (point, without)]
        life = f"{house['life_years']:.1f}"
        rows.append([f"{houses:g}", f"{power:g}", *gains, f"{house['reserve_kwh']:,.0f}", life])
    heads = ["Gain a house", "Without reserve", "Reserve kWh", "Life"]
    print_table(["Houses", "kW and kWh", *heads], rows)


if __name__ == "__main__":
    speed()
    sweep()

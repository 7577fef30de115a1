"""Optimal reserve offers: the year of rolling windows, what rounding loses, the paper's sweep"""

from program import ROOT, keys, print_table, run

STUDY = ROOT / "config/offers.toml"
ONE_PORTFOLIO = "--vary=homes=1000:1000:1"  # Unlike evaluate, a sweep runs the year only once.
NO_OFFERS = keys("operation.offers=false")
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
    rows = []
    for houses, power in ((250, 7), (1000, 3.5), (1000, 7)):
        pool = [f"--vary=homes={houses}:{houses}:1", f"--set=homes.battery_kw={power}"]
        points = [
            run("sweep", STUDY, *pool, *options).result["points"][0]
            for options in ([], NO_OFFERS, NO_OFFERS + keys("operation.stored_eur_per_mwh=120"))
        ]
        gains = [f"{point['expected_profit_eur'] / houses:,.0f}" for point in points]
        life = f"{points[0]['households']['homes']['life_years']:.1f}"
        rows.append([f"{houses}", f"{power}", *gains, life])
    heads = ["With reserve", "Without", "Without, storing at 120 EUR/MWh", "Life"]
    print_table(["Houses", "kW and kWh", *heads], rows)


if __name__ == "__main__":
    speed()
    sweep()

"""The measured German data, which is not shipped."""

from pathlib import Path

from program import ROOT, sizes

SHARED = ROOT.parent / "shared"
STUDY = SHARED / "studies/germany_2024.toml"
WINNER = sizes("battery=1", "chp=0.25", "cars=100", "heaters=100")

if not STUDY.exists():
    raise SystemExit(f"This needs the third-party data in {SHARED}.")


def series(column: str, *years: object) -> str:
    files = ", ".join(f'"{SHARED}/data/germany_{year}.csv"' for year in years)
    return f'{{ file = [{files}], column = "{column}" }}'


def lone_battery(folder: str) -> Path:
    """A study of 1 MW and 2 MWh in 2024, on the prices of the day before."""
    study = f"""
        study = {{ timezone = "Europe/Berlin", start = 2024-01-01, days = 366 }}
        risk.beta = 0
        market.day_ahead = {{ forecast = "day_before", actual = {series("price", "2019_2025")} }}
        market.imbalance.spread_eur_per_mwh = 1000
        assets.battery = {{ type = "battery", size_mw = 1, hours = 2, wear_eur_per_mwh = 5 }}"""
    file = Path(folder, "battery.toml")
    file.write_text(study)
    return file

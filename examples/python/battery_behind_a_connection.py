"""How large should the battery of a PV park be, if its connection takes less than its peak?

The series are synthetic, and the costs are assumptions.
"""

import numpy as np
import pandas as pd

import derfolio

# Four weeks of hours. Yours would come from read_csv or a database.
time = pd.date_range("2025-06-02", periods=28 * 24, freq="h", tz="Europe/Berlin")
random = np.random.default_rng(1)
hour = time.hour.to_numpy() + 0.5
sun = np.clip(np.sin(np.pi * (hour - 5) / 16), 0, 1) * random.uniform(0.4, 1, 28).repeat(24)
price = 85 - 60 * sun + 55 * np.exp(-0.5 * ((hour - 20.5) / 1.5) ** 2)

study = derfolio.build_study(
    {
        "study": {"name": "PV park (synthetic)", "timezone": "Europe/Berlin"},
        "market": {
            "day_ahead": {"forecast": pd.Series(price, time), "error": {"sigma": 10, "ar": [0.8]}},
            "imbalance": {"spread_eur_per_mwh": 30},
            "grid_limit_mw": {"import": 0, "export": 6},
        },
        "search": {"objective": "profit"},  # The park is paid for.
        "assets": {
            "pv": {
                "type": "pv",
                "size_mw": 10,
                "forecast": pd.Series(sun, time),
                "error": {"sigma": 0.06, "ar": [0.8]},
            },
            "battery": {
                "type": "battery",
                "size_mw": {"min": 0, "max": 6, "step": 0.5},
                "energy_mwh": {"min": 0, "max": 30, "step": 2},
                "capex_eur_per_mw": 120_000,
                "capex_eur_per_mwh": 200_000,
                "lifetime_years": 15,
            },
        },
    }
)

found = derfolio.optimize(study)
best = found.summary["best"]
print("The best sizes:", best["portfolio"])
print("Its profit on fresh scenarios, EUR/year:", best["validation"]["fitness"])

schedules = found.tables["schedules"]
print(f"The connection is full {(schedules['connection.loading'] > 0.999).mean():.0%} of the time.")

print("The same battery behind a wider connection:")
wider = derfolio.sweep(study, {"market.grid_limit_mw.export": (6, 10, 1)}, best["portfolio"])
print(wider.tables["evaluations"][["market.grid_limit_mw.export", "fitness"]].round())

"""Writes twelve_bus.csv: a clear and a cloudy day, with forecasts and prices. All invented."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]

START = datetime(2025, 3, 9, 23, tzinfo=UTC)  # Midnight in Madrid.
HOURS = np.arange(24) + 0.5
# The clock hour at which each auction closes. Below zero, it is on the day before.
CLOSURES = {"da": -12, "id1": -7, "id2": -3, "id3": 1, "id4": 4, "id5": 8, "id6": 12, "id7": 18}


def bump(centre: float, width: float) -> Series:
    return np.exp(-0.5 * ((HOURS - centre) / width) ** 2)


def wander(random: np.random.Generator, sigma: float) -> Series:
    """An AR(1) process with 0.8."""
    values = random.normal(0, sigma, 24)
    for hour in range(1, 24):
        values[hour] = 0.8 * values[hour - 1] + 0.6 * values[hour]
    return values


def make_day(random: np.random.Generator, cloudy: bool) -> dict[str, Series]:
    sun = np.clip(np.sin(np.pi * (HOURS - 7.5) / 12), 0, None)
    shade = 0.75 * bump(14.5, 1) + 0.6 * bump(17, 0.8) + 0.15 if cloudy else np.zeros(24)
    wind = 0.15 + 0.12 * bump(20, 4) if cloudy else 0.62 + 0.2 * bump(3, 4) - 0.15 * bump(13, 3)
    outturns = {"wind": wind, "pv": 0.85 * sun * (1 - 0.7 * shade), "dni": sun**0.5 * (1 - shade)}
    price = 34 + 18 * bump(9, 1.8) + 30 * bump(20.5, 1.8) - 8 * bump(4, 2)
    price += 6 if cloudy else -6 * bump(15, 2)
    columns = {f"price_{name}": price + wander(random, 3) * (name != "da") for name in CLOSURES}

    breeze, clouds = wander(random, 0.1), wander(random, 0.25 if cloudy else 0.04)
    for source, outturn in outturns.items():
        error = breeze if source == "wind" else clouds * outturn
        for name, closure in CLOSURES.items():
            lead = np.clip((HOURS - closure) / 36, 0, None)
            columns[f"{source}_{name}"] = np.clip(outturn + error * np.sqrt(lead), 0, 1)
        columns[f"{source}_actual"] = np.clip(outturn, 0, 1)
    return columns


def make_profiles() -> dict[str, Series]:
    """Each demand's three profiles take the same energy."""
    # MWh a day, and the height, hour and width of each peak.
    demands: dict[str, tuple[float, list[tuple[float, float, float]]]] = {
        "industry": (800, [(0.7, 13, 3.5)]),
        "airport": (580, [(0.6, 9, 2), (0.6, 18, 2.5)]),
        "homes": (600, [(0.5, 8.5, 1.5), (1, 20, 2)]),
    }
    profiles = {}
    for demand, (mwh, peaks) in demands.items():
        for profile, shift in (("usual", 0), ("early", -2), ("late", 2)):
            shape = np.ones(24)
            for height, hour, width in peaks:
                shape += height * bump(hour + shift, width)
            load = np.round(mwh * shape / shape.sum(), 3)
            load[0] += mwh - load.sum()
            profiles[f"{demand}_{profile}"] = load
    return profiles


def main() -> None:
    random = np.random.default_rng(12)
    days = [make_day(random, cloudy) | make_profiles() for cloudy in (False, True)]
    lines = [",".join(["time", *days[0]])]
    for hour in range(48):
        values = [f"{series[hour % 24]:.3f}" for series in days[hour // 24].values()]
        lines.append(",".join([f"{START + timedelta(hours=hour):%Y-%m-%dT%H:%MZ}", *values]))
    Path(__file__).with_name("twelve_bus.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()

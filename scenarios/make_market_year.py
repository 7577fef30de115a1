"""Writes market_year.csv: capacity and intraday prices for synthetic_year.csv. All invented."""

import csv
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]

FOLDER = Path(__file__).parent
# EUR per MW and hour in the six blocks of a usual day.
SHAPES = {
    "fcr": [13, 12, 16, 20, 16, 11],
    "afrr_up": [6, 12, 14, 9, 20, 13],
    "afrr_down": [10, 8, 15, 22, 9, 5],
}


def wander(random: np.random.Generator, count: int, keep: float) -> Series:
    """An AR(1) process of unit variance."""
    values = random.normal(size=count)
    for i in range(1, count):
        values[i] = keep * values[i - 1] + np.sqrt(1 - keep**2) * values[i]
    return values


def main() -> None:
    with open(FOLDER / "synthetic_year.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    zone = ZoneInfo("Europe/Berlin")
    clock = [datetime.fromisoformat(row["time"]).astimezone(zone) for row in rows]
    day = np.array([time.timetuple().tm_yday - 1 for time in clock])
    block = np.array([time.hour // 4 for time in clock])
    random = np.random.default_rng(1)
    columns = {}
    for name, shape in SHAPES.items():
        level = 0.4 * wander(random, 365, 0.9)[:, None] + 0.2 * random.normal(size=(365, 6))
        columns[name] = (np.array(shape) * np.exp(level))[day, block]
        if name != "fcr":
            margin = 1.1 + random.exponential(0.2, size=(365, 6))
            columns[f"{name}_marginal"] = columns[name] * margin[day, block]
    day_ahead = np.array([float(row["price"]) for row in rows])
    columns["intraday"] = day_ahead + 10 * wander(random, len(rows), 0.7)
    lines = [",".join(["time", *columns])]
    for i, row in enumerate(rows):
        lines.append(",".join([row["time"], *(f"{values[i]:.1f}" for values in columns.values())]))
    (FOLDER / "market_year.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()

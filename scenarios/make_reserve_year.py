"""Writes the series of config/reserve.toml beside this file. They are all invented."""

import math
import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

START = datetime(2024, 12, 29, 23, tzinfo=UTC)  # Two days early, for the persistence forecast.
HOURS = 24 * 367


def noise(name: str, memory: float) -> Iterator[float]:
    """An AR(1) process with a standard deviation of 1."""
    draw = random.Random(name)
    value = draw.gauss(0, 1)
    while True:
        value = memory * value + math.sqrt(1 - memory**2) * draw.gauss(0, 1)
        yield value


def logistic(x: float) -> float:
    return 1 / (1 + math.exp(-x))


def bump(hour: int, centre: float) -> float:
    return math.exp(-(((hour - centre) / 2.5) ** 2))


def sun(winter: float, hour: int) -> float:
    """The sine of its height at 45 degrees north."""
    latitude, declination = math.radians(45), -0.41 * winter
    turn = math.cos(math.tau * (hour - 11.8) / 24)
    height = math.sin(latitude) * math.sin(declination)
    return max(0, height + math.cos(latitude) * math.cos(declination) * turn)


def hourly_rows() -> Iterator[dict[str, float]]:
    processes: dict[str, Iterator[float]] = {}

    def now(name: str, memory: float) -> float:
        return next(processes.setdefault(name, noise(name, memory)))

    for step in range(HOURS):
        day, hour = divmod(step, 24)
        winter = math.cos(math.tau * (day + 8) / 365)
        working = day % 7 < 5
        price = (
            37 + 5 * winter + (10 * bump(hour, 9) + 15 * bump(hour, 19)) * (1 if working else 0.5)
        )
        price = max(5, price + 6 * now("price", 0.95))
        row = {"price": round(price, 1)}
        clouds, breeze, rain = now("clouds", 0.96), now("breeze", 0.95), now("rain", 0.995)
        for i in (1, 2, 3, 4):
            clear = logistic(0.7 - 0.4 * winter + 1.2 * clouds + 0.7 * now(f"pv{i}", 0.9))
            row[f"pv{i}"] = round(0.85 * sun(winter, hour) * clear, 3)
        for i in (1, 2):
            row[f"wind{i}"] = round(logistic(-1.9 + 1.2 * breeze + 0.8 * now(f"wind{i}", 0.9)), 2)
            flow = -0.4 - 0.7 * winter + 0.6 * rain + 0.4 * now(f"hydro{i}", 0.99)
            row[f"hydro{i}"] = round(logistic(flow), 2)
        shift = 0.85 if working and 6 <= hour < 22 else 0.42
        row["host_load"] = round(min(1, max(0.25, shift + 0.06 * now("host", 0.8))), 2)
        for service, up, down in (("secondary", 55, 0.35), ("replacement", 60, 0.5)):
            row[f"{service}_up"] = round(price + up * math.exp(0.3 * now(f"{service} up", 0.9)))
            row[f"{service}_down"] = round(
                price * logistic(math.log(down / (1 - down)) + 0.6 * now(f"{service} down", 0.9))
            )
        # The zone's surplus in MW. Replacement reserve is bought against it.
        zone = round(200 * now("zone", 0.85))
        yield row | {"zone": zone, "volume_up": max(0, 50 - zone), "volume_down": max(0, 50 + zone)}


def write(name: str, minutes: int, rows: list[dict[str, float]]) -> None:
    lines = [",".join(["time", *rows[0]])]
    for step, row in enumerate(rows):
        time = START + timedelta(minutes=minutes * step)
        lines.append(",".join([f"{time:%FT%H:%MZ}", *(f"{value + 0:g}" for value in row.values())]))
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n")


write("reserve_year.csv", 60, list(hourly_rows()))
signal = noise("signal", 0.6)
write(
    "reserve_signal.csv",
    15,
    [{"signal": round(math.tanh(0.6 * next(signal)), 1) + 0.0} for _ in range(4 * HOURS)],
)

"""Reading ten years of quarter hours beside one year, from a synthetic file in German style."""

import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from program import print_table, run


def write_years(file: Path, years: int) -> None:
    start, zone = datetime(2014, 12, 31, 23, tzinfo=UTC), ZoneInfo("Europe/Berlin")
    with open(file, "w") as out:
        out.write("Datum (MEZ);" + ";".join(f"Reihe {n} [MWh]" for n in range(8)) + "\n")
        for step in range(years * 35_040):
            time = (start + timedelta(minutes=15 * step)).astimezone(zone)
            out.write(f"{time:%d.%m.%Y %H:%M}" + f";1.{step % 1000:03},25" * 8 + "\n")


with tempfile.TemporaryDirectory() as folder:
    rows, runs = [], []
    for years in (1, 10):
        file = Path(folder, f"{years}.csv")
        write_years(file, years)
        best = min((run("inspect", file) for _ in range(5)), key=lambda one: one.seconds)
        runs.append(best)
        size = f"{file.stat().st_size / 1e6:.1f}"
        rows.append([str(years), size, f"{best.seconds:.2f}", f"{best.megabytes:.0f}"])
print_table(["Years", "File, MB", "Seconds", "Memory, MB"], rows)
one, ten = runs
print(
    f"Time {ten.seconds / one.seconds:.1f} times, memory {ten.megabytes / one.megabytes:.1f} times"
)

"""The twelve buses on a clear and a cloudy day: the time, and what coordination gains"""

import statistics
import subprocess
import time

from program import PROGRAM, ROOT, keys, print_table, run

STUDY = ROOT / "config/twelve_bus.toml"
DAYS = {"Clear": "2025-03-10", "Cloudy": "2025-03-11"}
PAPER_SECONDS = 5
LINES = "1-2 2-3 2-5 3-4 4-5 5-6 6-7 5-7 7-8 7-9 9-10 10-11 5-11 11-12"
NO_LIMITS = keys(
    "network.connections.main.limit_mw=1e4",
    *(f"network.lines.{line}.limit_mw=1e4" for line in LINES.split()),
)


def seconds_to_schedule(day: str) -> float:
    """The whole command: reading, all eight auctions, the deliveries, and writing."""
    command = [
        PROGRAM,
        "schedule",
        STUDY,
        "--threads=1",
        f"--day={day}",
        *keys(f"study.start={day}"),
    ]
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    times, gains, payments = [], [], []
    for name, day in DAYS.items():
        seconds = statistics.median(seconds_to_schedule(day) for _ in range(5))
        whole = run("evaluate", STUDY, "--threads=1", *keys(f"study.start={day}"))
        times.append(
            [name, f"{seconds:.1f}", f"{seconds / PAPER_SECONDS:.2f}", f"{whole.seconds:.1f}"]
        )
        free = run("evaluate", STUDY, *keys(f"study.start={day}"), *NO_LIMITS)
        for case, result in ((name, whole.result), (f"{name}, no limits", free.result)):
            for auction in ("day_ahead", "id1", "total"):
                row = result["auctions"][auction]
                money = [row[key] for key in ("alone_eur", "default_profiles_eur", "earned_eur")]
                share = f"{100 * row['coordination']:.1f}"
                gains.append([case, auction, *(f"{eur:,.0f}" for eur in money), share])
        for profile, row in whole.result["profiles"].items():
            if row["over_default_eur"] is not None:
                money = [row["highest_payment_eur"], row["over_default_eur"]]
                payments.append([name, profile, *(f"{eur:,.0f}" for eur in money)])
    print_table(["One core", "schedule, s", "Of the paper's 5 s", "evaluate, s"], times)
    print_table(["Day", "Auction", "Alone", "Default profiles", "Free choice", "Gain, %"], gains)
    print_table(["Day", "Profile", "Highest payment", "Against the default"], payments)


if __name__ == "__main__":
    main()

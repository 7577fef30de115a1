"""The greedy strategy, fleets and backtests, through the commands."""

import csv
import io

import h5py
import pytest


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_fleets_are_the_same_on_any_number_of_threads(derfolio, reserve):
    one, five = (derfolio.json("evaluate", *reserve, "--fleets", "--threads", n) for n in (1, 5))
    assert one == five
    assert one["fleets"]["converged"]
    lines = one["fleets"]["operation"]
    assert lines["profit_eur"]["standard_error"] <= 0.03 * lines["profit_eur"]["value"]
    parts = [line["value"] for name, line in lines.items() if name.endswith("_eur")][2:]
    assert sum(parts) == pytest.approx(lines["profit_eur"]["value"])


def test_a_days_schedule_is_that_of_the_whole_run_and_balances(derfolio, reserve):
    day = rows(derfolio("schedule", *reserve, "--day=2025-03-30").stdout)
    assert len(day) == 92
    derfolio("evaluate", *reserve, "-o", "r.h5")
    derfolio("export", "r.h5")
    whole = rows((derfolio.folder / "r_csv/schedules.csv").read_text())
    assert all(row in whole for row in day)
    for row in day:
        mw = {name.removesuffix("_mw"): float(row[name]) for name in row if name.endswith("_mw")}
        made = mw["output"] - mw["curtailed"] + mw["chp.power"]
        made += mw["battery.discharge"] - mw["battery.charge"]
        called = sum(
            mw[f"{s}_up_called"] - mw[f"{s}_down_called"] for s in ("secondary", "replacement")
        )
        assert made == pytest.approx(mw["bid"] + called + mw["surplus"] - mw["shortfall"], abs=1e-7)
    assert "solves no program" in derfolio.refusal(
        "schedule", *reserve, "--day=2025-03-30", "--write-mps=x"
    )


def test_the_search_finds_the_best_point_of_the_sweep(derfolio, reserve):
    study = [argument for argument in reserve if not str(argument).startswith("--set")]
    points = derfolio.json("sweep", *study, "--vary=chp", "--vary=battery")["points"]
    best = derfolio.json("optimize", *study)["best"]
    assert best["fitness"] == max(point["fitness"] for point in points)


def test_finalists_are_backtested_when_the_study_has_outturns(derfolio, root, demo):
    price = f'{{ file = "{root}/scenarios/synthetic_year.csv", column = "price" }}'
    small = [*demo, "--with=search.validate=4", "--with=search.polish_windows=0"]
    assert "backtest" not in derfolio.json("optimize", *small)["best"]

    small += [
        f"--with=market.day_ahead.actual={price}",
        "--with=market.day_ahead.forecast=persistence",
    ]
    result = derfolio.json("optimize", *small, "-o", "r.h5")
    winner = [f"--set={name}={size}" for name, size in result["best"]["portfolio"].items()]
    alone = derfolio.json("evaluate", *small, *winner, "--backtest")
    assert alone["backtest"] == result["best"]["backtest"]
    with h5py.File(derfolio.folder / "r.h5") as file:
        stored = list(file["finalists/backtest/profit_eur"])
    assert stored == [finalist["backtest"]["profit_eur"] for finalist in result["finalists"]]


def test_the_german_backtest_of_the_sites_alone_is_plain_arithmetic(derfolio, shared):
    options = ["--backtest", "--strategy=forecast", "--with=market.curtailment=false"]
    result = derfolio.json("evaluate", shared / "studies/germany_2024.toml", *options)
    sites = {"onshore": (11.5, 12), "offshore": (4.6, 35), "pv": (11.5, 25)}
    profit = -(11.5 * 30_000 + 4.6 * 70_000 + 11.5 * 10_000)
    for row in rows((shared / "data/germany_2024.csv").read_text()):
        for site, (size, premium) in sites.items():
            forecast, actual = (
                size * float(row[f"{site}_{part}"]) for part in ("forecast", "actual")
            )
            profit += forecast * float(row["price"]) + actual * premium
            profit += (actual - forecast) * float(row["imbalance_price"])
    assert result["backtest"]["profit_eur"] == pytest.approx(profit, rel=1e-9)
    assert any("looks ahead" in warning for warning in result["warnings"])


def test_a_semicolon_may_join_date_and_time_between_commas(derfolio):
    times = ("00:00:00", "00:00:30", "00:01:00", "00:01:30")
    lines = [f"01.05.2025;{time},{2 * i + 1},8" for i, time in enumerate(times)]
    (derfolio.folder / "signal.csv").write_text("\n".join(["Time,set,band", *lines]))
    found = derfolio.json("inspect", "signal.csv", "--date-order=day_first")
    assert (found["rows"], found["columns"][0]["mean"]) == (2, 4)


def test_a_measured_signal_is_called_second_by_second(derfolio, shared, reserve):
    file = shared / "data/afrr_setpoint_20250501.csv"
    signal = [float(row["AGC_delta(MW/MW)"]) for row in rows(file.read_text())]
    # One day has no past to bid on, so a copy of it serves as the day before.
    eve = derfolio.folder / "eve.csv"
    eve.write_text(file.read_text().replace("01.05.2025", "30.04.2025"))
    reading = 'column = "AGC_delta(MW/MW)", date_order = "day_first"'
    keys = [f'market.reserve.secondary.activation={{ file = ["{eve}", "{file}"], {reading} }}']
    keys += [
        "study.start=2025-04-30",
        "study.days=2",
        "market.reserve.secondary.down.price_eur_per_mwh=1",
    ]
    day = rows(
        derfolio(
            "schedule", *reserve, *(f"--with={key}" for key in keys), "--day=2025-05-01"
        ).stdout
    )
    assert sum(float(row["secondary_down_accepted_mw"]) for row in day) > 10
    for step, row in enumerate(day):
        share = sum(max(0, -value) for value in signal[900 * step : 900 * (step + 1)]) / 900
        accepted = float(row["secondary_down_accepted_mw"])
        assert float(row["secondary_down_called_mw"]) == pytest.approx(share * accepted, abs=1e-8)

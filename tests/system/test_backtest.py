"""The predictive backtest, through the commands."""

import csv
import io

import pytest


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def measured(root, demo):
    """The bundled study with an outturn of the price, behind a grid limit."""
    price = f'{{ file = "{root}/scenarios/synthetic_year.csv", column = "price" }}'
    keys = [f"market.day_ahead.actual={price}", "market.day_ahead.forecast=day_before"]
    return [*demo, *(f"--with={key}" for key in [*keys, "market.grid_limit_mw=7"])]


def test_the_days_of_a_backtest_add_up_to_its_profit(derfolio, measured):
    study = [*measured, "--set=battery=2"]
    days = [
        rows(derfolio("schedule", *study, "--backtest", f"--day=2025-05-0{day}").stdout)
        for day in range(5, 9)
    ]
    level, day_ahead = 2, 0
    for row in (row for day in days for row in day):
        mw = {name.removesuffix("_mw"): float(row[name]) for name in row if name.endswith("_mw")}
        made = mw["output"] - mw["curtailed"] + mw["battery.discharge"] - mw["battery.charge"]
        assert made == pytest.approx(mw["bid"] + mw["surplus"] - mw["shortfall"], abs=1e-6)
        assert abs(made) <= 7 + 1e-6
        level += 0.95 * mw["battery.charge"] - mw["battery.discharge"] / 0.95
        assert float(row["battery.level_mwh"]) == pytest.approx(level, abs=1e-5)
        day_ahead += mw["bid"] * float(row["price_eur_per_mwh"])
    lines = derfolio.json("evaluate", *study, "--backtest")["backtest"]["operation"]
    assert lines["day_ahead_eur"]["value"] == pytest.approx(day_ahead * 365 / 4, rel=1e-6)
    assert "no single program" in derfolio.refusal(
        "schedule", *study, "--backtest", "--day=2025-05-05", "--write-mps=x"
    )


def test_it_is_the_same_on_any_number_of_threads(derfolio, measured):
    one, three = (
        derfolio.json("optimize", *measured, "--with=search.validate=0", "--threads", n)
        for n in (1, 3)
    )
    assert one["best"]["backtest"] and one == three


def test_a_slow_backtest_that_nobody_asked_for_is_skipped_with_a_warning(derfolio, root):
    keys = [
        "study.days=1",
        "market.day_ahead.actual=50",
        "market.day_ahead.error.sigma=0",
        "search.validate=0",
        "assets.homes.units={min=900,max=1000,step=100}",
    ]
    study = ["optimize", root / "config/offers.toml", *(f"--with={key}" for key in keys)]
    skipped = derfolio.json(*study)
    assert "backtest" not in skipped["best"]
    assert any("times as long as the search" in warning for warning in skipped["warnings"])
    asked = derfolio.json(
        *study, "--with=search.backtest=true", "--with=backtest.replan_minutes=720"
    )
    assert "backtest" in asked["best"]


def test_the_german_winner_keeps_most_of_its_planned_gain(derfolio, shared):
    sizes = [f"--set={size}" for size in ("battery=1", "chp=0.25", "cars=100", "heaters=100")]
    study = ["evaluate", shared / "studies/germany_2024.toml", *sizes, "--backtest"]
    result = derfolio.json(*study)
    assert result["backtest"]["profit_eur"] - result["baseline"]["backtest"]["profit_eur"] >= 140e3

    # The figure of format 1's release, which did not book stored energy.
    greedy = derfolio.json(*study, "--with=backtest.controller=greedy")["backtest"]
    stored = greedy["operation"]["stored_energy_eur"]["value"]
    assert greedy["profit_eur"] - stored == pytest.approx(2_844_946.49, abs=50)

"""Household pools and optimal offers, through the commands."""

import csv
import io
from itertools import groupby

import pytest

SPRING = ["--with=study.start=2025-03-29", "--with=study.days=4"]


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_controller_is_the_same_on_any_number_of_threads(derfolio, root):
    study = [root / "config/households.toml", *SPRING, "--validate=30"]
    one, five = (derfolio.json("evaluate", *study, "--threads", n) for n in (1, 5))
    assert one == five
    assert one["households"]["homes"]["npv_standard_error_eur"] > 0
    fresh = one["validation"]["expected_profit_eur"]
    assert fresh["low"] < fresh["value"] != one["expected_profit_eur"]
    few = derfolio.json("evaluate", *study[:-1], "--with=scenarios.count=4")
    assert any("too few" in warning for warning in few["warnings"])
    assert any("synthetic" in warning for warning in one["warnings"])


def test_a_search_of_three_sizes_resumes_with_its_household_figures(derfolio, root):
    study = [root / "config/households.toml", *SPRING, "--with=search.population=8"]
    whole = derfolio.json("optimize", *study)
    derfolio("optimize", *study, "--with=search.generations=2", "-o", "r.h5")
    assert derfolio.json("optimize", *study, "--resume", "-o", "r.h5") == whole
    derfolio("export", "r.h5")
    scored = rows((derfolio.folder / "r_csv/evaluations.csv").read_text())
    assert whole["best"]["households"]["homes"]["npv_eur"] in [
        float(row["homes.npv_eur"]) for row in scored
    ]
    months = rows((derfolio.folder / "r_csv/months.csv").read_text())
    assert [month["name"] for month in months] == ["2025-03", "2025-04"]


def test_rolling_offers_keep_their_size_and_duration_and_carry_the_level(derfolio, root):
    result = derfolio.json("evaluate", root / "config/offers.toml", *SPRING, "-o", "r.h5")
    assert all(month["gain_eur"] > 0 for month in result["months"].values())
    derfolio("export", "r.h5")
    steps = rows((derfolio.folder / "r_csv/schedules.csv").read_text())
    assert len(steps) == 4 * 96 - 4
    for side in ("up", "down"):
        offers = [float(step[f"replacement_{side}_offered_mw"]) for step in steps]
        runs = [list(run) for on, run in groupby(offers, lambda mw: mw > 0) if on]
        assert runs and all(len(run) >= 8 and min(run) >= 1 - 1e-9 for run in runs)
    level = 3.5
    for step in steps:
        level += (0.95 * float(step["homes.charge_mw"])) / 4
        level -= float(step["homes.discharge_mw"]) / 0.95 / 4
        assert float(step["homes.level_mwh"]) == pytest.approx(level, abs=1e-6)


def test_pledged_offers_pay_their_fees_on_fresh_scenarios(derfolio, root):
    hourly = ["--with=study.step_minutes=60", "--with=study.days=20", "--with=scenarios.count=2"]
    result = derfolio.json("evaluate", root / "config/offers.toml", *hourly, "--validate=4")
    assert 0 < result["validation"]["expected_profit_eur"]["value"] < result["expected_profit_eur"]


def test_reserve_income_counts_when_a_battery_is_sized(derfolio, demo):
    battery = [*demo, "--with=study.days=1", "--with=scenarios.count=2", "--vary=battery=0:2:2"]
    product = "{ price_eur_per_mwh = 0, capacity_eur_per_mw_hour = 40, activation = 0 }"
    market = f"--with=market.reserve.replacement.up={product}"

    def gain(*options):
        without, with_battery = derfolio.json("sweep", *battery, *options)["points"]
        return with_battery["expected_profit_eur"] - without["expected_profit_eur"]

    assert gain(market) > gain() + 40 * 8760 / 2
    greedy = ["--backtest", "--with=backtest.controller=greedy"]
    assert "cannot honour" in derfolio.refusal("evaluate", *demo, market, *greedy)


def test_a_measured_house_has_the_self_consumption_of_its_file(derfolio, shared):
    file = shared / "data/household_2014.csv"
    (derfolio.folder / "house.toml").write_text(f"""
        study = {{ start = 2014-01-01, days = 364, step_minutes = 15 }}
        operation.strategy = "self_consumption"
        market = {{ day_ahead.forecast = 50, imbalance.spread_eur_per_mwh = 0 }}
        tariff.energy_eur_per_mwh = 300
        [assets.home]
        type = "household_pool"
        units = 1
        battery_kw = 2
        hours = 2
        load_kw = {{ file = "{file}", column = "load_kw" }}
        pv_kw = {{ file = "{file}", column = "pv_kw" }}
    """)
    house = derfolio.json("evaluate", "house.toml")["households"]["home"]
    steps = [(float(row["load_kw"]), float(row["pv_kw"])) for row in rows(file.read_text())]
    steps = steps[: 364 * 96]
    own = sum(min(step) for step in steps) / sum(pv for _, pv in steps)
    assert house["self_consumption_pv_only"] == pytest.approx(own)
    assert own < house["self_consumption"] <= 1


def test_a_search_sizes_a_battery_for_calls_that_differ_by_scenario(derfolio):
    hours = [f"2024-05-06T{hour:02}:00Z,1,0.5" for hour in range(24)]
    (derfolio.folder / "calls.csv").write_text("\n".join(["time,a,b", *hours]))
    (derfolio.folder / "study.toml").write_text("""
        study = { start = 2024-05-06, days = 1 }
        risk.beta = 0
        search.objective = "profit"
        market.day_ahead.forecast = 0
        market.imbalance.spread_eur_per_mwh = 0
        market.reserve = { min_bid_mw = 1, hold_hours = 0 }
        [assets.battery]
        type = "battery"
        size_mw = { min = 0, max = 1, step = 0.5 }
        hours = 2
        discharge_efficiency = 1
    """)
    product = '{ price_eur_per_mwh = 100, activation_scenarios = { file = "calls.csv" } }'
    study = ["study.toml", f"--with=market.reserve.replacement.up={product}"]
    result = derfolio.json("optimize", *study)
    assert result["best"]["portfolio"] == {"battery": 1}
    assert any("activation_scenarios" in warning for warning in result["warnings"])
    steps = rows(derfolio("schedule", *study, "--set=battery=1", "--day=2024-05-06").stdout)
    offered = sum(float(step["replacement_up_offered_mw"]) for step in steps[:24])
    assert result["best"]["expected_profit_eur"] == pytest.approx(366 * 100 * 0.75 * offered)
    assert offered > 0
    assert "must agree" in derfolio.refusal("check", *study, "--with=scenarios.count=3")

"""Several years, ageing, trends and cash flows. Answers are from arithmetic, enumeration or SAM."""

import csv
import itertools
import json
import random
from datetime import datetime, timedelta

import h5py
import numpy as np
import pytest
from conftest import ROOT
from test_key_effects import toml

SAM = json.loads((ROOT / "tests/cash_flows/cases.json").read_text())
LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "edge": 0}
BATTERY = {"type": "battery", "size_mw": 1, "hours": 1, "capex_eur_per_mw": 200_000} | LOSSLESS
SITE = {"type": "hydro", "size_mw": 1, "forecast": 1}


def write(derfolio, asset, price=None, **tables):
    """By default one day, on which a battery of 1 MWh earns 100 EUR in one cycle."""
    study = {
        "study": {"start": "2025-01-01", "days": 1},
        "scenarios": {"count": 1},
        "market": {
            "day_ahead": price or {"forecast": [20] * 12 + [120] * 12},
            "imbalance": {"spread_eur_per_mwh": 1000},
        },
        "assets": {"a": asset},
    }
    for name, keys in tables.items():
        study[name] = study.get(name, {}) | keys
    return save(derfolio, study)


def save(derfolio, study):
    (derfolio.folder / "s.toml").write_text("".join(f"{k} = {toml(v)}\n" for k, v in study.items()))
    return "s.toml"


def case_of(derfolio, file, *options):
    return derfolio.json("evaluate", file, *options)["finance"]["portfolio"]


def present(flows, rate=0.05):
    return sum(flow / (1 + rate) ** year for year, flow in enumerate(flows))


@pytest.mark.parametrize("name", SAM)
def test_cash_flows_agree_with_sam(derfolio, name):
    found = case_of(derfolio, save(derfolio, SAM[name]["study"]))
    for field, answer in SAM[name]["answers"].items():
        assert found[field] == pytest.approx(answer, rel=1e-3), field


def test_losses_are_carried_forward_and_the_export_adds_up(derfolio):
    terms = {
        "years": 4,
        "tax_rate": 0.5,
        "depreciation_years": 1,
        "debt_share": 0.5,
        "debt_rate": 0,
    }
    site = SITE | {"capex_eur_per_mw": 219_000, "lifetime_years": 4}
    found = case_of(derfolio, write(derfolio, site, {"forecast": 10}, finance=terms), "-o", "r.h5")
    # The investment offsets two and a half years of 87,600 EUR.
    assert found["cash_flows_eur"] == pytest.approx([-219_000, 87_600, 87_600, 65_700, 43_800])
    assert found["lowest_debt_service_cover"] == pytest.approx(43_800 / (109_500 / 4))
    derfolio("export", "r.h5")
    with open(derfolio.folder / "r_csv/cash_flows.csv", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == "portfolio"]
    column = lambda *names: [sum(float(row[f"{n}_eur"]) for n in names) for row in rows]  # noqa: E731
    common = ("investment", "replacement", "operating", "tax_credit", "residual")
    assert column(*common, "tax") == pytest.approx(column("cash_flow"))
    assert column(*common, "equity_tax", "interest", "principal") == pytest.approx(
        column("equity_cash_flow")
    )
    assert column("carried_loss") == pytest.approx([0, -131_400, -43_800, 0, 0])
    assert sum(column("present_value")) == pytest.approx(found["npv_eur"])


def test_the_break_even_investment_makes_the_npv_zero(derfolio):
    file = write(
        derfolio, BATTERY | {"lifetime_years": 7}, finance={"tax_rate": 0.3, "inflation": 0.03}
    )
    even = case_of(derfolio, file)["break_even_investment_eur"]
    again = case_of(derfolio, file, f"--with=assets.a.capex_eur_per_mw={even}")
    assert again["npv_eur"] == pytest.approx(0, abs=0.01)


def test_the_levelised_cost_of_storage(derfolio):
    file = write(derfolio, BATTERY | {"wear_eur_per_mwh": 4, "opex_eur_per_mw_year": 3650})
    expected = 200_000 / present([0] + [365] * 20) + 10 + 20 + 4
    assert case_of(derfolio, file)["lcos_eur_per_mwh"]["a"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("cycle_life", "yearly"), [(3650, 36_500), (36_500, 32_850)])
def test_wear_counts_once(derfolio, cycle_life, yearly):
    file = write(derfolio, BATTERY | {"wear_eur_per_mwh": 10, "cycle_life": cycle_life})
    assert case_of(derfolio, file)["cash_flows_eur"][1] == pytest.approx(yearly, rel=1e-5)


def test_a_battery_fades_and_is_replaced_at_its_end_of_life(derfolio):
    file = write(derfolio, BATTERY | {"fade_per_year": 0.05, "end_of_life": 0.75})
    one_life = [36_500 * (1 - 0.05 * age) for age in range(5)]
    expected = [-200_000, *one_life * 4]
    for year in (5, 10, 15):
        expected[year] -= 200_000
    assert case_of(derfolio, file)["cash_flows_eur"] == pytest.approx(expected, rel=1e-5)


def test_fade_by_cycles_slows_as_the_battery_shrinks(derfolio):
    file = write(derfolio, BATTERY | {"fade_per_cycle": 1e-4})
    life = derfolio.json("evaluate", file)["finance"]["life_years"]["a"]
    assert life == pytest.approx(np.log(0.7) / np.log(1 - 0.0365), rel=0.02)


def test_later_years_are_planned_anew_and_not_scaled(derfolio):
    capacity = {"up": {"direction": "up", "forecast": 10, "hold_hours": 1, "block_hours": 24}}
    trends = {"capacity": {"up": [1, 0.5, 0]}, "daily_spread": [1, 1, 1, 2]}
    file = write(
        derfolio,
        BATTERY | {"edge": 1, "lifetime_years": 4},
        {"forecast": [120] * 12 + [20] * 12},
        market={"capacity": capacity},
        finance={"years": 4, "trends": trends},
    )
    result = derfolio.json("evaluate", file)
    # Holding earns 240 EUR a day, then 120. After that trading earns more: 100, then 200.
    flows = result["finance"]["portfolio"]["cash_flows_eur"][1:]
    assert flows == pytest.approx([365 * eur for eur in (240, 120, 100, 200)], rel=1e-5)
    assert result["later_years"]["3"]["day_ahead_eur"] == pytest.approx(36_500, rel=1e-5)


def test_the_verdict_follows_the_npv_when_prices_fall(derfolio):
    ranged = BATTERY | {"size_mw": {"min": 0, "max": 1, "step": 1}}
    file = write(derfolio, ranged, study={"days": 2}, search={"objective": "profit"})
    assert derfolio.json("optimize", file)["recommendation"]["verdict"] == "pays"
    falling = ["optimize", file, "--with=finance.trends.daily_spread=-0.3"]
    assert derfolio.json(*falling)["recommendation"]["verdict"] == "does_not_pay"
    assert derfolio.json(*falling, "--with=search.objective=npv")["best"]["portfolio"] == {"a": 0}


def test_sensitivity_ranks_the_inputs(derfolio):
    file = write(derfolio, BATTERY | {"opex_eur_per_mw_year": 1000})
    table = derfolio.json("sensitivity", file, "-o", "r.h5")["sensitivity"]
    annuity = present([0] + [1] * 20)
    effects = {"a.capex": -40_000, "a.opex": -200 * annuity, "daily_spread": 7300 * annuity}
    for name, effect in effects.items():
        row = table[name]
        assert row["npv_high_eur"] - row["npv_eur"] == pytest.approx(effect, rel=1e-4)
        assert row["npv_low_eur"] - row["npv_eur"] == pytest.approx(-effect, rel=1e-4)
    flows = [-200_000] + [35_500] * 20
    assert table["interest_rate (points)"]["npv_low_eur"] == pytest.approx(
        present(flows, 0.03), rel=1e-4
    )
    with h5py.File(derfolio.folder / "r.h5") as result:
        swings = list(result["tables/sensitivity/value"][:, -1])
    assert swings == sorted(swings, reverse=True)


def years_of(derfolio, price_at, years=3):
    """The keys for whole years from 2021 on, none of them a leap year."""
    times = (datetime(2021, 1, 1) + timedelta(hours=hour) for hour in range(8760 * years))
    lines = (f"{time:%Y-%m-%dT%H:%MZ},{price_at(time)}\n" for time in times)
    (derfolio.folder / "p.csv").write_text("time,price\n" + "".join(lines))
    return {"start": "2021-01-01", "days": 365 * years}


def test_the_risk_over_the_years_and_their_weights(derfolio):
    days = years_of(derfolio, lambda time: {2021: 10, 2022: 40, 2023: 20}[time.year])
    file = write(
        derfolio,
        SITE | {"capex_eur_per_mw": 200_000, "lifetime_years": 1},
        {"forecast": {"file": "p.csv"}},
        study=days,
        risk={"horizon": "years", "alpha": 0.5, "beta": 0.5},
        finance={"years": 1},
    )
    result = derfolio.json("evaluate", file, "--validate=4")
    assert [(year["start"], year["expected_profit_eur"] / 8760) for year in result["by_year"]] == [
        (f"{year}-01-01", pytest.approx(price))
        for year, price in ((2021, 10), (2022, 40), (2023, 20))
    ]
    assert result["cvar_eur"] / 8760 == pytest.approx((10 + 0.5 * 20) / 1.5)
    assert result["validation"]["cvar_eur"]["value"] == pytest.approx(result["cvar_eur"])
    assert result["worst_year_eur"] == pytest.approx(87_600 - 210_000)
    spread = result["finance"]["portfolio"]["npv_distribution"]
    npvs = [8760 * price / 1.05 - 200_000 for price in (10, 20, 40)]
    assert [spread[f"p{p}_eur"] for p in (10, 50, 90)] == pytest.approx(npvs)
    assert spread["chance_of_loss"] == pytest.approx(2 / 3, abs=0.03)

    weighted = derfolio.json("evaluate", file, "--with=study.year_weights=[1, 0, 3]")
    assert weighted["expected_profit_eur"] / 8760 == pytest.approx(17.5)
    assert weighted["cvar_eur"] / 8760 == pytest.approx(15)
    assert weighted["operation"]["profit_eur"]["value"] / 8760 == pytest.approx(17.5)
    assert "two whole years" in derfolio.refusal("check", file, "--with=study.days=729")
    assert "3 weights" in derfolio.refusal("check", file, "--with=study.year_weights=[1, 2]")


def test_one_good_year_does_not_make_a_sure_verdict(derfolio):
    days = years_of(derfolio, lambda time: (time.hour >= 12) * (300 if time.year == 2022 else 20))
    ranged = BATTERY | {"size_mw": {"min": 0, "max": 1, "step": 1}}
    search = {"objective": "profit", "validate": 0}
    file = write(derfolio, ranged, {"forecast": {"file": "p.csv"}}, study=days, search=search)
    found = derfolio.json("optimize", file)["recommendation"]
    assert found["gain_interval_eur"][0] > found["capex_annual_eur"]
    assert found["verdict"] == "unclear"
    gains = 365 * np.array([20, 300, 20])
    reach = (
        2.919986 * gains.std(ddof=1) / 3**0.5
    )  # Student's t at 95 %, with two degrees of freedom
    assert found["gain_interval_years_eur"] == pytest.approx(
        gains.mean() + np.array([-reach, reach]), rel=1e-4
    )


@pytest.mark.parametrize("objective", ["profit", "npv"])
def test_the_search_over_the_years_finds_the_enumerated_optimum(derfolio, objective):
    draws = random.Random(1)

    def price_at(time):  # Short peaks in one year and long ones in the other, so the worst changes.
        peak = 150 * (time.hour == 18) if time.year == 2021 else 60 * (16 <= time.hour < 22)
        return round(30 + peak + 10 * draws.random(), 2)

    battery = {key: value for key, value in BATTERY.items() if key != "hours"} | {
        "size_mw": {"min": 0, "max": 3, "step": 1},
        "energy_mwh": {"min": 0, "max": 10, "step": 2},
        "capex_eur_per_mwh": 150_000,
        "lifetime_years": 15,
    }
    file = write(
        derfolio,
        battery,
        {"forecast": {"file": "p.csv"}},
        study=years_of(derfolio, price_at, 2),
        risk={"horizon": "years", "alpha": 0.5, "beta": 0.8},
        market={"grid_limit_mw": 2},
        finance={"inflation": 0.02},
        search={"objective": objective, "population": 4, "validate": 0, "finalists": 1},
    )
    points = derfolio.json("sweep", file, "--vary=a", "--vary=a.energy_mwh")["points"]
    best = max(points, key=lambda point: point["fitness"])
    found = derfolio.json("optimize", file, "-o", "r.h5")
    assert found["best"]["portfolio"] == best["portfolio"] != points[0]["portfolio"]
    assert found["stop_reason"] == "gap_closed"
    assert found["evaluations"] < len(points)
    assert found["fitness_bound"] == pytest.approx(best["fitness"], abs=100)
    with h5py.File(derfolio.folder / "r.h5") as result:
        cuts = list(
            zip(result["checkpoint/slopes_eur"], result["checkpoint/intercept_eur"], strict=True)
        )
    for (slopes, intercept), point in itertools.product(cuts, points):
        assert (
            slopes @ list(point["portfolio"].values()) + intercept
            >= point["operating_result_eur"] - 0.1
        )
    assert derfolio.json("optimize", file, "-o", "r.h5", "--resume") == found


def test_a_front_of_the_npv_and_the_worst_year(derfolio):
    days = years_of(derfolio, lambda time: 10 if time.year == 2021 else 50, 2)
    site = SITE | {"size_mw": {"min": 1, "max": 3, "step": 1}, "capex_eur_per_mw": 2e6}
    search = {"mode": "pareto", "objectives": ["npv", "worst_year"], "validate": 0}
    file = write(derfolio, site, {"forecast": {"file": "p.csv"}}, study=days, search=search)
    front = derfolio.json("optimize", file)["front"]
    assert [one["portfolio"]["a"] for one in front] == [3, 2, 1]
    assert front[2]["npv_eur"] == pytest.approx(present([-2e6] + [30 * 8760] * 20))


def test_a_calm_year_does_not_get_the_errors_of_a_crisis(derfolio):
    draws = random.Random(2)
    days = years_of(
        derfolio, lambda time: round(100 + draws.gauss(0, 50 if time.year == 2022 else 5), 2), 2
    )
    price = {"forecast": 100, "actual": {"file": "p.csv"}}
    file = write(
        derfolio, SITE, price, study=days, scenarios={"count": 8}, risk={"horizon": "years"}
    )
    derfolio("evaluate", file, "-o", "r.h5")
    with h5py.File(derfolio.folder / "r.h5") as result:
        scatter = result["best/window_profits_eur"][:].std(axis=1, ddof=1) / 24**0.5
    assert scatter[90:365].mean() == pytest.approx(5, rel=0.25)
    assert scatter[455:].mean() == pytest.approx(50, rel=0.25)


def test_in_the_sensitivity_more_fade_is_never_a_gain(derfolio):
    file = write(derfolio, BATTERY | {"wear_eur_per_mwh": 50, "fade_per_year": 0.014})
    row = derfolio.json("sensitivity", file)["sensitivity"]["a.fade"]
    assert row["npv_high_eur"] < row["npv_eur"] < row["npv_low_eur"]


def test_a_sweep_over_finance_says_how_to_see_it(derfolio):
    sweep = ["sweep", write(derfolio, BATTERY), "--vary=finance.tax_rate=0:0.5:0.5"]
    assert 'search.objective = "npv"' in derfolio.json(*sweep)["warnings"][-1]
    points = derfolio.json(*sweep, "--with=search.objective=npv")["points"]
    assert points[1]["npv_eur"] == pytest.approx(present([-200_000] + [23_250] * 20), rel=1e-5)

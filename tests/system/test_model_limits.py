"""Small studies at the edges of the model, with answers from arithmetic."""

import h5py
import pytest
from conftest import ROOT

BASE = """
study = { start = 2025-01-06, days = 3 }
scenarios.count = 1
market.imbalance.spread_eur_per_mwh = 1000
"""
BATTERY = '[assets.battery]\ntype = "battery"\nsize_mw = 1\nhours = 1\nlifetime_years = 100\n'
CARS = f"""[assets.cars]
type = "ev_pool"
units = 1000
power_kw = 2.3
battery_kwh = 100
trip_kwh = 10
connected = {[1] * 6 + [0] * 12 + [1] * 6}
charge_efficiency = 1
"""
HOMES = f"""[tariff]
energy_eur_per_mwh = 100
feed_in_eur_per_mwh = 300
[assets.homes]
type = "household_pool"
units = 1
battery_kw = 2
hours = 2
load_kw = 1
pv_kw = {[0] * 10 + [3] * 4 + [0] * 10}
average_efficiency = 1
edge = 0
"""
CHP = """[assets.plant]
type = "chp"
size_mw = { min = 1, max = 6, step = 1 }
capex_eur_per_mw = 500_000
fuel_eur_per_mwh = 30
efficiencies = [0.4, 0.4, 0.4, 0.4, 0.4, 0.4]
heat_per_power = 1
heat_demand_mw = 3.5
boiler_eur_per_mwh = 40
boiler_mw = 1
"""


def study(derfolio, price, assets):
    (derfolio.folder / "s.toml").write_text(f"{BASE}market.day_ahead.forecast = {price}\n{assets}")
    return "s.toml"


def says(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize("engine", ["auto", "cbc"])
def test_a_battery_does_not_cycle_where_that_is_free(derfolio, engine):
    file = study(derfolio, [60] * 6 + [0] * 18, BATTERY + "cycle_life = 1825\n")
    result = derfolio.json("evaluate", file, "--engine", engine)
    assert result["expected_profit_eur"] == pytest.approx(0.5 * 0.95 * 60 * 365, rel=1e-5)
    assert says(result, "after 10.0 of its")  # Half a cycle a day.


@pytest.mark.parametrize(
    "keys",
    [
        [],
        ["assets.cars.edge=0"],
        ["assets.cars.edge=1"],
        ["study.window_days=3"],
        ["assets.cars.trip_kwh=27"],
        ["assets.cars.trip_kwh=25", "assets.cars.soc_min=0.9"],
    ],
)
def test_cars_that_can_meet_their_trips_run(derfolio, keys):
    file = study(derfolio, 100, CARS)
    result = derfolio.json("evaluate", file, *(f"--with={key}" for key in keys))
    assert result["expected_profit_eur"] == pytest.approx(0, abs=5)


def test_cars_that_cannot_are_refused_with_a_remedy(derfolio):
    file = study(derfolio, 100, CARS.replace("trip_kwh = 10", "trip_kwh = 30"))
    message = derfolio.refusal("evaluate", file)
    assert "2.4 kWh short" in message  # 30 - 12 * 2.3
    assert "Raise power_kw" in message
    derfolio("evaluate", file, "--with=assets.cars.power_kw=2.5")


@pytest.mark.parametrize("store_mwh", [0, 100])
def test_a_plant_that_cannot_meet_its_heat_is_named(derfolio, store_mwh):
    file = study(derfolio, 100, CHP + f"heat_store_mwh = {store_mwh}\n")
    message = derfolio.refusal("evaluate", file, "--set=plant=2")
    assert 'heat demand of "plant"' in message
    assert "Raise boiler_mw" in message
    derfolio("evaluate", file, "--set=plant=2", "--with=assets.plant.boiler_mw=3.5")


@pytest.mark.parametrize("mode", ["single", "pareto"])
def test_a_search_goes_on_past_infeasible_portfolios(derfolio, mode):
    search = ["optimize", study(derfolio, 100, CHP), f"--with=search.mode={mode}", "-o", "r.h5"]
    result = derfolio.json(*search)
    assert sorted(one["portfolio"]["plant"] for one in result["infeasible"]) == [1, 2]
    assert result["best"]["portfolio"]["plant"] >= 3
    assert says(result, "2 of the portfolios that were tried are infeasible")
    assert derfolio.json(*search, "--resume", "--threads=1") == result
    with h5py.File(derfolio.folder / "r.h5") as file:
        assert len(file["infeasible/reason"]) == 2
    hopeless = derfolio.refusal(*search[:3], "--with=assets.plant.heat_demand_mw=50")
    assert "None of the 6 portfolios" in hopeless


def test_a_key_bars_grid_energy_from_the_feed_in_tariff(derfolio):
    file = study(derfolio, 50, HOMES)
    allowed = derfolio.json("evaluate", file)
    assert allowed["households"]["homes"]["gain_eur"] == pytest.approx(4 * 0.2 * 365)
    assert says(allowed, "on 1,460 kWh a year")
    barred = derfolio.json("evaluate", file, "--with=tariff.feed_in_from_grid=false")
    assert barred["households"]["homes"]["gain_eur"] == pytest.approx(0, abs=1e-6)
    assert not says(barred, "feed-in")


def test_absurd_values_warn(derfolio):
    file = study(derfolio, 50, HOMES)
    keys = ["--with=assets.homes.load_kw=20000", "--with=tariff.energy_eur_per_mwh=0.3"]
    result = derfolio.json("check", file, *keys)
    assert says(result, "assets.homes.load_kw reaches 2e+04")
    assert says(result, "tariff.energy_eur_per_mwh = 0.3 is absurdly low")


@pytest.mark.parametrize(
    "file", sorted((ROOT / "config").glob("*.toml")), ids=lambda file: file.stem
)
def test_no_bundled_study_has_an_absurd_value(derfolio, file):
    assert not says(derfolio.json("check", file), "absurd")


def test_the_irr_has_no_cap(derfolio):
    site = '[assets.pv]\ntype = "pv"\nsize_mw = 1\nforecast = 1\ncapex_eur_per_mw = 36\n'
    result = derfolio.json("evaluate", study(derfolio, 10, site))
    assert result["finance"]["portfolio"]["irr"] == pytest.approx(87600 / 36)


def test_a_study_in_windows_1252_is_read_with_a_warning(derfolio):
    file = derfolio.folder / study(derfolio, 10, BATTERY.replace(".battery", '."Süd €"'))
    file.write_bytes(file.read_text().encode("cp1252"))
    result = derfolio.json("check", file)
    assert result["sizes"][0]["name"] == "Süd €"
    assert says(result, "Windows-1252")


@pytest.mark.parametrize("text", ['"\\""', "'''\n'''", '"""a\n""""'])
def test_no_string_hides_a_key_that_is_too_deep(derfolio, text):
    (derfolio.folder / "s.toml").write_text(f"x = {{ a = {text}, {'b.' * 500_000}c = 1 }}")
    assert "nested deeper" in derfolio.refusal("check", "s.toml")


def test_the_scale_that_a_foreign_price_per_kwh_is_told_to_take(derfolio):
    hours = (f"2025-01-0{6 + hour // 24}T{hour % 24:02}:00Z,{1 + hour % 2}" for hour in range(72))
    (derfolio.folder / "p.csv").write_text("\n".join(["time,SEK_per_kWh", *hours]))
    file = study(
        derfolio, '{ file = "p.csv" }', '[assets.a]\ntype = "pv"\nsize_mw = 1\nforecast = 1'
    )
    assert "1000 times the exchange rate" in derfolio.refusal("evaluate", file)
    scale = "--with=market.day_ahead.forecast.scale="
    assert derfolio.json("evaluate", file, f"{scale}100")["expected_profit_eur"] == pytest.approx(
        150 * 8760
    )
    assert says(derfolio.json("evaluate", file, f"{scale}0.1"), "per kWh")

"""Capacity markets, from their price files to the search and the report."""

import csv

import pytest

PARK = ["--with=study.start=2025-05-05", "--with=study.days=3", "--with=scenarios.count=4"]
BATTERY = ["--set=battery=4", "--set=battery.energy_mwh=8"]
MARKETS = ["fcr", "afrr_up", "afrr_down"]
BLOCKS = "DATE_FROM;DATE_TO;TYPE_OF_RESERVES;PRODUCT;PRICE_[{unit}]\n"


def test_the_income_is_split_by_market_in_the_plan_and_the_backtest(derfolio, root):
    result = derfolio.json("evaluate", root / "config/park.toml", *PARK, *BATTERY, "--backtest")
    for side, operation in (("planned", result), ("earned", result["backtest"])):
        figure = {name: line["value"] for name, line in operation["operation"].items()}
        incomes = [figure[f"{market}.income_eur"] for market in MARKETS]
        assert sum(incomes) == pytest.approx(figure["capacity_eur"] + figure["capacity_energy_eur"])
        assert sum(incomes) > 0
        rows = result["backtest_markets"]
        assert [rows[f"capacity.{name}"][f"{side}_eur"] for name in MARKETS] == pytest.approx(
            incomes
        )
        assert sum(
            row[f"{side}_eur"] for name, row in rows.items() if name != "(total)"
        ) == pytest.approx(figure["profit_eur"])
    assert result["backtest"]["operation"]["intraday_eur"]["value"] != 0


def test_the_search_finds_and_bounds_the_best_of_all_sizes(derfolio, root):
    study = [root / "config/park.toml", *PARK, "--effort=relaxed"]
    points = derfolio.json("sweep", *study, "--vary=battery", "--vary=battery.energy_mwh")["points"]
    best = max(point["fitness"] for point in points)
    found = derfolio.json(
        "optimize", *study, "--with=search.backtest=false", "--with=search.population=4"
    )
    assert found["evaluations"] < len(points) / 2
    assert found["best"]["fitness"] == pytest.approx(best, rel=1e-6)
    assert best * (1 - 1e-6) <= found["fitness_bound"] <= best * (1 + 1e-3)


def test_validation_goes_on_where_offers_counted_on_wind_that_fails(derfolio):
    (derfolio.folder / "study.toml").write_text(
        """study = { start = 2025-05-05, days = 1 }
        scenarios.count = 1
        market.day_ahead.forecast = 50
        market.imbalance.spread_eur_per_mwh = 10
        market.grid_limit_mw = { import = 0.5, export = 9 }
        market.capacity.down = { direction = "down", forecast = 90, hold_hours = 0 }
        market.capacity.up = { direction = "up", forecast = 90, hold_hours = 0, activation = 0.2 }
        assets.battery = { type = "battery", size_mw = 1, hours = 1 }
        [assets.wind]
        type = "wind"
        size_mw = 4
        forecast = 0.3
        error = { sigma = 0.2, ar = [0.9] }"""
    )
    result = derfolio.json("evaluate", "study.toml", "--validate=24")
    assert (
        result["validation"]["expected_profit_eur"]["value"]
        > result["baseline"]["validation"]["expected_profit_eur"]["value"]
    )


def test_a_notable_share_of_a_market_is_warned_of(derfolio, root):
    study = ["evaluate", root / "config/park.toml", *PARK, *BATTERY]
    assert "volume_mw" not in str(derfolio.json(*study)["warnings"])
    small = derfolio.json(*study, "--with=market.capacity.afrr_up.volume_mw=5")
    assert "would lower its price" in str(small["warnings"])


def test_hourly_prices_with_finer_bids_and_an_intraday_auction_are_warned_of(derfolio, root):
    brief = ["--with=study.days=1", "--with=study.step_minutes=15", "--backtest"]
    study = ["evaluate", root / "config/park.toml", *PARK, *BATTERY, *brief]
    assert "invents arbitrage" in str(derfolio.json(*study)["warnings"])
    hourly = derfolio.json(*study, "--with=market.day_ahead.product_minutes=60")
    assert "invents arbitrage" not in str(hourly["warnings"])


def write_blocks(file, days, unit):
    rows = [
        f"{day};{day};aFRR;{side}_{hour:02}_{hour + 4:02};{price}\n"
        for day in days
        for side, price in (("POS", 12), ("NEG", 60))
        for hour in range(0, 24, 4)
    ]
    file.write_text(BLOCKS.format(unit=unit) + "".join(rows))
    return ["inspect", file, "--timezone=Europe/Berlin"]


def test_blocks_of_both_directions_are_refused_until_one_is_picked(derfolio):
    inspect = write_blocks(derfolio.folder / "blocks.csv", ["2024-01-01"], "(EUR/MW)/h")
    for options in ([], ["--combine=sum"]):
        assert 'where = { PRODUCT = "POS" }' in derfolio.refusal(*inspect, *options)
    found = derfolio.json(*inspect, "--where=PRODUCT=NEG")
    assert (found["step_minutes"], found["rows"], found["columns"][0]["mean"]) == (240, 6, 60)


@pytest.mark.parametrize(("day", "hours"), [("2024-03-31", 23), ("2024-10-27", 25)])
def test_a_price_per_block_is_spread_over_its_real_hours(derfolio, day, hours):
    inspect = write_blocks(derfolio.folder / "blocks.csv", [day], "EUR/MW")
    found = derfolio.json(*inspect, "--where=PRODUCT=POS")
    assert found["rows"] == hours
    assert found["columns"][0]["mean"] * hours == pytest.approx(6 * 12)


@pytest.mark.parametrize(
    ("name", "book", "column", "where", "start", "days"),
    [
        ("fcr", "FCR", "GERMANY_SETTLEMENTCAPACITY_PRICE_[EUR/MW]", "NEGPOS", "2025-01-01", 365),
        (
            "afrr_up",
            "aFRR",
            "GERMANY_AVERAGE_CAPACITY_PRICE_[(EUR/MW)/h]",
            "POS",
            "2024-01-01",
            244,
        ),
        (
            "afrr_down_marginal",
            "aFRR",
            "GERMANY_MARGINAL_CAPACITY_PRICE_[(EUR/MW)/h]",
            "NEG",
            "2024-01-01",
            244,
        ),
    ],
)
def test_the_published_workbooks_equal_the_prepared_prices(
    derfolio, shared, name, book, column, where, start, days
):
    (workbook,) = (shared / "exports/regelleistung").glob(f"*_{book}_*.xlsx")
    label = "PRODUCTNAME" if book == "FCR" else "PRODUCT"
    sources = {
        "published": f'{{ file = "{workbook}", column = "{column}", where.{label} = "{where}" }}',
        "prepared": f'{{ file = "{shared}/data/germany_capacity_prices.csv", column = "{name}" }}',
    }
    (derfolio.folder / "study.toml").write_text(
        f"""study = {{ timezone = "Europe/Berlin", start = {start}, days = {days} }}
        scenarios.count = 1
        market.day_ahead.forecast = 0
        market.imbalance.spread_eur_per_mwh = 10
        assets.battery = {{ type = "battery", size_mw = 1, hours = 2 }}\n"""
        + "".join(
            f'market.capacity.{key} = {{ direction = "up", forecast = {series} }}\n'
            for key, series in sources.items()
        )
    )
    derfolio("evaluate", "study.toml", "-o", "r.h5")
    derfolio("export", "r.h5")
    with open(derfolio.folder / "r_csv/schedules.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    published, prepared = (
        [float(row[f"{key}.price_eur_per_mw_hour"]) for row in rows] for key in sources
    )
    assert len(rows) >= 24 * days - 1
    assert published == pytest.approx(prepared, abs=0.006)

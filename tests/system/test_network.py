"""The bundled twelve buses, from the command line."""

import csv
import io
import tomllib

import highspy
import pytest


@pytest.fixture(scope="module")
def study(root):
    return root / "config/twelve_bus.toml"


def test_a_schedule_has_each_auctions_bids_and_the_flows(derfolio, study):
    run = derfolio("schedule", study, "--day=2025-03-10")
    rows = list(csv.DictReader(io.StringIO(run.stdout)))
    settings = tomllib.loads(study.read_text())
    auctions, lines = settings["market"]["intraday"], settings["network"]["lines"]
    assert len(rows) == 24
    for hour, row in enumerate(rows):
        mw = {key: float(value) for key, value in row.items() if key.endswith("_mw")}
        sold = mw["bid_mw"] + sum(mw[f"{name}.bid_mw"] for name in auctions)
        assert sold + mw["surplus_mw"] - mw["shortfall_mw"] == pytest.approx(
            mw["main.flow_mw"], abs=1e-5
        )
        assert mw["11-12.flow_mw"] == pytest.approx(mw["homes.load_mw"], abs=1e-5)
        for name, line in lines.items():
            assert abs(mw[f"{name}.flow_mw"]) <= line["limit_mw"] + 1e-5
        for name, auction in auctions.items():
            if hour < auction["from_hour"]:
                assert (row[f"{name}.bid_mw"], row[f"{name}.price_eur_per_mwh"]) == ("0", "")


def test_highs_finds_the_same_day_ahead_optimum(derfolio, study):
    day_ahead = [study, "--with=market.intraday={}"]
    derfolio("schedule", *day_ahead, "--day=2025-03-10", "--write-mps=day.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    highs.readModel(str(derfolio.folder / "day.mps"))
    highs.run()
    earned = derfolio.json("evaluate", *day_ahead)["auctions"]["day_ahead"]["earned_eur"]
    assert earned == pytest.approx(-highs.getObjectiveValue(), rel=2e-6)


def test_any_number_of_threads_gives_the_same_result(derfolio, study):
    days = [study, "--with=study.days=2", "--effort=rounded"]
    one, two = (derfolio.json("evaluate", *days, f"--threads={count}") for count in (1, 2))
    assert one == two
    assert one["auctions"]["total"]["earned_eur"] == pytest.approx(
        one["expected_profit_eur"] * 2 / 365
    )

"""Untidy files, and the limits."""

import resource

import h5py
import pytest

STUDY = """
study.timezone = "Europe/Berlin"
market.day_ahead.forecast = {series}
market.imbalance.spread_eur_per_mwh = 10
assets.wind = {{ type = "wind", size_mw = 2, forecast = 0.5 }}
"""


def write_prices(folder, gap=None):
    rows = [f"06.05.2024;{hour:02}:00;{'-' if hour == gap else '50,25'}" for hour in range(24)]
    text = "\r\n".join(["Börsenpreise", "Datum;Zeit;Preis [€/MWh]", *rows])
    (folder / "Preise Mai.csv").write_text(text, encoding="cp1252")


def test_the_line_from_inspect_works_in_a_study(derfolio):
    write_prices(derfolio.folder)
    shown = derfolio("inspect", "Preise Mai.csv", "--timezone", "Europe/Berlin").stdout
    assert all(fact in shown for fact in ("semicolon", "windows-1252", "comma", "EUR/MWh"))
    series = shown.split("forecast = ")[1].strip()
    (derfolio.folder / "s.toml").write_text(STUDY.format(series=series), encoding="utf-16")
    result = derfolio.json("evaluate", "s.toml")
    assert result["expected_profit_eur"] == pytest.approx(50.25 * 24 * 366)


def test_filled_values_are_counted_everywhere(derfolio):
    write_prices(derfolio.folder, gap=7)
    series = "{ file = 'Preise*.csv', fill = 'linear' }"
    (derfolio.folder / "s.toml").write_text(STUDY.format(series=series))
    assert "filled 1 missing value" in derfolio("evaluate", "s.toml", "-o", "r.h5").stderr
    assert derfolio.json("evaluate", "s.toml")["filled_values"] == 1
    with h5py.File(derfolio.folder / "r.h5") as result:
        assert list(result["series/filled"]) == [1]


def test_a_written_schedule_reads_back(derfolio, demo):
    derfolio("schedule", *demo, "--day", "2025-05-06", "-o", "day.csv")
    read = derfolio.json("inspect", "day.csv", "--where", "scenario=3")
    assert (read["rows"], read["first_utc"]) == (24, "2025-05-05T22:00:00Z")
    assert derfolio.json("inspect", "day.csv", "--column", "bid_mw")["columns"][0]["unit"] == "MW"


def test_past_a_limit_no_memory_is_taken(derfolio, root):
    def little_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

    def refusal(*arguments):
        return derfolio(*arguments, status=2, preexec_fn=little_memory).stderr

    with open(derfolio.folder / "huge.csv", "wb") as huge:
        huge.truncate(1 << 40)
    assert "512 MiB" in refusal("inspect", "huge.csv")
    assert "4 MiB" in refusal("check", "huge.csv")

    study = derfolio.folder / "s.toml"
    plain = STUDY.format(series=50) + "study.start = 2024-01-01\nstudy.days = 10000\n"
    study.write_text(plain)
    for key, limit in {
        "study.days=1000000000": "11000",
        "study.window_days=400": "32",
        "scenarios.count=1000000": "10000",
        "scenarios.count=10000": "1000000000",
        "search.population=1000000000": "10000",
    }.items():
        assert limit in refusal("optimize", study, "--with", key)
    assert "100000" in refusal("sweep", root / "config/demo.toml", "--vary=battery=0:1:1e-9")

    for text, limit in {
        "".join(f"assets.a{i}.type = 'wind'\n" for i in range(3000)): "2000",
        "a" + ".a" * 500_000 + " = 1": "nested",
        "a = " + "[" * 20 + "]" * 20: "nested",
        "a = " + "[" * 500_000: "nested",
    }.items():
        study.write_text(plain + text)
        assert limit in refusal("check", study)

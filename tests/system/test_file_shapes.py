"""Files as meters, grid operators and APIs write them. Each suggested remedy is followed."""

import json
import re
import tomllib
import zipfile
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

START = datetime(2024, 1, 15, tzinfo=UTC)
HOUR = timedelta(hours=1)
BERLIN = ("--timezone", "Europe/Berlin")


def wave(count):
    return [i * 7 % 11 + 1 for i in range(count)]


def times(count, minutes=60, start=START, zone=UTC):
    return [(start + timedelta(minutes=minutes * i)).astimezone(zone) for i in range(count)]


def csv(head, *columns):
    cells = lambda row: (f"{x:%Y-%m-%d %H:%M}" if isinstance(x, datetime) else str(x) for x in row)  # noqa: E731
    return "\n".join([head, *(";".join(cells(row)) for row in zip(*columns, strict=True))]) + "\n"


@pytest.fixture
def read(derfolio):
    def run(text, *options):
        (derfolio.folder / "f.txt").write_text(text)
        return derfolio.json("inspect", "f.txt", *options)

    return run


@pytest.fixture
def refusal(derfolio):
    def run(text, *options):
        (derfolio.folder / "f.txt").write_text(text)
        return derfolio.refusal("inspect", "f.txt", *options)

    return run


def expect(found, values, minutes=60, start=START):
    column = found["columns"][-1]
    assert (found["rows"], found["step_minutes"], column["missing"]) == (len(values), minutes, 0)
    assert found["first_utc"] == f"{start:%Y-%m-%dT%H:%M:%SZ}"
    assert column["mean"] == pytest.approx(sum(values) / len(values))
    assert (column["min"], column["max"]) == pytest.approx((min(values), max(values)))


def says(found, words):
    return any(words in warning for warning in found["warnings"])


@pytest.mark.parametrize("minutes", [5, 15, 30, 60])
def test_days_that_run_from_one_step_after_midnight_are_stamped_at_the_end(read, minutes):
    count = 2 * 1440 // minutes
    ends = times(count + 1, minutes)[1:]
    found = read(csv("time;kW", ends, wave(count)))
    expect(found, wave(count), minutes)
    assert says(found, 'stamp = "start"')
    expect(read(csv("time;kW", ends, wave(count)), "--stamp=start"), wave(count), minutes, ends[0])
    expect(read(csv("start;kW", ends, wave(count))), wave(count), minutes, ends[0])


def test_a_skipped_hour_names_the_stamp_that_mends_it(read):
    start = datetime(2024, 3, 30, 22, tzinfo=UTC)
    text = csv("time;kW", [f"2024-03-31 {h:02}:00" for h in (0, 1, 2, 4, 5)], wave(5))
    assert says(read(text, *BERLIN), 'stamp = "end"')
    expect(read(text, *BERLIN, "--stamp=end"), wave(5), start=start)


def readings(reset_at=None):
    totals = [5000]
    for i, added in enumerate(wave(48)):
        totals.append(added if i == reset_at else totals[-1] + added)
    return totals


@pytest.mark.parametrize("reset_at", [None, 30])
@pytest.mark.parametrize("stamp", ["start", "end"])
def test_a_counter_gives_its_differences(read, reset_at, stamp):
    found = read(csv("time;kWh", times(49), readings(reset_at)), "--stamp", stamp)
    expect(found, wave(48))
    assert says(found, "running total with 1 reset" if reset_at else "running total")


def test_keys_decide_what_is_a_counter(read):
    text = csv("time;reading", times(49), readings())
    assert says(read(text), 'counter = true and unit = "kWh"')
    expect(read(text, "--unit=kWh"), readings())
    expect(read(text, "--unit=kWh", "--counter=true"), wave(48))
    expect(read(text.replace("reading", "kWh"), "--counter=false"), readings())
    expect(read(csv("time;kWh", times(48), [3] * 48)), [3] * 48)


def test_a_dropout_of_a_counter_is_a_gap_and_no_reset(read):
    totals = readings()
    totals[20] = 0
    column = read(csv("time;kWh", times(49), totals))["columns"][0]
    assert (column["missing"], column["max"]) == (2, 11)


@pytest.mark.parametrize("heading", ["Eenheid", "Unité", "Unidad de medida", "Yksikkö", "J.m."])
def test_a_unit_column_is_found_in_any_language(read, heading):
    found = read(csv(f"time;a;{heading};b;x", times(5), wave(5), ["kWh"] * 5, wave(5), ["MW"] * 5))
    assert [column["unit"] for column in found["columns"]] == ["kWh per interval", "MW"]


def test_day_and_night_registers_are_picked_together(read, refusal):
    rows = [
        (time, f"{flow} {'Dag' if 7 <= time.hour < 22 else 'Nacht'}", value * (flow == "Afname"))
        for time, value in zip(times(24), wave(24), strict=True)
        for flow in ("Afname", "Injectie")
    ]
    text = csv("time;Register;Volume", *zip(*rows, strict=True))
    remedy = tomllib.loads(re.search(r"where = {.*}", refusal(text))[0])["where"]["Register"]
    expect(read(text, *(f"--where=Register={label}" for label in remedy)), wave(24))


@pytest.mark.parametrize(
    ("headings", "minutes"),
    [
        ([f"{h}" for h in range(24)], 60),
        ([f"H{h + 1:02}" for h in range(24)], 60),
        ([f"Hour {h + 1}" for h in range(24)], 60),
        ([f"{h + 1:02}:00" for h in range(24)], 60),
        ([f"{h:02}-{h + 1:02}" for h in range(24)], 60),
        ([f"{q + 1}" for q in range(48)], 30),
        ([f"Q{q + 1}" for q in range(96)], 15),
        ([f"{t:%H:%M}" for t in times(97, 15)[1:]], 15),
    ],
)
@pytest.mark.parametrize("days_across", [False, True])
def test_a_table_of_days_by_times_is_one_series(read, headings, minutes, days_across):
    count = len(headings)
    values = wave(2 * count)
    rows = [["day", *headings], ["15.01.2024", *values[:count]], ["16.01.2024", *values[count:]]]
    rows = zip(*rows, strict=True) if days_across else rows
    expect(read("\n".join(";".join(map(str, row)) for row in rows)), values, minutes)


@pytest.mark.parametrize(("day", "hours"), [("2024-03-31", 23), ("2024-10-27", 25)])
def test_a_table_of_hours_has_its_clock_changes(read, day, hours):
    head = ",".join(["date", *(f"H{h + 1}" for h in range(25)), "Total"])
    row = ",".join([day, *map(str, wave(hours)), *[""] * (25 - hours), "999"])
    start = datetime.fromisoformat(day).replace(tzinfo=ZoneInfo(BERLIN[1])).astimezone(UTC)
    expect(read(f"{head}\n{row}\n", *BERLIN), wave(hours), start=start)
    one_column = read(f"{head}\n{row}\n", *BERLIN, "--column=H2")
    assert (one_column["rows"], says(one_column, "remove column")) == (1, True)


def test_hours_across_that_cannot_be_unfolded_warn(read):
    head = ",".join(["date", *(f"H{24 - h}" for h in range(24))])
    assert says(read(f"{head}\n2024-01-15{',1' * 24}\n"), "in their order")


@pytest.mark.parametrize("hour", ["{0}", "{1}", "{0:02}:00"])
@pytest.mark.parametrize("quarters", [(1, 2, 3, 4), ("Q1", "Q2", "Q3", "Q4")])
def test_an_hour_and_its_quarter_in_two_columns(read, hour, quarters):
    hours = [hour.format(i // 4, i // 4 + 1) for i in range(96)]
    text = csv("Date;Hour;Quarter;MW", ["2024-01-15"] * 96, hours, quarters * 24, wave(96))
    expect(read(text), wave(96), 15)


@pytest.mark.parametrize(
    ("head", "form"),
    [("Month;Day;Hour", "%-m;%-d;%-H"), ("Zeit", "%d.%m. %H:%M"), ("Date/Time", "%m/%d  %H:%M:%S")],
)
def test_dates_without_a_year(read, head, form):
    text = csv(f"{head};kW", [time.strftime(form) for time in times(48)], wave(48))
    found = read(text)
    expect(found, wave(48), start=START.replace(year=2001))
    assert says(found, "--first-date")
    expect(read(text, "--first-date=2024-01-15"), wave(48))


def test_a_typical_year_is_laid_on_the_study(derfolio):
    year = times(8760, start=datetime(2023, 1, 1, tzinfo=UTC))
    noon = [int(time.hour == 12) for time in year]
    (derfolio.folder / "pv.csv").write_text(
        csv("Month;Day;Hour;pu", [f"{t:%m;%d;%H}" for t in year], noon)
    )
    (derfolio.folder / "s.toml").write_text(
        f"""study = {{ timezone = "europe/berlin", start = 2025-07-01, days = 1 }}
        market.day_ahead.forecast = {list(range(24))}
        market.imbalance.spread_eur_per_mwh = 10
        assets.pv = {{ type = "PV", size_mw = 1, forecast = {{ file = "pv.csv" }} }}"""
    )
    result = derfolio.json("evaluate", "s.toml")
    assert result["expected_profit_eur"] == pytest.approx(13 * 365)  # Noon is 13:00 in summer.
    assert says(result, "typical year")


@pytest.mark.parametrize("form", ["%H:%M", "%-H"])
def test_a_date_that_stands_only_in_the_title(read, refusal, form):
    rows = csv("Hour;price", [time.strftime(form) for time in times(48)], wave(48))
    expect(read(f"Prices for 15 January 2024\nExported: 2024-02-01\n{rows}"), wave(48))
    for title in ("", "Prices for 01/02/2024\n"):
        assert "first_date" in refusal(title + rows)
        expect(read(title + rows, "--first-date=2024-01-15"), wave(48))


@pytest.mark.parametrize(
    "marks",
    [("2A:00", "2B:00"), ("02:00 A", "02:00 B"), ("02:00", "02:00*"), ("02:00 (1)", "02:00 (2)")],
)
def test_marks_of_the_repeated_hour(read, marks):
    clocks = [f"27.10.2024 {clock}" for clock in ("01:00", *marks, "03:00")]
    start = datetime(2024, 10, 26, 23, tzinfo=UTC)
    expect(read(csv("Zeit;MW", clocks, wave(4)), *BERLIN), wave(4), start=start)


def test_a_zone_column_with_american_abbreviations(read):
    start = datetime(2024, 11, 3, 4, tzinfo=UTC)
    local = times(6, start=start, zone=ZoneInfo("America/New_York"))
    text = csv("Time Stamp;Time Zone;Load", local, [time.tzname() for time in local], wave(6))
    expect(read(text), wave(6), start=start)


@pytest.mark.parametrize("mark", ["ND", "n.v.t.", "NC", "missing", "..."])
def test_more_marks_of_gaps(read, mark):
    assert read(csv("time;MW", times(3), [1, mark, 2]))["columns"][0]["missing"] == 1


def test_stray_and_drifting_times_are_mended_and_counted(read):
    stamps, values = times(48, 15), wave(48)
    stamps[9] -= timedelta(minutes=1)
    extra = stamps[20] + timedelta(minutes=7)
    found = read(csv("time;MW", [*stamps, extra], [*values, 99]))
    expect(found, values, 15)
    assert says(found, "1 moved to the nearest step, by up to 60 s; 1 left out")
    drifting = [
        f"{t + timedelta(seconds=3 * i):%Y-%m-%d %H:%M:%S}" for i, t in enumerate(times(48))
    ]
    expect(read(csv("time;MW", drifting, values)), values)


@pytest.mark.parametrize(
    ("form", "unit"),
    [("{},5 €", "EUR/MWh"), ("€{}.5", "EUR/MWh"), ("{}.5 kW", "kW"), ("${}.5", "another currency")],
)
def test_a_unit_in_every_cell(read, refusal, form, unit):
    cells = [form.format(value) for value in wave(6)]
    found = read(csv("time;per MWh", times(6), cells))
    expect(found, [value + 0.5 for value in wave(6)])
    assert found["columns"][0]["unit"] == unit
    assert "alike" in refusal(csv("time;x", times(6), [*cells[:5], "3 MW"]))


ISO = [f"{time:%Y-%m-%dT%H:%M:%SZ}" for time in times(6)]
PAIRS = list(zip(ISO, wave(6), strict=True))
UNIX = [int(time.timestamp()) for time in times(6)]


@pytest.mark.parametrize(
    "document",
    [
        [{"time": t, "price": v} for t, v in PAIRS],
        {
            "meta": {"created": ISO[0]},
            "data": [{"at": {"start": t}, "p": {"eur": v}} for t, v in PAIRS],
        },
        {"days": [{"hours": [{"t": t, "v": v} for t, v in PAIRS[i : i + 3]]} for i in (0, 3)]},
        {"unix_seconds": UNIX, "price": wave(6), "unit": "EUR / MWh"},
        {"unix_seconds": UNIX, "types": [{"name": "Solar", "data": wave(6)}]},
        {"series": [[1000 * t, v] for t, v in zip(UNIX, wave(6), strict=True)]},
        {"columns": ["time", "price"], "data": PAIRS},
        {"columns": ["price"], "index": ISO, "data": [[v] for v in wave(6)]},
        {"price": dict(PAIRS)},
        dict(PAIRS),
        {
            "utc_offset_seconds": 3600,
            "hourly_units": {"time": "iso8601", "wind": "m/s"},
            "hourly": {"time": [f"{t + HOUR:%Y-%m-%dT%H:%M}" for t in times(6)], "wind": wave(6)},
        },
    ],
)
def test_json_of_any_usual_shape(read, document):
    expect(read(json.dumps(document, indent=1)), wave(6))


def test_json_lines_and_damaged_json(read, refusal):
    lines = "\n".join(json.dumps({"t": t, "v": v + 0.125}) for t, v in PAIRS)
    expect(read(lines), [v + 0.125 for v in wave(6)])
    assert "damaged" in refusal(lines[:-3])


def test_xml_whose_rows_take_their_day_from_above(read):
    hours = "".join(f'<h hour="{h + 1}">{value}</h>' for h, value in enumerate(wave(24)))
    days = "".join(f'<day date="2024-01-{day}"><list>{hours}</list></day>' for day in (15, 16))
    found = read(f'<a created="2024-02-01" unit="kWh"><b>{days}</b></a>')
    expect(found, wave(24) * 2)
    assert found["columns"][0]["unit"] == "kWh per interval"


def entsoe(*series):
    def one(curve, points, label=""):
        body = "".join(
            f"<Point><position>{k}</position><price.amount>{v}</price.amount></Point>"
            for k, v in points.items()
        )
        return f"""<TimeSeries>{label}<currency_Unit.name>EUR</currency_Unit.name>
            <price_Measure_Unit.name>MWH</price_Measure_Unit.name><curveType>{curve}</curveType>
            <Period><timeInterval><start>2024-01-15T00:00Z</start><end>2024-01-15T01:30Z</end>
            </timeInterval><resolution>PT15M</resolution>{body}</Period></TimeSeries>"""

    body = "".join(one(*parts) for parts in series)
    return f"<Publication_MarketDocument>{body}</Publication_MarketDocument>"


def test_entsoe_points_repeat_only_where_the_curve_says_so(read, refusal):
    points = {1: 10, 2: 20, 5: 30}
    found = read(entsoe(("A03", points)))
    expect(found, [10, 20, 20, 20, 30, 30], 15)
    assert found["columns"][0]["unit"] == "EUR/MWh"
    assert read(entsoe(("A01", points)))["columns"][0]["missing"] == 2
    two = entsoe(
        ("A03", {1: 5}, "<sequence>1</sequence>"), ("A03", points, "<sequence>2</sequence>")
    )
    assert 'where = { sequence = "no. 1" }' in refusal(two)
    expect(read(two, "--where=sequence=no. 1"), [5] * 6, 15)
    reason = "<Reason><text>No matching data</text></Reason>"
    tag = "Acknowledgement_MarketDocument"
    assert "No matching data" in refusal(f"<{tag}>{reason}</{tag}>")


def workbook(path, price, settings=""):
    """With parts under unusual names, a hidden twin, and days counted from 1904."""
    text = '<c t="inlineStr"><is><t>{}</t></is></c>'.format
    rows = f"<row>{text('time')}{text('Price_x000D_ [EUR/MWh]')}</row>"
    rows += "".join(
        f"<row><c><v>{43844 + h / 24}</v></c><c>{price(v)}</c></row>" for h, v in enumerate(wave(6))
    )
    sheets = '<sheet name="old" state="hidden" r:id="s"/><sheet name="new" r:id="s"/>'
    link = '<Relationships><Relationship Id="s" Type="a/{}" Target="{}"/></Relationships>'.format
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("_rels/.rels", link("officeDocument", "x/book.xml"))
        file.writestr("x/_rels/book.xml.rels", link("worksheet", "../data.xml"))
        file.writestr(
            "x/book.xml",
            f'<workbook><workbookPr date1904="1"/><sheets>{sheets}</sheets>{settings}</workbook>',
        )
        file.writestr("data.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>")
    return path


def test_workbooks_give_only_what_was_calculated(derfolio):
    path, on_load = derfolio.folder / "w.xlsx", '<calcPr fullCalcOnLoad="1"/>'
    found = derfolio.json(
        "inspect", workbook(path, "<f>1</f><v>{}</v>".format, on_load), "--column=Price"
    )
    expect(found, wave(6))
    assert found["detected"]["sheet"] == "new"
    for cell, settings in (("<f>1</f><v>0</v>", on_load), ("<f>1</f><v/>", "")):
        assert "never calculated" in derfolio.refusal(
            "inspect", workbook(path, cell.format, settings)
        )
    expect(derfolio.json("inspect", workbook(path, "<f>0</f><v>0</v>".format)), [0] * 6)


def test_too_many_columns_name_the_limit(refusal):
    assert "limit of 20000 columns" in refusal(
        "time" + ",a" * 20001 + "\n2024-01-01 00:00" + ",1" * 20001
    )


def test_a_counter_leaves_gaps_for_zeros_and_for_a_new_meter(read):
    totals = readings()
    totals[10:12] = [0, 0]
    totals[30:] = [total + 40_000 for total in totals[30:]]
    found = read(csv("time;kWh", times(49), totals))
    assert (found["columns"][0]["missing"], found["columns"][0]["max"]) == (4, 11)
    assert says(found, "1 jump")


def test_an_idle_register_beside_a_counter_warns(read):
    text = csv("time;In kWh;Out kWh", times(49), readings(), [200] * 49)
    assert says(read(text, "--column=Out kWh"), "counter = true")
    expect(read(text, "--column=Out kWh", "--counter=true"), [0] * 48)


RECORDS = [{"date": t, "value": v} for t, v in PAIRS]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"timeUnit": "HOUR", "unit": "W", "values": RECORDS}),
        json.dumps({"reading_type": {"unit": "W"}, "readings": RECORDS}),
        json.dumps({"title": "Load (W)", "values": RECORDS}),
        "Meter;Unite;Pas\nA;W;60\n" + csv("Horodate;Valeur", ISO, wave(6)),
        csv("time;Value;Type", ISO, wave(6), ["Active import (W)"] * 6),
        csv("time;Power W", ISO, wave(6)),
    ],
)
def test_a_unit_is_found_wherever_it_is_stated(read, text):
    assert read(text)["columns"][0]["unit"] == "W"


def test_an_interval_beside_a_time_shows_that_it_is_the_end(read):
    periods = [f"{hour:02}:00 - {hour + 1:02}:00" for hour in range(6)]
    expect(read(csv("dtime;period;price", times(7)[1:], periods, wave(6))), wave(6))


@pytest.mark.parametrize(
    ("day", "hours"),
    [
        ("2024-03-31", [f"{hour:02}:00" for hour in range(1, 24)]),
        ("2024-10-27", [f"{hour:02}:00" for hour in range(1, 26)]),
        ("2024-10-27", [1, 2, "2A", *range(3, 25)]),
    ],
)
def test_hours_that_are_counted_through_a_clock_change(read, day, hours):
    after = datetime.fromisoformat(day) + timedelta(days=1)
    usual = [f"{hour:02}:00" if ":" in str(hours[0]) else hour for hour in range(1, 25)]
    days, values = [day] * len(hours) + [f"{after:%F}"] * 24, wave(len(hours) + 24)
    start = datetime.fromisoformat(day).replace(tzinfo=ZoneInfo(BERLIN[1])).astimezone(UTC)
    expect(read(csv("Date;Hour;MW", days, hours + usual, values), *BERLIN), values, start=start)


def test_a_flag_of_the_repeated_hour_asks_for_the_zone(read, refusal):
    start = datetime(2024, 10, 26, 22, tzinfo=UTC)
    local = times(25, start=start, zone=ZoneInfo(BERLIN[1]))
    text = csv("time;MW;DSTFlag", local, wave(25), ["NY"[time.fold] for time in local])
    assert "Set timezone" in refusal(text)
    expect(read(text, *BERLIN), wave(25), start=start)

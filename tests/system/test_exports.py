"""Files as markets publish them. Needs ../shared, and is skipped without it."""

import csv

import pytest

ELIA = {
    "ONLY": ["--where", "Offshore/onshore=Offshore"],
    "SUM": ["--combine", "sum"],
}


def mismatches(derfolio, folder, row, give_zone):
    arguments = ["inspect", folder / row["file"], "--column", row["column"]]
    arguments += ELIA.get(row["note"].split()[0], [])
    if give_zone and row["timezone"] != "offset in stamp":
        arguments += ["--timezone", row["timezone"]]
    if "refusing the file is also right" in row["note"]:
        assert f"{row['file']}:" in derfolio.refusal(*arguments)
        return {}
    found = derfolio.json(*arguments)
    found |= found["columns"][0]
    expected = {key: int(row[key]) for key in ("step_minutes", "rows", "missing")}
    expected |= {key: row[key] for key in ("first_utc", "last_utc")}
    expected["unit"] = None if row["unit"] == "not stated" else row["unit"]
    expected["mean"] = None if row["mean"] == "NA" else pytest.approx(float(row["mean"]), abs=1e-6)
    return {key: (found[key], value) for key, value in expected.items() if found[key] != value}


@pytest.mark.parametrize("give_zone", [True, False])
def test_every_export_reads_as_expected(derfolio, shared, give_zone):
    with open(shared / "exports/expected.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    # Nothing in this one file hints at its zone.
    rows = [row for row in rows if give_zone or "berlin_slp" not in row["file"]]
    assert len(rows) > 40
    wrong = {
        (row["file"], row["column"]): difference
        for row in rows
        if (difference := mismatches(derfolio, shared / "exports", row, give_zone))
    }
    assert wrong == {}

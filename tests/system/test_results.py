"""`export`, and result files that are not as they should be."""

import csv
import shutil

import h5py
import numpy as np
import pytest


@pytest.fixture
def stored(derfolio, root):
    """A result that the first release wrote."""
    return shutil.copy(root / "tests/results/format_1.h5", derfolio.folder / "r.h5")


def read(file, european):
    with open(file, encoding="utf-8-sig", newline="") as text:
        rows = list(csv.DictReader(text, delimiter=";" if european else ","))
    return {key: [row[key].replace(",", ".") for row in rows] for key in rows[0]}


@pytest.mark.parametrize("style", ["plain", "european"])
def test_the_tables_hold_what_the_file_holds(derfolio, stored, style):
    derfolio("export", stored, "--style", style, "-o", "out")

    def column(name, key):
        return np.array(read(derfolio.folder / "out" / name, style == "european")[key], dtype=float)

    with h5py.File(stored) as result:
        assert list(column("evaluations.csv", "fitness")) == list(result["evaluations/fitness"])
        assert list(column("front.csv", "row")) == list(result["front"])
        flows = column("cash_flows.csv", "cash_flow_eur")[:21]
        npv = sum(flow / 1.05**year for year, flow in enumerate(flows))
        assert npv == pytest.approx(result["finance/portfolio/npv_eur"][()])
        surplus = result["best/dispatch/surplus_mw"][:].T.ravel()
        np.testing.assert_allclose(column("schedules.csv", "surplus_mw"), surplus, atol=1e-9)
        bids = derfolio.json("inspect", "out/bids.csv")["columns"][0]
        assert bids["mean"] == pytest.approx(result["best/bid_mw"][:].mean())
    assert "--force" in derfolio.refusal("export", stored, "-o", "out")


def test_a_report_replaces_only_a_report(derfolio, stored):
    derfolio("report", stored)
    derfolio("report", stored)
    (derfolio.folder / "r.html").write_text("mine")
    assert "--force" in derfolio.refusal("report", stored)
    assert (derfolio.folder / "r.html").read_text() == "mine"


@pytest.mark.parametrize("command", ["report", "export"])
def test_unusable_files_get_a_clear_message(derfolio, stored, command):
    def refusal():
        message = derfolio.refusal(command, stored)
        assert message.startswith(f"derfolio: {stored}: ") and message.count("\n") == 1
        return message

    with h5py.File(stored, "r+") as result:
        result["front"][0] = 10_000
    assert "damaged: /front" in refusal()
    with h5py.File(stored, "r+") as result:
        del result["evaluations/roi_cvar"]
    assert "/evaluations/roi_cvar is missing" in refusal()
    with h5py.File(stored, "r+") as result:
        result.attrs["format_version"] = 99
    assert "version 99, which is newer" in refusal()
    stored.write_bytes(stored.read_bytes()[:5000])
    assert "cut short" in refusal()
    with h5py.File(stored, "w") as other:
        other["x"] = [1, 2]
    assert "no derfolio result" in refusal()
    stored.write_text("time,price")
    assert "no HDF5 file" in refusal()
    stored.unlink()
    assert "no such file" in refusal()
    assert list(derfolio.folder.iterdir()) == []

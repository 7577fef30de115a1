import csv
import hashlib
import io
import os
import pty

import h5py
import highspy
import numpy as np
import pytest

FULL = ["--set", "battery=2", "--set", "chp=1", "--set", "cars=100", "--set", "heaters=100"]


def test_init_writes_the_bundled_year_and_a_study_that_checks(derfolio, root):
    derfolio("init", "new")
    assert "synthetic" in derfolio("check", "new/study.toml").stdout.lower()
    made, bundled = (
        np.loadtxt(folder / "synthetic_year.csv", delimiter=",", skiprows=1, usecols=range(1, 7))
        for folder in (derfolio.folder / "new", root / "scenarios")
    )
    np.testing.assert_allclose(made, bundled, atol=0.011)  # One last digit, across maths libraries.
    assert "--force" in derfolio.refusal("init", "new")


def test_bad_usage_exits_with_2_and_leaves_no_file(derfolio, demo):
    assert "optimize" in derfolio.refusal("optimise", *demo)
    assert "STUDY" in derfolio.refusal("evaluate")
    assert "none.toml" in derfolio.refusal("evaluate", "none.toml")
    assert "--threads" in derfolio.refusal("evaluate", *demo, "--threads", "0")
    assert "risk.beta" in derfolio.refusal("optimize", *demo, "--with", "risk.beta=2", "-o", "r.h5")
    assert "2025-05-08" in derfolio.refusal("schedule", *demo, "--day", "2025-06-01")
    assert "risk.beta = 1.5" in derfolio.refusal("sweep", *demo, "--vary", "risk.beta=0:2:0.5")
    assert "--set" in derfolio.refusal("sweep", *demo, "--vary=battery", "--set=battery=1")
    assert "assets.battery.hours" in derfolio.refusal("sweep", *demo, "--vary=battery.hours=1:2:1")
    assert "budget_eur" in derfolio.refusal("check", *demo, "--with=search.budget_eur=5")
    assert list(derfolio.folder.iterdir()) == []


def test_a_result_is_only_overwritten_by_force(derfolio, demo):
    result = derfolio.folder / "r.h5"
    result.write_text("precious")
    assert "--force" in derfolio.refusal("evaluate", *demo, "-o", result)
    assert result.read_text() == "precious"
    derfolio("evaluate", *demo, "-o", result, "--force")
    assert h5py.is_hdf5(result)


@pytest.mark.parametrize(
    "command", ["evaluate", "optimize", "sweep --vary=battery", "schedule --day=2025-01-01"]
)
def test_not_even_force_overwrites_a_series_of_the_study(derfolio, command):
    derfolio("init", "mine")
    series = derfolio.folder / "mine/synthetic_year.csv"
    before = series.read_bytes()
    words = [*command.split(), "mine/study.toml", "--with=study.days=1", "-o", series, "--force"]
    assert "the study reads this file" in derfolio.refusal(*words)
    assert series.read_bytes() == before


def test_any_number_of_threads_gives_the_same_bytes(derfolio, demo):
    runs = [
        derfolio("optimize", *demo, "--json", "--threads", n, "-o", f"{n}.h5") for n in (1, 2, 7)
    ]
    assert len({run.stdout for run in runs}) == 1
    assert len({(derfolio.folder / f"{n}.h5").read_bytes() for n in (1, 2, 7)}) == 1
    assert derfolio("optimize", *demo, "--json", "--seed", 2).stdout != runs[0].stdout


def test_the_result_file_holds_the_search(derfolio, demo, root):
    printed = derfolio.json("optimize", *demo, "-o", "r.h5")
    with h5py.File(derfolio.folder / "r.h5") as result:
        assert result.attrs["format_version"] == 1
        genes = list(result["genes"].asstr())
        assert genes == ["battery", "chp", "cars", "heaters"]
        sizes, fitness = result["evaluations/sizes"][:], result["evaluations/fitness"][:]
        assert len(np.unique(sizes, axis=0)) == len(sizes) == printed["evaluations"]
        assert fitness.max() == printed["best"]["fitness"] == result["best/fitness"][()]
        assert list(sizes[fitness.argmax()]) == [printed["best"]["portfolio"][g] for g in genes]
        assert result["populations"].shape == (printed["generations"], 16)

        roi = result["evaluations/roi_expected"][:]
        risk = roi - result["evaluations/roi_cvar"][:]
        front = [i for i in range(len(roi)) if not ((roi > roi[i]) & (risk < risk[i])).any()]
        assert sorted(result["front"]) == front

        series = (root / "scenarios/synthetic_year.csv").read_bytes()
        assert list(result["inputs/sha256"].asstr()) == [hashlib.sha256(series).hexdigest()]
        assert "study.days = 4" in result["study/settings"].asstr()
        assert result["best/bid_mw"].shape == (96,)
        assert result["best/dispatch/surplus_mw"].shape == (96, 8)
        names = []
        result.visit(names.append)
        assert all("unit" in result[n].attrs for n in names if isinstance(result[n], h5py.Dataset))


def test_a_sweep_point_equals_its_evaluation(derfolio, demo):
    vary = ["--vary", "battery=0:4:2", "--vary", "risk.beta=0:1:0.25"]
    points = derfolio.json("sweep", *demo, *vary, "--set", "cars=20")["points"]
    assert len(points) == 15
    assert points[6].pop("varied") == {"battery": 2, "risk.beta": 0.25}
    sizes = ["--set", "battery=2", "--set", "cars=20"]
    alone = derfolio.json("evaluate", *demo, *sizes, "--with", "risk.beta=0.25")
    assert points[6] == {key: alone[key] for key in points[6]}


def test_the_schedule_closes_its_energy_balance(derfolio, demo):
    text = derfolio("schedule", *demo, *FULL, "--day", "2025-05-06").stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert len(rows) == 24 * 8
    assert len({(row["time"], row["bid_mw"]) for row in rows}) == 24
    sources = ("output_mw", "shortfall_mw", ".power_mw", ".discharge_mw")
    sinks = ("bid_mw", "surplus_mw", "curtailed_mw", ".charge_mw")
    for row in rows:
        supply, use = (
            sum(float(row[key]) for key in row if key.endswith(side)) for side in (sources, sinks)
        )
        assert supply == pytest.approx(use, abs=1e-7)


@pytest.mark.parametrize("effort", ["relaxed", "exact"])
def test_highs_finds_the_same_optimum_in_the_mps_file(derfolio, root, effort):
    study = [root / "tests/cases/all_assets/study.toml", "--effort", effort]
    derfolio("schedule", *study, "--day", "2024-05-06", "--write-mps", "day.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    highs.readModel(str(derfolio.folder / "day.mps"))
    highs.run()
    opex = 7.06 * 30_000 + 2.08 * 40_000 + (120 + 52) * 30
    ours = derfolio.json("evaluate", *study, "--with", "solver.gap=1e-7")["operating_result_eur"]
    assert -366 * highs.getObjectiveValue() - opex == pytest.approx(ours, rel=1e-6)


def test_written_scenarios_read_back_exactly(derfolio, demo):
    derfolio("scenarios", *demo, "--out", "drawn")
    keys = {"price": "market.day_ahead", "wind": "assets.wind", "solar": "assets.solar"}
    listed = [
        f"--with={key}.scenarios.file='{derfolio.folder}/drawn/{name}.csv'"
        for name, key in keys.items()
    ]
    drawn = derfolio.json("evaluate", *demo, *FULL)
    read = derfolio.json("evaluate", *demo, *FULL, *listed, "--seed", 9)
    assert read | {"warnings": []} == drawn | {"warnings": []}


def test_progress_is_lines_in_a_log_and_a_bar_on_a_terminal(derfolio, demo, root):
    log = derfolio("optimize", *demo, "--with", "search.generations=2").stderr
    assert "Generation 2" in log and "\r" not in log
    assert "Generation" not in derfolio("optimize", *demo, "--quiet").stderr

    screen, terminal = pty.openpty()
    year = [root / "config/demo.toml", "--vary", "battery", "--threads", 1]
    process = derfolio.start("sweep", *year, preexec_fn=lambda: os.dup2(terminal, 2))
    os.close(terminal)
    shown = b""
    while b"left" not in shown:
        shown += os.read(screen, 1000)
    process.kill()
    process.communicate()
    os.close(screen)
    assert b"\r" in shown and b"[" in shown


def test_the_validated_fitness_stands_beside_that_without_flexibility(derfolio, demo):
    command = ["evaluate", *demo, "--set=battery=2", "--validate=8"]
    alone = derfolio.json(*command)["baseline"]["validation"]["fitness"]["value"]
    (line,) = (line for line in derfolio(*command).stdout.splitlines() if "  without flex" in line)
    assert line.split()[4] == f"{100 * alone:.2f}"

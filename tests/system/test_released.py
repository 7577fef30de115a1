"""What users have stored, and what their programs rely on, goes on working.

released.toml only ever grows: add what is new to it, and take nothing out.
"""

import hashlib
import re
import shutil
import tomllib
from collections import defaultdict

import h5py
import pytest
from conftest import ROOT
from test_key_reference import REFERENCE

RELEASED = tomllib.loads((ROOT / "tests/system/released.toml").read_text())
STORED = sorted((ROOT / "tests/results").glob("format_*.h5"))

DEMO = "demo.toml --with=study.days=2 --with=scenarios.count=4"
FITTED = "{forecast='fitted',actual={file='../scenarios/synthetic_year.csv',column='price'}}"
RUNS = {
    "check": f"check {DEMO}",
    "inspect": "inspect ../scenarios/reserve_signal.csv",
    "scenarios": f"scenarios {DEMO} --out=drawn",
    "evaluate": f"evaluate {DEMO} --set=battery=1 --set=cars=20 --set=heaters=20 --validate=4",
    "sweep": f"sweep {DEMO} --vary=battery=0:1:1",
    "optimize": f"optimize {DEMO} --with=assets.wind.size_mw={{min=8,max=16,step=8}}",
    "fitted": f"scenarios {DEMO} --out=fitted --with=market.day_ahead={FITTED}"
    " --with=study.start=2025-03-01",
    "fleets": "evaluate reserve.toml --with=study.days=3 --set=battery=1 --fleets --backtest",
    "households": "evaluate households.toml --with=study.days=3 --set=homes=600",
    "intraday": "evaluate twelve_bus.toml --effort=rounded --with=assets.solar.size_mw=0",
    "lifetime": f"sensitivity {DEMO} --with=study={{start=2025-01-01,days=730}}"
    " --with=scenarios.count=1"
    f" --with=market.day_ahead={{forecast=[{'20,' * 12}{'120,' * 12}]}}"
    " --with=assets={b={type='battery',size_mw={min=0,max=1,step=1},hours=1,capex_eur_per_mw=1e5}}"
    " --with=search={objective='npv',validate=0} --with=market.imbalance.spread_eur_per_mwh=30"
    " --with=finance={years=2,debt_share=0.5,trends={daily_spread=-0.1}}",
}
TABLES = {"households", "months", "auctions", "profiles", "lines", "later_years", "sensitivity"}
TABLES |= {f"backtest_{name}" for name in ("months", "markets", "assets", "days")}
NAMED_BY_USERS = TABLES | {
    "portfolio",
    "finance.life_years",
    "finance.backtest.life_years",
    "varied",
    "lcos_eur_per_mwh",
    "defaults",
    "without_risk_aversion",
}
OF_ONE_FORM = TABLES | {"operation", "validation"}


@pytest.fixture
def bundled(derfolio):
    """The program, in a copy of the bundled studies' folder."""
    for folder in ("config", "scenarios"):
        shutil.copytree(ROOT / folder, derfolio.folder / folder)
    derfolio.folder /= "config"
    return derfolio


def pinned(table):
    return {name: set(words.split()) for name, words in RELEASED[table].items()}


def note_fields(fields, name, value):
    """By the name under which an object stands. `NAME.*` stands for any of its members."""
    if isinstance(value, list):
        for item in value:
            note_fields(fields, name, item)
    elif isinstance(value, dict):
        for key, member in value.items():
            if name not in NAMED_BY_USERS:
                fields[name].add(key.replace(" ", "_"))
            inner = f"{name}.{key}" if name in ("finance", "finance.backtest") else key
            note_fields(fields, f"{name}.*" if name in OF_ONE_FORM else inner, member)


def flags_of(derfolio):
    commands = re.findall(r"^  ([a-z]+) ", derfolio("--help").stdout, re.MULTILINE)
    flags = {}
    for command in ["derfolio", *commands]:
        text = derfolio(*{command} - {"derfolio"}, "--help").stdout
        flags[command] = set(",".join(re.findall(r"^  (-\S+)", text, re.MULTILINE)).split(","))
    return flags


def test_the_commands_and_their_flags(derfolio):
    assert flags_of(derfolio) == pinned("flags")


def test_the_study_keys():
    assert {section: set(keys) for section, keys in REFERENCE.items()} == pinned("keys")


def test_the_json_fields(bundled):
    fields = defaultdict(set)
    for run in RUNS.values():
        note_fields(fields, f"derfolio {run.split()[0]}", bundled.json(*run.split()))
    assert fields == pinned("json")


def test_every_format_version_has_its_fixtures(bundled):
    bundled(*RUNS["evaluate"].split(), "-o", "new.h5")
    with h5py.File(bundled.folder / "new.h5") as new:
        versions = range(1, new.attrs["format_version"] + 1)
    assert {file.stem for file in STORED} == {f"format_{version}" for version in versions}


@pytest.mark.parametrize("result", STORED, ids=lambda file: file.stem)
def test_a_stored_study_still_means_what_its_result_says(bundled, result):
    study = shutil.copy(result.with_suffix(".toml"), bundled.folder)
    bundled("report", result, "-o", "old.html")
    bundled("export", result, "-o", "old")
    with h5py.File(result) as old:
        assert old["study/text"].asstr()[()] == result.with_suffix(".toml").read_text()
        for name, digest in zip(
            *(old["inputs"][k].asstr() for k in ("name", "sha256")), strict=True
        ):
            assert hashlib.sha256((bundled.folder / name).read_bytes()).hexdigest() == digest
        extent = [f"--with=study.days={old['study/days'][()]}"]
        extent += [f"--with=scenarios.count={old['study/scenarios'][()]}"]
        scored = old["checkpoint"]  # Unpolished, so that its bounds are the relaxations.
        for row, sizes in enumerate(scored["sizes"]):
            chosen = [f"--set={g}={s}" for g, s in zip(old["genes"].asstr(), sizes, strict=True)]
            today = bundled.json("evaluate", study, *extent, *chosen, "--effort=relaxed")
            for figure in ("operating_result_bound_eur", "capex_annual_eur"):
                assert today[figure] == pytest.approx(scored[figure][row], rel=1e-6)

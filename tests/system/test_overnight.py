"""Real signals, kills and full disks."""

import json
import random
import resource
import shutil
import signal
import time

import h5py
import pytest


@pytest.fixture
def search(demo):
    """A plain search, long enough to be caught in the middle."""
    keys = ["search.bounds=false", "search.generations=25", "search.patience=25"]
    return ["optimize", *demo, *(f"--with={key}" for key in keys), "--json"]


def wait_for_generation(process, number):
    assert any(line.startswith(f"Generation {number}:") for line in process.stderr)


def test_resuming_after_kills_ends_with_the_same_file(derfolio, search):
    began = time.monotonic()
    unbroken = derfolio(*search, "-o", "unbroken.h5")
    length = time.monotonic() - began

    moments = random.Random(1)
    result = derfolio.folder / "broken.h5"
    generations = []
    for _ in range(10):
        process = derfolio.start(*search, "-o", result, "--resume")
        time.sleep(moments.uniform(0.05, 0.4) * length)
        process.kill()
        process.communicate()
        if result.exists():
            with h5py.File(result) as file:
                generations.append(len(file["populations"]))
    assert generations == sorted(generations)

    assert derfolio(*search, "-o", result, "--resume").stdout == unbroken.stdout
    assert result.read_bytes() == (derfolio.folder / "unbroken.h5").read_bytes()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_result_so_far(derfolio, search, how):
    process = derfolio.start(*search, "-o", "r.h5")
    wait_for_generation(process, 2)
    process.send_signal(how)
    so_far = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert so_far["stop_reason"] == "interrupted"
    with h5py.File(derfolio.folder / "r.h5") as file:
        assert file["best/fitness"][()] == so_far["best"]["fitness"]
    assert derfolio(*search, "-o", "r.h5", "--resume").stdout == derfolio(*search).stdout


def test_the_time_limit_ends_a_search_that_would_go_on(derfolio, demo):
    endless = [
        *("--with=search.bounds=false", "--with=assets.battery.size_mw.step=0.001"),
        *("--with=search.generations=1000000", "--with=search.patience=1000000"),
    ]
    result = derfolio.json("optimize", *demo, *endless, "--time-limit", "2s")
    assert result["stop_reason"] == "time_limit"
    assert "8h" in derfolio.refusal("optimize", *demo, "--time-limit", "soon")


def test_more_generations_carry_on_as_one_run(derfolio, search):
    derfolio(*search, "--with=search.generations=3", "-o", "r.h5")
    resumed = derfolio(*search, "-o", "r.h5", "--resume")
    assert "Generation 3:" not in resumed.stderr
    assert resumed.stdout == derfolio(*search).stdout


def test_changed_inputs_are_named_and_refused(derfolio, root):
    shutil.copytree(root / "tests/cases/battery", derfolio.folder, dirs_exist_ok=True)
    ranged = "--with=assets.battery.size_mw={min=0, max=4, step=1}"
    run = ["optimize", "study.toml", ranged, "-o", "r.h5"]
    derfolio(*run)
    before = (derfolio.folder / "r.h5").read_bytes()
    assert "risk.beta was 0.5 and is 1" in derfolio.refusal(*run, "--resume", "--with=risk.beta=1")
    with open(derfolio.folder / "series.csv", "a") as series:
        series.write("\n")
    assert "series.csv has changed" in derfolio.refusal(*run, "--resume")
    assert "-o" in derfolio.refusal(*run[:3], "--resume")
    assert (derfolio.folder / "r.h5").read_bytes() == before


def test_a_full_disk_keeps_the_last_good_file(derfolio, search):
    unbroken = derfolio(*search, "-o", "whole.h5")
    room = (derfolio.folder / "whole.h5").stat().st_size // 2

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    failed = derfolio(*search, "-o", "r.h5", status=1, preexec_fn=fill_the_disk)
    assert "r.h5: cannot write" in failed.stderr
    assert [path.name for path in derfolio.folder.glob("r.*")] == ["r.h5"]
    assert derfolio(*search, "-o", "r.h5", "--resume").stdout == unbroken.stdout

"""Real signals, kills and full disks."""

import json
import os
import random
import resource
import shutil
import signal
import subprocess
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


@pytest.fixture
def sweep(demo):
    return ["sweep", *demo, "--vary=battery=0:4:1", "--vary=risk.beta=0:1:0.1", "--json"]


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_sweep_resumes_to_the_same_file(derfolio, sweep, stop):
    unbroken = derfolio(*sweep, "-o", "unbroken.h5")
    process = derfolio.start(*sweep, "-o", "broken.h5")
    assert any(line.startswith("Scored 10 of") for line in process.stderr)
    process.send_signal(stop)
    process.communicate()
    resumed = derfolio(*sweep, "-o", "broken.h5", "--resume")
    assert "Resuming with" in resumed.stderr
    assert resumed.stdout == unbroken.stdout
    files = [(derfolio.folder / name).read_bytes() for name in ("broken.h5", "unbroken.h5")]
    assert files[0] == files[1]


def test_a_sweep_may_be_widened_but_not_changed(derfolio, demo):
    sweep = ["sweep", *demo, "-o", "r.h5", "--resume"]
    derfolio(*sweep, "--vary=battery=1:2:1")
    assert "Resuming with 2 of 4" in derfolio(*sweep, "--vary=battery=0:3:1").stderr
    for change in (["--vary=battery=0:2:1"], ["--vary=chp=0:1:1"]):
        assert "cannot resume" in derfolio.refusal(*sweep, *change)
    for change in ("--set=chp=1", "--seed=9"):
        assert "cannot resume" in derfolio.refusal(*sweep, "--vary=battery=0:3:1", change)


def test_a_closed_log_does_not_end_the_search(derfolio, demo):
    process = derfolio.start("optimize", *demo, "-o", "r.h5")
    process.stdout.close()
    process.stderr.close()
    assert process.wait() == 0
    assert (derfolio.folder / "r.html").exists()


def test_a_result_is_read_where_there_are_no_locks(derfolio, demo):
    source = "#include <errno.h>\nint flock(int f, int o) { errno = ENOLCK; return -1; }"
    library = derfolio.folder / "nolock.so"
    subprocess.run(
        ["gcc", "-shared", "-fPIC", "-xc", "-", "-o", library], input=source.encode(), check=True
    )
    derfolio("evaluate", *demo, "-o", "r.h5", env=os.environ | {"LD_PRELOAD": str(library)})
    assert (derfolio.folder / "r.html").exists()


def test_a_link_to_nowhere_writable_is_refused_before_the_work(derfolio, demo):
    (derfolio.folder / "plain").write_text("")
    (derfolio.folder / "r.h5").symlink_to("plain/r.h5")
    assert "no folder that can be written to" in derfolio.refusal("optimize", *demo, "-o", "r.h5")


def test_tasks_that_are_not_joined_are_refused(derfolio, demo):
    run = derfolio("optimize", *demo, status=2, env=os.environ | {"SLURM_STEP_NUM_TASKS": "2"})
    assert "MPI has not joined" in run.stderr


def test_missing_zone_data_is_named(derfolio, demo):
    for command in (["init", "new"], ["check", *demo]):
        run = derfolio(*command, status=2, env=os.environ | {"TZDIR": str(derfolio.folder)})
        assert "tzdata" in run.stderr


def test_a_long_study_text_has_a_checksum_and_additions_are_passed_over(derfolio):
    derfolio("init", ".")
    study = derfolio.folder / "study.toml"
    study.write_text(study.read_text() + "# padding\n" * 3000)
    derfolio("evaluate", study, "--with=study.days=2", "-o", "r.h5")
    result = derfolio.folder / "r.h5"
    with h5py.File(result, "a") as file:
        file.create_dataset("mine", data=[1.0] * 1000, compression="lzf")
    derfolio("report", result)
    result.write_bytes(result.read_bytes().replace(b"# padding", b"# pudding", 1))
    assert "damaged" in derfolio.refusal("report", result)

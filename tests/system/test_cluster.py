"""Three ranks on this machine."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import pytest
from conftest import PROGRAM

MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_btl": "self,vader",  # Shared memory, and no network.
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


def launch(folder, *words):
    return subprocess.Popen(
        ["mpirun", "--bind-to", "none", *map(str, words)],
        cwd=folder,
        env=os.environ | MPI,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process, status=0):
    out, err = process.communicate(timeout=600)
    assert process.returncode == status, err
    return out if status == 0 else err


def on_ranks(folder, ranks, *arguments, status=0):
    return finish(launch(folder, "-n", ranks, PROGRAM, *arguments), status)


@pytest.fixture
def long_search(demo):
    keys = ["search.bounds=false", "search.generations=25", "search.patience=25"]
    return ["optimize", *demo, *(f"--with={key}" for key in keys), "--json"]


def test_a_search_gives_the_bytes_of_one_process(derfolio, demo):
    sites = "--with=assets.wind.size_mw={min=10,max=20,step=1}"
    search = [
        "optimize",
        *demo,
        sites,
        "--with=market.grid_limit_mw=15",
        "--with=search.joint=false",
        "--json",
    ]
    assert (
        on_ranks(derfolio.folder, 3, *search, "-o", "three.h5")
        == derfolio(*search, "-o", "one.h5").stdout
    )
    assert (derfolio.folder / "three.h5").read_bytes() == (derfolio.folder / "one.h5").read_bytes()


def test_validation_on_ranks_keeps_the_offers_of_capacity(derfolio, demo):
    market = '--with=market.capacity.fcr={direction="both", forecast=15}'
    search = ["optimize", *demo, market, "--with=search.validate=50", "--json"]
    alone = derfolio(*search).stdout
    assert on_ranks(derfolio.folder, 3, *search) == alone
    assert json.loads(alone)["best"]["validation"]["scenarios"] == 50


@pytest.mark.parametrize(
    ("study", "axes"),
    [
        ("demo", ["battery=0:4:2", "risk.beta=0:1:0.5"]),
        ("households", ["homes=100:500:100"]),
        ("reserve", ["battery=0:2:0.5"]),
    ],
)
def test_a_sweep_equals_that_of_one_process(derfolio, root, study, axes):
    sweep = ["sweep", root / f"config/{study}.toml", "--with=study.days=5", "--json"]
    sweep += [f"--vary={axis}" for axis in axes]
    assert on_ranks(derfolio.folder, 3, *sweep, "--threads=2") == derfolio(*sweep).stdout


def test_a_search_resumes_on_other_ranks_after_one_is_killed(derfolio, long_search):
    unbroken = derfolio(*long_search, "-o", "unbroken.h5").stdout
    process = launch(derfolio.folder, "-n", 3, PROGRAM, *long_search, "-o", "broken.h5")
    assert any(line.startswith("Generation 2:") for line in process.stderr)
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    ranks = [int(pid) for task in tasks for pid in (task / "children").read_text().split()]
    assert len(ranks) == 3
    os.kill(max(ranks), signal.SIGKILL)
    process.communicate(timeout=120)
    assert process.returncode != 0
    with h5py.File(derfolio.folder / "broken.h5") as file:
        assert file["search/stop_reason"].asstr()[()] in ("running", "interrupted")

    assert on_ranks(derfolio.folder, 2, *long_search, "-o", "broken.h5", "--resume") == unbroken
    assert (derfolio.folder / "broken.h5").read_bytes() == (
        derfolio.folder / "unbroken.h5"
    ).read_bytes()


def test_a_signal_to_mpirun_keeps_what_was_scored(derfolio, root):
    """A whole year, whose winner's schedules take longer than mpirun waits."""
    search = [
        "optimize",
        root / "config/demo.toml",
        "--with=search.population=4",
        "--with=search.bounds=false",
        "-o",
        "r.h5",
    ]
    process = launch(derfolio.folder, "-n", 2, PROGRAM, *search)
    assert any(line.startswith("Generation 1: 4 scored") for line in process.stderr)
    process.terminate()
    process.communicate(timeout=120)
    with h5py.File(derfolio.folder / "r.h5") as file:
        assert file["search/stop_reason"].asstr()[()] == "interrupted"


def test_inputs_that_differ_are_named(derfolio):
    derfolio("init", "here")
    shutil.copytree(derfolio.folder / "here", derfolio.folder / "there")
    with open(derfolio.folder / "there/synthetic_year.csv", "a") as series:
        series.write("\n")

    def refusal(*other):
        search = [PROGRAM, "optimize", "--with=study.days=2", "-o", "r.h5"]
        both = ["-n", 2, *search, "here/study.toml", ":", "-n", 1, *search, *other]
        return finish(launch(derfolio.folder, *both), status=2)

    assert "where rank 2 has the file synthetic_year.csv" in refusal("there/study.toml")
    assert "study.seed = 1, where rank 2 has study.seed = 7" in refusal(
        "here/study.toml", "--seed=7"
    )
    assert "on rank 2: lost.toml: cannot read" in refusal("lost.toml")
    assert not (derfolio.folder / "r.h5").exists()


def test_a_failure_in_the_work_ends_all_ranks_with_one_message(derfolio, demo):
    starved = ["--with=market.grid_limit_mw=0", "--set=heaters=100", "--vary=battery=0:0:1"]
    message = on_ranks(
        derfolio.folder,
        3,
        "sweep",
        *demo,
        *starved,
        "--with=assets.wind.size_mw=0",
        "--with=assets.solar.size_mw=0",
        status=2,
    )
    assert message.count('the demand of "heaters" cannot be met') == 1


def test_the_slurm_script_saves_in_time_and_queues_itself_again(derfolio, root, demo):
    """Against stand-ins for squeue and scontrol."""
    tools = derfolio.folder / "bin"
    tools.mkdir()
    (tools / "derfolio").symlink_to(PROGRAM)
    for name, body in {
        "squeue": 'date --date "+$LEFT seconds" +%FT%T',
        "scontrol": 'echo "$@" >>asked',
    }.items():
        (tools / name).write_text(f"#!/bin/sh\n{body}\n")
        (tools / name).chmod(0o755)
    study, *options = demo
    options += [
        f"--with=search.{key}" for key in ("bounds=false", "population=200", "patience=999")
    ]

    def job(seconds_left):
        slurm = {
            "SLURM_JOB_ID": "42",
            "LEFT": str(seconds_left),
            "PATH": f"{tools}:{os.environ['PATH']}",
        }
        script = ["bash", root / "examples/slurm/optimize.sbatch", study, "r.h5", *options]
        subprocess.run(
            script,
            cwd=derfolio.folder,
            env=os.environ | MPI | slurm,
            check=True,
            capture_output=True,
        )
        return json.loads((derfolio.folder / "r.json").read_text())["stop_reason"]

    assert job(303) == "time_limit"
    assert (derfolio.folder / "asked").read_text() == "requeue 42\n"
    with h5py.File(derfolio.folder / "r.h5") as file:
        options += [f"--with=search.generations={len(file['populations']) + 1}"]
    assert job(9000) == "generation_limit"
    assert (derfolio.folder / "asked").read_text() == "requeue 42\n"

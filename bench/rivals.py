"""Other solvers, on one core, timed from the moment that they have read an MPS file."""

import re
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import highspy
from probe import Probe, Solved

Rival = Callable[[Path, Path], Solved]  # A file, and that of a neighbouring portfolio.
CBC_SOLUTION = re.compile(r"(?:[Ss]olution (?:found )?of|gives|improved .* to) (-?\d[\d.e+]*)")


def highs_with(**options: object) -> Any:
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"HiGHS refuses the option {name} = {value}")
    return solver


def read(file: Path, **options: object) -> Any:
    solver = highs_with(**options)
    solver.readModel(str(file))
    return solver


def timed(solver: Any) -> Solved:
    start = time.perf_counter()
    solver.run()
    return Solved(time.perf_counter() - start, -solver.getObjectiveValue())


def highs(file: Path, _neighbour: Path, **options: object) -> Solved:
    return timed(read(file, **options))


def warm_highs(file: Path, neighbour: Path) -> Solved:
    earlier, solver = read(neighbour), read(file, solver="simplex")
    earlier.run()
    if solver.setBasis(earlier.getBasis()) != highspy.HighsStatus.kOk:
        raise SystemExit(f"HiGHS refuses the basis of {neighbour}")
    return timed(solver)


def clp(probe: Probe, file: Path, _neighbour: Path, method: str, presolve: bool) -> Solved:
    return Solved(**probe.ask("clp", file=file, method=method, presolve=presolve, basis_of=None))


def warm_clp(probe: Probe, file: Path, neighbour: Path) -> Solved:
    return Solved(**probe.ask("clp", file=file, method="dual", presolve=False, basis_of=neighbour))


def cold_rivals(probe: Probe) -> dict[str, Rival]:
    """Clp's barrier is left out, since it aborts on some days."""
    interior = partial(highs, run_crossover="off")
    return {
        "Clp, dual simplex": partial(clp, probe, method="dual", presolve=True),
        "Clp, dual simplex, no presolve": partial(clp, probe, method="dual", presolve=False),
        "Clp, primal simplex": partial(clp, probe, method="primal", presolve=True),
        "HiGHS, dual simplex": partial(highs, solver="simplex"),
        "HiGHS, dual simplex, no presolve": partial(highs, solver="simplex", presolve="off"),
        "HiGHS, primal simplex": partial(highs, solver="simplex", simplex_strategy=4),
        "HiGHS, interior point IPX": partial(interior, solver="ipx"),
        "HiGHS, interior point HiPO": partial(interior, solver="hipo"),
    }


def warm_rivals(probe: Probe) -> dict[str, Rival]:
    return {"Clp, warm": partial(warm_clp, probe), "HiGHS, warm": warm_highs}


def highs_until(file: Path, goal: float, limit: float) -> Solved:
    """Branch and cut, until a schedule reaches the goal or the time is up."""
    return timed(read(file, objective_target=-goal, time_limit=limit, mip_rel_gap=0.0))


def cbc_until(file: Path, goal: float, limit: float) -> Solved:
    """The same with the cbc program, which has more heuristics than its library."""
    command = ["timeout", str(limit + 0.5), "stdbuf", "-oL", "cbc", str(file), "solve"]
    best, start = -float("inf"), time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        for line in process.stdout:
            if "read with 0 errors" in line:
                start = time.perf_counter()
            if found := CBC_SOLUTION.search(line):
                # It prints six digits, so it gets the benefit of the last.
                best = max(best, -float(found[1]) + 5e-6 * abs(float(found[1])))
            if best >= goal:
                break
        seconds = time.perf_counter() - start
        process.terminate()
    return Solved(seconds, best)

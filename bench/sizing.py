"""Sizing for profit, beside the same problem as one linear program for HiGHS: sizing

The German study runs on more and more days, until twice as many would take HiGHS over ten minutes.
Both solve the relaxation on one core: derfolio on a fine grid of sizes, and HiGHS on a continuum.
"""

import subprocess
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pypsa_sizing
import rivals
from german import STUDY
from kernel import write_mps
from numpy.typing import NDArray
from probe import Probe, Solved
from program import PROGRAM, keys, print_table, run, sizes
from scipy import sparse

HIGHEST = {"battery": 10, "chp": 10, "cars": 100, "heaters": 100}
FINE_GRID = [
    *(f"assets.{name}.size_mw.step=0.01" for name in ("battery", "chp")),
    *(f"assets.{name}.units.step=1" for name in ("cars", "heaters")),
]
SEARCH = ["search.objective=profit", "solver.effort=relaxed", "search.finalists=1"]
SEARCH += ["search.validate=0", "search.backtest=false", *FINE_GRID]
METHODS = {
    "dual simplex": {"solver": "simplex"},
    "IPX": {"solver": "ipx", "run_crossover": "off"},
    "HiPO": {"solver": "hipo", "run_crossover": "off"},
}
TEN_MINUTES = 600.0
Numbers = NDArray[np.float64]


@dataclass
class Program:
    """It minimises."""

    matrix: Any
    cost: Numbers
    low: Numbers
    high: Numbers
    row_low: Numbers
    row_high: Numbers
    names: list[str]


def day_at(day: str, portfolio: dict[str, int], days: int, folder: Path) -> Program:
    words = [f"{name}={size}" for name, size in portfolio.items()]
    lp = rivals.read(
        write_mps(STUDY, day, words, "relaxed", folder / "d.mps", f"study.days={days}")
    ).getLp()
    entries = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    parts = (lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_)
    matrix = sparse.csc_matrix(entries, shape=(lp.num_row_, lp.num_col_))
    cost, low, high, row_low, row_high = map(np.array, parts)
    return Program(matrix, cost, low, high, row_low, row_high, list(lp.col_names_))


def sized_day(day: str, days: int, folder: Path) -> Program:
    """The sizes become its last columns. They enter linearly, so one step in each tells how."""
    ones = dict.fromkeys(HIGHEST, 1)
    base = day_at(day, ones, days, folder)
    steps = [day_at(day, ones | {name: 2}, days, folder) for name in HIGHEST]

    def slopes(part: Any) -> Numbers:
        with np.errstate(invalid="ignore"):
            rises = np.nan_to_num(np.column_stack([part(step) - part(base) for step in steps]))
        return np.where(abs(rises) > 1e-9, rises, 0)

    one = base.names.index("constant")
    in_rows = slopes(lambda p: p.matrix[:, one].toarray()[:, 0] - p.row_low)
    shift = in_rows.sum(axis=1)
    blocks = [[base.matrix, sparse.csc_matrix(in_rows)]]
    row_low, row_high = [base.row_low + shift], [base.row_high + shift]
    # The limits of surplus and shortfall never bind, so the rival is spared their rows.
    is_free = np.array([name.startswith(("surplus", "shortfall")) for name in base.names])
    low, high = base.low.copy(), np.where(is_free, np.inf, base.high)
    for side, name, bounds in ((-1, "low", low), (1, "high", high)):
        rises = slopes(lambda p, name=name: getattr(p, name))
        moved = np.flatnonzero(rises.any(axis=1) & ~is_free)
        chosen = sparse.identity(len(bounds), format="csr")[moved]
        blocks.append([side * chosen, sparse.csc_matrix(-side * rises[moved])])
        row_low.append(np.full(len(moved), -np.inf))
        row_high.append(side * (bounds[moved] - rises[moved].sum(axis=1)))
        bounds[moved] = side * np.inf
    size_cost = slopes(lambda p: p.cost[[one]])[0]
    base.cost[one] -= size_cost.sum()
    rows = (np.concatenate(row_low), np.concatenate(row_high))
    matrix = sparse.bmat(blocks, format="csc")
    return Program(matrix, np.append(base.cost, size_cost), low, high, *rows, base.names)


def yearly_costs() -> tuple[float, Numbers]:
    """Capex and fixed opex: of the sites, and per unit of each size."""
    assets = tomllib.loads(STUDY.read_text())["assets"]

    def opex(asset: Any) -> float:
        return float(asset.get("opex_eur_per_mw_year", 0) + asset.get("opex_eur_per_unit_year", 0))

    def capex(*portfolio: str) -> float:
        done = run("evaluate", STUDY, *keys("study.days=1"), *sizes(*portfolio))
        return float(done.result["capex_annual_eur"])

    sites = sum(opex(one) * one["size_mw"] for name, one in assets.items() if name not in HIGHEST)
    units = [capex(f"{name}=1") - capex() + opex(assets[name]) for name in HIGHEST]
    return capex() + sites, np.array(units)


def with_highs(parts: list[Program], method: str) -> Solved:
    count, per_year = len(HIGHEST), 366 / len(parts)
    fixed, unit_costs = yearly_costs()
    own = sparse.block_diag([part.matrix[:, :-count] for part in parts])
    matrix = sparse.hstack(
        [own, sparse.vstack([part.matrix[:, -count:] for part in parts])]
    ).tocsc()
    size_cost = sum(part.cost[-count:] for part in parts) + unit_costs / per_year
    lp: Any = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.concatenate([*(part.cost[:-count] for part in parts), size_cost])
    lp.col_lower_ = np.concatenate([*(part.low for part in parts), np.zeros(count)])
    lp.col_upper_ = np.concatenate([*(part.high for part in parts), list(HIGHEST.values())])
    lp.row_lower_ = np.concatenate([part.row_low for part in parts])
    lp.row_upper_ = np.concatenate([part.row_high for part in parts])
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    solver = rivals.highs_with(time_limit=TEN_MINUTES, **METHODS[method])
    solver.passModel(lp)
    found = rivals.timed(solver)
    ended = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Solved(found.seconds, per_year * found.objective - fixed if ended else np.nan)


def with_derfolio(days: int, *more: str) -> tuple[Solved, int]:
    with Probe(STUDY, f"study.days={days}", *SEARCH, *more) as probe:
        answer = sorted((probe.ask("search") for _ in range(3)), key=lambda one: one["seconds"])[1]
    result = answer["result"]
    return Solved(answer["seconds"], result["best"]["fitness"]), result["evaluations"]


def print_row(days: int, name: str, rival: Solved, own: Solved, scored: int) -> None:
    cells = [f"{days}", name, f"{rival.seconds:.1f}", f"{own.seconds:.2f}", f"{scored}"]
    cells += [
        f"{rival.seconds / own.seconds:.0f}",
        f"{rival.objective:,.0f}",
        f"{own.objective:,.0f}",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)


def main(folder: Path) -> None:
    print_table(
        ["Days", "Rival", "Rival, s", "derfolio, s", "Portfolios", "Ratio"]
        + ["Rival's profit", "derfolio's"],
        [],
    )
    fixed, unit_costs = yearly_costs()
    for days in (7, 14, 28):
        export = [
            PROGRAM,
            "scenarios",
            STUDY,
            *keys(f"study.days={days}"),
            "--force",
            "--out",
            folder,
        ]
        subprocess.run(list(map(str, export)), check=True, capture_output=True)
        rival = pypsa_sizing.solve(folder, fixed, unit_costs[0], unit_costs[1], TEN_MINUTES)
        print_row(days, "PyPSA", rival, *with_derfolio(days, *pypsa_sizing.WHAT_IT_CAN_STATE))

    methods = list(METHODS)
    for days in (7, 14, 28, 56, 112, 224):
        with Probe(STUDY, f"study.days={days}") as probe:
            parts = [sized_day(day, days, folder) for day in probe.days]
        own = with_derfolio(days)
        found = {method: with_highs(parts, method) for method in methods}
        for method, rival in found.items():
            print_row(days, f"HiGHS, {method}", rival, *own)
        ended = [method for method in methods if not np.isnan(found[method].objective)]
        if not ended:
            return
        methods = [min(ended, key=lambda method: found[method].seconds)]
        if found[methods[0]].seconds > TEN_MINUTES / 2:
            return


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

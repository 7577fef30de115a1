"""The searches beside enumeration and beside pymoo, over 20 seeds on one table of scores.

The table is a synthetic week of the bundled study. Its scenarios are written to files, so that
the seed changes the search alone.
"""

import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray
from program import DEMO, keys, print_table, run
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.indicators.hv import HV
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

SEEDS = range(1, 21)
POPULATION = 32
STEPS = {"battery": 0.5, "chp": 0.25, "cars": 25, "heaters": 25}
SHAPE = (21, 13, 9, 9)
# As costs, which pymoo minimises.
CRITERIA: dict[str, Callable[[Any], float]] = {
    "roi": lambda p: -p["roi_expected"],
    "risk": lambda p: p["roi_expected"] - p["roi_cvar"],
    "profit": lambda p: p["capex_annual_eur"] - p["operating_result_eur"],
    "investment": lambda p: p["investment_eur"],
    "balancing": lambda p: p["surplus_mwh"] + p["shortfall_mwh"],
}
FRONTS = [["roi", "risk"], ["profit", "investment"], ["profit", "investment", "balancing"]]

Rows = list[int]  # Of the table, in the order in which a search scored them.
Numbers = NDArray[np.float64]


def fixed_study(folder: Path) -> list[object]:
    study = [DEMO, *keys("study.start=2025-04-07", "study.days=7", "scenarios.count=8")]
    run("scenarios", *study, "--out", folder)
    sources = {"market.day_ahead": "price", "assets.wind": "wind", "assets.solar": "solar"}
    return [
        *study,
        *keys(*(f"{key}.scenarios.file='{folder}/{name}.csv'" for key, name in sources.items())),
        *keys("assets.chp.size_mw.max=3", "assets.cars.units.step=25"),
        *keys("assets.heaters.units.step=25", f"search.population={POPULATION}"),
        *keys(
            "search.polish_windows=0", "search.backtest=false"
        ),  # Every method then sees the very same scores.
    ]


def derfolio_rows(study: list[object], seed: int, *more: str) -> tuple[Rows, Any]:
    """A portfolio that is relaxed first and rounded later counts twice."""
    with tempfile.TemporaryDirectory() as folder:
        done = run("optimize", *study, *keys(*more), "--seed", seed, "-o", f"{folder}/r.h5")
        with h5py.File(f"{folder}/r.h5") as result:
            genomes = np.rint(result["checkpoint/sizes"][:] / list(STEPS.values())).astype(int)
    return [int(np.ravel_multi_index(genome, SHAPE)) for genome in genomes], done.result


def pymoo_rows(algorithm: Any, costs: Numbers, seed: int, generations: int) -> Rows:
    """With the operators that pymoo's manual gives for integers. Repeats count once."""
    seen: dict[int, None] = {}

    def cost(axis: int) -> Callable[[Numbers], float]:
        def look_up(genome: Numbers) -> float:
            row = int(np.ravel_multi_index(tuple(genome.astype(int)), SHAPE))
            seen[row] = None
            return float(costs[row, axis])

        return look_up

    objectives = [cost(axis) for axis in range(costs.shape[1])]
    problem = FunctionalProblem(len(SHAPE), objectives, xl=0, xu=np.array(SHAPE) - 1)
    integer = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    method = algorithm(
        pop_size=POPULATION,
        sampling=IntegerRandomSampling(),
        crossover=SBX(**integer),
        mutation=PM(**integer),
    )
    minimize(problem, method, ("n_gen", generations), seed=seed)
    return list(seen)


def summary(name: str, runs: list[Rows], reached: Callable[[Rows], bool]) -> list[str]:
    def needed(rows: Rows) -> int:
        low, high = 1, len(rows)
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if reached(rows[:middle]) else (middle + 1, high)
        return low

    hits = [needed(rows) for rows in runs if reached(rows)]
    return [
        name,
        f"{len(hits)} of {len(runs)}",
        f"{statistics.median(hits):.0f} ({min(hits)} to {max(hits)})" if hits else "",
        f"{statistics.median(map(len, runs)):.0f}",
    ]


def print_front(study: list[object], points: list[Any], criteria: list[str]) -> None:
    costs = np.array([[CRITERIA[name](point) for name in criteria] for point in points])
    front = costs[NonDominatedSorting().do(costs, only_non_dominated_front=True)]
    least, extent = front.min(axis=0), np.ptp(front, axis=0)
    costs = (costs - least) / extent
    volume = HV(ref_point=np.full(len(criteria), 1.1))
    whole = volume((front - least) / extent)
    more = ["search.mode=pareto", f"search.objectives={criteria}", "search.generations=50"]
    ours = [derfolio_rows(study, seed, *more) for seed in SEEDS]
    searches = {
        "derfolio, 50 generations": [rows for rows, _ in ours],
        "pymoo NSGA-II, 100 generations": [pymoo_rows(NSGA2, costs, seed, 100) for seed in SEEDS],
    }
    print(f"{criteria}: the true front holds {len(front)} portfolios.")
    if gaps := [result["front_gap"] for _, result in ours if result["front_gap"] is not None]:
        print(f"Proven gap: median {statistics.median(gaps):,.0f}, at most {max(gaps):,.0f}")
        print(f"The front's profit spans {extent[0]:,.0f} EUR a year.")
    print()
    print_table(
        ["Search", "Reaches 99 %", "Scores until then", "Scores in all", "Worst hypervolume"],
        [
            summary(name, runs, lambda rows: bool(volume(costs[rows]) >= 0.99 * whole))
            + [f"{min(volume(costs[rows]) for rows in runs) / whole:.2%}"]
            for name, runs in searches.items()
        ],
    )


def main(folder: Path) -> None:
    study = fixed_study(folder)
    points = run("sweep", *study, *(f"--vary={name}" for name in STEPS)).result["points"]
    fitness = np.array([point["fitness"] for point in points])
    optimum = int(fitness.argmax())
    print(f"{len(points)} portfolios; the best is {points[optimum]['varied']}\n")

    def ours(key: str) -> list[Rows]:
        return [derfolio_rows(study, seed, key)[0] for seed in SEEDS]

    single = {
        "derfolio": ours("search.bounds=true"),
        "derfolio, plain GA": ours("search.bounds=false"),
        "pymoo GA, 30 generations": [pymoo_rows(GA, -fitness[:, None], s, 30) for s in SEEDS],
    }
    print_table(
        ["Search", "Finds the optimum", "Scores until then", "Scores in all"],
        [summary(name, runs, lambda rows: optimum in rows) for name, runs in single.items()],
    )

    for criteria in FRONTS:
        print_front(study, points, criteria)


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))

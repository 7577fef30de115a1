"""The whole search, and how near rounding comes to its bound: optimize [STUDY]... [OPTION]..."""

import tempfile
from typing import Any

from program import FLEXIBILITY, OPTIONS, print_table, run, sizes, studies

PORTFOLIOS = [
    FLEXIBILITY,
    ["battery=2", "chp=5", "cars=50", "heaters=50"],
    ["battery=8", "chp=5", "cars=100", "heaters=100"],
    ["chp=5"],
]


def below_bound(evaluation: Any) -> str:
    bound = evaluation["operating_result_bound_eur"]
    return f"{1 - evaluation['operating_result_eur'] / bound:.3%}" if bound else "no bound"


def main() -> None:
    study = studies()[0]
    with tempfile.TemporaryDirectory() as folder:
        search = run("optimize", study, *OPTIONS, "-o", f"{folder}/result.h5")
    result, best = search.result, search.result["best"]
    print(f"{study.name}: the whole search")
    print(f"{search.seconds:.0f} s, {search.megabytes:.0f} MB, {result['evaluations']} portfolios")
    print(f"Winner {best['portfolio']}, fitness {best['fitness']}, bound {result['fitness_bound']}")
    print(f"Search gap {result['search_gap']}, rounding gap {result['rounding_gap']}")
    print(f"Operating result {below_bound(best)} below its bound\n")
    print_table(
        ["Rounded, below its bound", *(each.name for each in studies())],
        [
            [", ".join(portfolio)]
            + [below_bound(run("evaluate", each, *sizes(*portfolio)).result) for each in studies()]
            for portfolio in PORTFOLIOS
        ],
    )


if __name__ == "__main__":
    main()

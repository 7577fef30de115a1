"""The search beside one evaluation, and what rounding loses: optimize [STUDY]..."""

import statistics
from typing import Any

from probe import Probe
from program import FLEXIBILITY, print_table, run, sizes, studies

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
    with Probe(study, "search.validate=0", "search.backtest=false") as probe:
        turns = [(probe.ask("evaluate", sizes=FLEXIBILITY), probe.ask("search")) for _ in range(7)]
    one = statistics.median(seconds for seconds, _ in turns)
    ratios = sorted(answer["seconds"] / seconds for seconds, answer in turns)
    result = turns[0][1]["result"]
    best = result["best"]
    print(f"{study.name}: one core, without the start, validation and backtests")
    print(f"evaluate takes {one:.2f} s, and optimize {statistics.median(ratios):.1f} times as long")
    print(f"The turns range from {ratios[0]:.1f} to {ratios[-1]:.1f} times")
    print(f"{result['evaluations']} portfolios, stop reason {result['stop_reason']}")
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

"""The whole search, with its time, memory and gaps: optimize [STUDY] [OPTION]..."""

import sys
import tempfile

from program import DEMO, run

with tempfile.TemporaryDirectory() as folder:
    search = run("optimize", *(sys.argv[1:] or [str(DEMO)]), "-o", f"{folder}/result.h5")
result, best = search.result, search.result["best"]
print(f"{search.seconds:.0f} s, {search.megabytes:.0f} MB, {result['evaluations']} portfolios")
print(f"Winner {best['portfolio']}, fitness {best['fitness']:.6f}")
print(f"Search gap {result['search_gap']}, rounding gap {result['rounding_gap']}")
if bound := best["operating_result_bound_eur"]:
    print(f"Operating result {1 - best['operating_result_eur'] / bound:.4%} below its bound")

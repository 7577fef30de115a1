"""Two threads beside one, on the same portfolios: threads [STUDY]"""

import statistics
import sys

from program import DEMO, run

study = sys.argv[1] if len(sys.argv) > 1 else DEMO
sweep = ["sweep", study, "--vary=battery=1:8:1", "--set=chp=1", "--set=cars=60", "--set=heaters=60"]
ratios = []
for _ in range(3):
    one, two = (run(*sweep, "--threads", threads) for threads in (1, 2))
    ratios.append(one.seconds / two.seconds)
    same = "identical" if one.result == two.result else "DIFFERENT"
    print(f"1 thread {one.seconds:.1f} s, 2 threads {two.seconds:.1f} s, results {same}")
print(f"Median ratio {statistics.median(ratios):.2f}")

"""Every measure of speed, in one run: speed [STUDY]..."""

import subprocess
import sys
from pathlib import Path

# Each in a process of its own, since a child's peak memory starts from its parent's.
for name in ("kernel", "pypsa_year", "optimize", "network", "threads", "sites", "growth", "greedy"):
    subprocess.run(
        [sys.executable, Path(__file__).with_name(f"{name}.py"), *sys.argv[1:]], check=True
    )

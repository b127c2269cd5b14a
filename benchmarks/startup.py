"""The whole `riskroute route` command on the demo city, beside importing OSMnx."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks._harness import Targets, seconds

ROUTE = [str(Path(sys.executable).with_name("riskroute")), "route"]
COMMANDS = {
    "import osmnx": [sys.executable, "-c", "import osmnx"],
    "route by street": [*ROUTE, "--from", "Avenida del Mar", "--to", "Aldunate"],
    "route by point": [*ROUTE, "--from", "-29.9533,-71.3395", "--to", "-29.9027,-71.2520"],
}

with Targets() as targets:
    rounds = [
        [
            seconds(subprocess.run, line, check=True, capture_output=True)
            for line in COMMANDS.values()
        ]
        for _ in range(12)
    ]
    times = dict(zip(COMMANDS, np.median(rounds[1:], axis=0), strict=True))
    print(", ".join(f"{name} {time:.2f} s" for name, time in times.items()))
    for name in list(COMMANDS)[1:]:
        targets.at_most(f"{name} over import osmnx", times[name] / times["import osmnx"], 1)

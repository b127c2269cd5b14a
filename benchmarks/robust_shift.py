"""With ten observed days, where does a robust plan beat the plan of least expected cost?"""

import numpy as np

from benchmarks._plans import CHANCES, days, instance
from riskroute import twostage as ts

TRIALS, OBSERVED, TESTED = 10, 10, 500

for name in "scp41", "cap71":
    problem = instance(name)
    usual = CHANCES[type(problem)]
    shifts = {"half": usual / 2, "same": usual, "1.5 times": 1.5 * usual, "double": 2 * usual}
    futures = [days(problem, TESTED, 1000, chance) for chance in shifts.values()]
    costs: dict[str, list[list[float]]] = {}
    for seed in range(TRIALS):
        seen = days(problem, OBSERVED, seed)
        models = {
            "Expected": ts.Expected(),
            "Wasserstein(0.05)": ts.Wasserstein(0.05),
            "Wasserstein(0.2)": ts.Wasserstein(0.2),
            "LInfinity(0.01)": ts.LInfinity(0.01),
            "Cross-validated": ts.choose_radius(problem, seen, ts.Wasserstein(0), gap=0.02).model,
        }
        for label, model in models.items():
            plan = ts.solve(problem, seen, model)
            costs.setdefault(label, []).append([plan.evaluate(future).mean for future in futures])
    plain = np.array(costs.pop("Expected"))
    print(f"{name}: mean cost beside the expected-cost plan's (and trials won), when demand is")
    print(" " * 18, *(f"{label:>14}" for label in shifts))
    for label, rows in costs.items():
        change, won = np.mean(rows / plain - 1, axis=0), (rows < plain * (1 - 1e-9)).sum(axis=0)
        print(f"{label:18}", *(f"{c:+9.1%} ({w:2})" for c, w in zip(change, won, strict=True)))

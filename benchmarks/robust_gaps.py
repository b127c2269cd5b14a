"""Certified gaps of distributionally robust plans, and their time beside expected cost's."""

from collections import defaultdict
from statistics import median

from benchmarks._harness import Targets
from benchmarks._plans import days, instance, timed
from riskroute import twostage as ts

GAPS = {"Wasserstein": 5, "LInfinity": 5, "Wasserstein, bounded": 15, "LInfinity, bounded": 15}

with Targets() as targets:
    for name in "scp41", "cap71":
        problem = instance(name)
        timed(problem, days(problem, 200, seed=9))  # Load the compiled kernels.
        gaps, ratios = defaultdict(list), defaultdict(list)
        for seed in range(3):
            scenarios = days(problem, 200, seed)
            most = max(int(day.sum()) for day in scenarios.scenarios)
            plain = median(timed(problem, scenarios)[1] for _ in range(3))
            for moved in 0.02, 0.05, 0.2:
                for size, suffix in (None, ""), (most, ", bounded"):
                    for model in (
                        ts.Wasserstein(moved, max_size=size),
                        ts.LInfinity(moved / 200, max_size=size),
                    ):
                        plan, took = timed(problem, scenarios, model)
                        gaps[type(model).__name__ + suffix].append(100 * plan.gap)
                        ratios[type(model).__name__ + suffix].append(took / plain)
        for kind, target in GAPS.items():
            print(
                f"{name}, {kind}: largest gap {max(gaps[kind]):.2f}%"
                f", median time {median(ratios[kind]):.1f}"
            )
            targets.at_most("Median gap in %", median(gaps[kind]), target)
            targets.at_most("Longest time over that for expected cost", max(ratios[kind]), 20)

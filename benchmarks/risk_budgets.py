"""Plans under a risk budget, against HiGHS given ten times as long on the integer program.

Then how often the confidence bound on the probability of exceeding the budget is right.
"""

import math
from itertools import product

import numpy as np

from benchmarks._extensive import extensive_form
from benchmarks._harness import Targets
from benchmarks._plans import days, instance, timed
from riskroute import twostage as ts

PROBABILITY = 0.1
SEEDS = 400


def binding_budget(problem: ts.SetCover, scenarios: ts.Scenarios) -> float:
    """Halfway between the least that is possible and what the plan of least expected cost needs."""
    plan = ts.solve(problem, scenarios)
    needed = plan.evaluation.quantile(1 - PROBABILITY) - plan.first_stage_cost
    if isinstance(problem, ts.SetCover):
        return round(needed / 2)
    nearest = np.array(scenarios.scenarios) @ problem.assignment_cost.min(axis=0)
    return round((needed + np.quantile(nearest, 1 - PROBABILITY)) / 2)


with Targets() as targets:
    for name in "scp41", "cap71":
        problem = instance(name)
        scenarios = days(problem, 1000)
        model = ts.RiskBudget(binding_budget(problem, scenarios), PROBABILITY)
        plan, took = timed(problem, scenarios, model)
        highs = extensive_form(problem, scenarios, model)
        highs.setOptionValue("time_limit", 10 * took)
        highs.run()
        info = highs.getInfo()
        theirs = info.objective_function_value if info.primal_solution_status == 2 else math.inf
        print(f"{name}, {model}: {plan.value:.1f} in {took:.0f} s, gap {plan.gap:.1%}")
        print(f"HiGHS: {theirs:.1f} in {highs.getRunTime():.0f} s, bound {info.mip_dual_bound:.1f}")
        targets.at_most("% above the best that HiGHS found", 100 * (plan.value / theirs - 1), 3)

    problem = ts.SetCover(
        [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [0], [2], [5]],
        [3, 4, 3, 4, 3, 2, 2, 2],
        [6, 8, 6, 8, 6, 4, 4, 4],
    )
    every = np.array(list(product([False, True], repeat=6)))
    truth = ts.Scenarios(every, np.where(every, 0.2, 0.8).prod(axis=1))
    model = ts.RiskBudget(9, PROBABILITY)
    optimum = ts.solve(problem, truth, model, method="exact").value
    held = np.zeros(3)
    for seed in range(SEEDS):
        plan = ts.solve(problem, ts.Independent(0.2), model, samples=50, seed=seed)
        true = plan.evaluate(truth).exceedance or 0.0
        held += (
            true <= (plan.evaluation.exceedance_bound or 0),
            plan.bound <= optimum,
            true <= PROBABILITY,
        )
    # A bound that holds exactly 95% of the time falls below this in one run of a hundred.
    least = round(100 * (0.95 - 2.33 * math.sqrt(0.95 * 0.05 / SEEDS)), 1)
    targets.at_least("% of seeds where the bound on exceeding held", 100 * held[0] / SEEDS, least)
    targets.at_least("% of seeds where the bound on cost held", 100 * held[1] / SEEDS, least)
    print(f"The plan truly kept to the probability for {held[2] / SEEDS:.1%} of seeds")

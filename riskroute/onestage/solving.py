"""From a deterministic solver to a risk-averse answer."""

from numpy.typing import ArrayLike

from oracles.protocol import Oracle
from riskroute.onestage.instance import Instance
from riskroute.onestage.objectives import (
    Objective,
    ProbabilityTail,
    check_non_negative,
    check_objective,
)
from riskroute.onestage.plane import Plane
from riskroute.onestage.result import Result
from riskroute.onestage.search import search


def solve(
    oracle: Oracle, mean: ArrayLike, variance: ArrayLike, objective: Objective, epsilon: float = 0.0
) -> Result:
    """Choose the elements whose uncertain total cost is best under `objective`.

    Costs are independent. With an exact oracle the value is within ``1 + epsilon`` of the optimum,
    so `epsilon=0` is exact. With an approximate one, mean–risk and value at risk are within
    ``oracle.ratio * (1 + epsilon)``. An objective that seeks risk (a deadline below every mean, a
    normal confidence under one half) gets a best effort. The bound holds in every case. The optimum
    is an extreme point of the mean–variance frontier by Nikolova (2010), Theorem 2.8.

    Parameters
    ----------
    oracle
        The deterministic solver.
    mean, variance
        Of each element's cost; 0 or more.
    objective
        `MeanRisk`, `ValueAtRisk` or `ProbabilityTail`.
    epsilon
        The relative error that may be traded for fewer oracle calls.
    """
    check_objective(objective)
    check_non_negative(epsilon, "epsilon")
    instance = Instance(oracle, mean, variance)
    outcome = search(
        instance.probe,
        Plane(objective),
        total_variance=instance.total_variance,
        epsilon=epsilon,
        ratio=instance.ratio,
    )
    unpromised = instance.ratio > 1 and isinstance(objective, ProbabilityTail)
    best = outcome.best
    return Result(
        chosen=best.chosen,
        mean=best.mean,
        variance=best.variance,
        value=objective.value(best.mean, best.variance),
        bound=objective._value_of(outcome.bound),
        oracle_calls=outcome.calls,
        factor=None if outcome.seeks_risk or unpromised else instance.ratio * (1 + epsilon),
        objective=objective,
    )

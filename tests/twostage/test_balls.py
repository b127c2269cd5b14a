"""Where a robust model may move probability, and what its value then covers."""

import math

import pytest

from riskroute import twostage as ts


def test_no_probability_moves_an_infinite_distance(route):
    model = ts.Wasserstein(0.5, "asymmetric", distances=[[0, math.inf], [math.inf, 0]])
    plan = ts.solve(ts.SetCover([[0], [1]], [1, 10], [2, 20]), [{0}], model)
    assert (plan.value, plan.bound) == pytest.approx((1, 1))


@pytest.mark.parametrize("ball", [ts.Wasserstein, ts.LInfinity])
def test_a_sampled_worst_case_allows_for_a_dear_scenario_that_was_never_drawn(ball):
    problem, chance, radius = ts.SetCover([[0]], 100, 10), 0.0005, 0.001
    for seed in range(5):
        plan = ts.solve(problem, ts.Independent(chance), ball(radius), samples=20, seed=seed)
        assert plan.value >= 10 * (chance + radius)


def test_the_summary_says_that_demand_is_capped_at_the_largest_seen(shop, days):
    amounts = ts.solve(ts.Covering([[1]], 100, 1), [[3], [5]], ts.Wasserstein(0.5))
    assert "no demand or price above the largest" in amounts.summary()
    assert "largest" not in ts.solve(shop, days, ts.Wasserstein(0.5)).summary()


def test_the_worst_case_keeps_apart_two_commodities_with_the_same_ends():
    problem = ts.CapacityInstallation([("a", "b")], [("a", "b"), ("a", "b")], 5, 1)
    plan = ts.solve(problem, [[2, 0], [0, 3]], ts.Wasserstein(1))
    assert plan.evaluate(plan.worst_case).mean == pytest.approx(5) == plan.value

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracles
import riskroute as rr
from tests import brute_force as brute


def pick_one(size):
    return oracles.from_function(lambda weights: [np.argmin(weights)], size)


def random_family(rng):
    size = rng.integers(3, 12)
    return [rng.choice(size, 3, replace=False) for _ in range(rng.integers(1, 30))], size


@pytest.mark.parametrize("scale", [2.0**-30, 1, 2.0**30])
def test_exact_answers_equal_brute_force(scale):
    rng = np.random.default_rng(0)
    for _ in range(500):
        solutions, size = random_family(rng)
        mean, variance = brute.figures(rng, size)
        mean, variance = mean * scale, variance * scale**2
        spots = brute.spots(solutions, mean, variance)
        for objective in brute.every_objective(rng, min(spots)[0], scale):
            result = rr.solve(brute.listed_oracle(solutions, size), mean, variance, objective)
            assert result.value == pytest.approx(brute.optimum(objective, spots), rel=1e-9, abs=0)
            assert (result.gap, result.guaranteed) == (0, True)
            assert [(result.mean, result.variance)] == brute.spots([result.chosen], mean, variance)


@given(
    st.lists(st.tuples(*[st.just(0.0) | st.floats(1e-6, 1e6)] * 2), min_size=1, max_size=20),
    st.floats(0, 100),
    st.sampled_from([0, 1e-3, 0.5]),
)
def test_the_optimum_lies_between_bound_and_value(spots, risk, epsilon):
    objective = rr.MeanRisk(risk)
    result = rr.solve(pick_one(len(spots)), *zip(*spots, strict=True), objective, epsilon)
    assert brute.no_better(objective, brute.optimum(objective, spots), result.bound)
    assert result.value <= (1 + epsilon) * result.bound * (1 + 1e-9)


def test_most_of_a_long_frontier_is_never_visited():
    mean = np.linspace(100, 200, 1000)
    variance = 1e5 / (mean - 95)
    result = rr.solve(pick_one(1000), mean, variance, rr.MeanRisk(1.0))
    assert result.chosen == [np.argmin(mean + np.sqrt(variance))]
    assert result.oracle_calls < 25


def test_oracle_calls_are_counted():
    calls = []
    oracle = oracles.from_function(lambda w: calls.append(1) or [np.argmin(w)], 3)
    assert rr.solve(oracle, [1, 2, 4], [100, 9, 0], rr.MeanRisk(1)).oracle_calls == len(calls) > 1


@pytest.mark.parametrize("mean", [[4, 5], [5, 5]])
def test_a_certain_cost_exactly_at_the_deadline_wins(mean):
    result = rr.solve(pick_one(2), mean, [1, 0], rr.ProbabilityTail(5))
    assert (result.chosen, result.value) == ([1], 1)


def test_a_deadline_below_every_mean_gets_a_best_effort():
    result = rr.solve(pick_one(2), [10, 11], [1, 100], rr.ProbabilityTail(8))
    assert result.chosen == [1]
    assert not result.guaranteed
    assert "no guarantee" in result.summary()


def test_the_bound_of_a_best_effort_holds():
    rng = np.random.default_rng(1)
    for _ in range(300):
        solutions, size = random_family(rng)
        mean, variance = brute.figures(rng, size)
        spots = brute.spots(solutions, mean + 1, variance)
        for objective in rr.ValueAtRisk(0.2), rr.ProbabilityTail(min(spots)[0] * rng.random()):
            result = rr.solve(brute.listed_oracle(solutions, size), mean + 1, variance, objective)
            assert not result.guaranteed
            assert brute.no_better(objective, brute.optimum(objective, spots), result.bound)


@pytest.mark.parametrize(
    ("mean", "variance", "message"),
    [
        ([1, -2], [0, 0], r"mean\[1\] is -2"),
        ([1, 2], [math.nan, 0], r"variance\[0\] is nan"),
        ([1, None], [0, 0], r"mean\[1\] is nan"),
        ([1], [0, 0], "each of the 2 elements"),
        (["a", "b"], [0, 0], "array of numbers"),
        ([1, 1e200], [0, 0], "larger unit"),
    ],
)
def test_bad_figures_are_named(mean, variance, message):
    with pytest.raises(rr.RiskrouteError, match=message):
        rr.solve(pick_one(2), mean, variance, rr.MeanRisk(1))


def test_any_object_with_the_protocol_is_an_oracle():
    oracle = SimpleNamespace(size=2, ratio=1, minimize=lambda weights: {int(weights.argmin())})
    assert rr.solve(oracle, [1, 2], [9, 0], rr.MeanRisk(1)).value == 2


def test_an_oracle_that_contradicts_itself_gets_no_certificate():
    answers = iter([[1], [0]])
    oracle = oracles.from_function(lambda _: next(answers), 2)
    with pytest.raises(rr.RiskrouteError, match="not within its ratio"):
        rr.solve(oracle, [1, 5], [1, 1], rr.MeanRisk(1))

"""Prices and scenarios as pandas and NumPy hold them."""

import numpy as np
import pandas as pd
import pytest

import riskroute as rr
from riskroute import twostage as ts


def needed(labels, scenario):
    problem = ts.FacilityLocation(np.ones((1, len(labels))), 1, 2, clients=labels)
    return problem.scenario(problem.case(scenario))


@pytest.mark.parametrize(
    ("labels", "scenario", "meaning"),
    [
        ([0, 1, 2], pd.Series([False, False, True]), {2}),
        ([0, 1, 2], pd.Series([0, 0, 1]), {2}),
        ([0, 1, 2], pd.Series({0: 2, 1: 2, 2: 1}), {0: 2, 1: 2, 2: 1}),
        ([1, 2, 3], pd.Series([True, False, False]), {1}),
        (["a", "b"], pd.Series({"b": 1, "a": 0}), {"b"}),
        (["a", "b"], pd.Series({"b": 2.5}), {"b": 2.5}),
        (["a", "b"], pd.Series(["b"], index=[17]), {"b"}),
        ([5, 6, 7], pd.Series([7, 5]), {5, 7}),
        (["a", "b", "c"], np.array([0, 0, 1]), {"c"}),
        ([1, 2, 3], [1, 0, 1], {1, 3}),
        ([1, 2, 3], [3, 1, 2], {1, 2, 3}),
    ],
)
def test_a_scenario_means_what_it_says(labels, scenario, meaning):
    assert needed(labels, scenario) == meaning


@pytest.mark.parametrize("scenario", [np.array([0, 0, 1]), [1, 1, 0], pd.Series([2, 1])])
def test_numbers_that_could_be_names_or_amounts_are_refused(scenario):
    with pytest.raises(rr.RiskrouteError, match="could name clients"):
        needed([0, 1, 2], scenario)


@pytest.mark.parametrize(
    ("sets", "cost"),
    [
        ({"a": [0], "b": [0]}, pd.Series({"b": 1, "c": 7, "a": 100})),
        ({"a": [0], "b": [0]}, pd.Series([100, 1])),
        ({2: [0], 1: [0]}, pd.Series({1: 1, 2: 100})),
        ([[0], [0]], pd.Series({"b": 100, "a": 1})),
    ],
)
def test_a_series_of_prices_goes_by_its_index_where_both_have_names(sets, cost):
    assert ts.SetCover(sets, cost, 500).cost.tolist() == [100, 1]


def test_a_series_whose_index_and_order_disagree_is_refused():
    with pytest.raises(rr.RiskrouteError, match="to_numpy"):
        ts.SetCover([[0], [0]], pd.Series([1, 100], index=[1, 0]), 500)


def test_a_numpy_weight_prints():
    assert repr(ts.Quantile(0.9, np.float64(0.5))) == "Quantile(0.9, weight=0.5)"

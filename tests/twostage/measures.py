"""The risk models from their definitions, as linear programs over distributions."""

import numpy as np
from scipy.optimize import linprog


def cvar(costs, weights, level):
    bounds = np.column_stack([np.zeros(len(costs)), weights / (1 - level)])
    return -linprog(-costs, A_eq=np.ones((1, len(costs))), b_eq=[1], bounds=bounds).fun


def quantile(costs, weights, level):
    return min(c for c in [0, *costs] if weights[costs > c + 1e-9].sum() <= 1 - level + 1e-9)


def wasserstein(costs, weights, lengths, radius):
    """`lengths` has a row for each observed scenario, and a column for each of the `costs`."""
    sources = np.kron(np.eye(len(weights)), np.ones(len(costs)))
    gains = np.tile(costs, len(weights))
    return -linprog(-gains, lengths.reshape(1, -1), [radius], sources, weights).fun


def linfinity(costs, weights, radius):
    """`weights` has an entry for each of the `costs`."""
    bounds = np.column_stack([np.maximum(weights - radius, 0), weights + radius])
    return -linprog(-costs, A_eq=np.ones((1, len(costs))), b_eq=[1], bounds=bounds).fun


def least(first_costs, table, measure):
    """The optimum over first stages. No measure is below the least cost, which spares most."""
    best = np.inf
    for at in np.argsort(first_costs + table.mean(axis=1)):
        if first_costs[at] + table[at].min() < best:
            best = min(best, first_costs[at] + measure(table[at]))
    return best

"""Independent answers, by enumeration and from the objectives' definitions."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

import oracles
import riskroute as rr


def value(objective, mean, variance):
    std = math.sqrt(variance)
    if isinstance(objective, rr.MeanRisk):
        return mean + objective.risk * std
    if isinstance(objective, rr.ValueAtRisk):
        p = objective.confidence
        return mean + std * (ndtri(p) if objective.tail == "normal" else math.sqrt(p / (1 - p)))
    slack = objective.deadline - mean
    if not variance:
        return float(slack >= 0)
    if objective.tail == "normal":
        return ndtr(slack / std)
    return slack**2 / (slack**2 + variance) if slack > 0 else 0.0


def optimum(objective, spots):
    best = max if isinstance(objective, rr.ProbabilityTail) else min
    return best(value(objective, *spot) for spot in spots)


def no_better(objective, one, other):
    """Whether value `one` is no better than `other`, up to rounding."""
    margin = 1e-9 * max(abs(one), abs(other))
    return (
        one <= other + margin
        if isinstance(objective, rr.ProbabilityTail)
        else one >= other - margin
    )


def every_objective(rng, least_mean, unit=1.0):
    """Each kind of risk-averse objective, with deadlines that some solution's mean meets."""
    deadlines = (least_mean + unit * rng.choice([0, 1, 2, 5, 10, 10 * rng.random()], 2)).tolist()
    return [
        rr.MeanRisk(rng.choice([0, 0.3, 1, 3, 20])),
        rr.ValueAtRisk(rng.choice([0.5, 0.8, 0.95, 0.999])),
        rr.ValueAtRisk(rng.choice([0.2, 0.95]), tail="cantelli"),
        rr.ProbabilityTail(deadlines[0]),
        rr.ProbabilityTail(deadlines[1], tail="cantelli"),
    ]


def figures(rng, size):
    """Means and variances in 64ths, so that sums are exact; rich in zeros and ties."""
    if rng.random() < 0.5:
        return rng.integers(0, 4, size) * 1.0, rng.choice([0.0, 0, 1, 4, 9], size)
    mean = rng.integers(0, 640, size) / 64
    return mean, np.round(rng.lognormal(0, 1.5, size) * (11 - mean) * 64) / 64


def spots(solutions, mean, variance):
    return [(mean[list(s)].sum(), variance[list(s)].sum()) for s in solutions]


def listed_oracle(solutions, size, ratio=1.0):
    """Among listed solutions, returns the worst that its ratio allows."""

    def minimize(weights):
        totals = np.array([weights[list(s)].sum() for s in solutions])
        return solutions[np.argmax(np.where(totals <= ratio * totals.min(), totals, -1))]

    return oracles.from_function(minimize, size, ratio)


def simple_paths(ends, source, target, visited=()):
    """Every path without a repeated node, as a tuple of edge positions."""
    if source == target:
        yield ()
        return
    for edge, (tail, head) in enumerate(ends):
        if tail == source and head != source and head not in visited:
            for rest in simple_paths(ends, head, target, (*visited, source)):
                yield (edge, *rest)


def covariance_matrix(rng, variance, negative=True):
    """A valid covariance matrix with these variances and strong correlations."""
    loadings = rng.normal(size=(len(variance), 2))
    loadings = loadings if negative else abs(loadings)
    loadings *= np.sqrt(variance * 0.9 / (loadings**2).sum(axis=1))[:, None]
    return loadings @ loadings.T + np.diag(0.1 * variance)


def windowed_spots(solutions, mean, matrix, window=math.inf):
    def variance(chosen):
        steps = list(enumerate(chosen))
        return sum(matrix[a, b] for i, a in steps for j, b in steps if abs(i - j) < window)

    return [(mean[list(chosen)].sum(), variance(chosen)) for chosen in solutions]

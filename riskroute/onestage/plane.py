"""Geometry of an objective on the mean–variance plane.

An oracle call at some `slope` minimises ``mean + slope * variance``. It yields a solution and a
line that no solution lies below. An infinite slope stands for variance alone.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from riskroute.errors import RiskrouteError
from riskroute.onestage.objectives import Objective, ProbabilityTail

Spot = tuple[float, float]
"""A mean and a variance."""


class Candidate(NamedTuple):
    """A solution, and where it lies on the plane."""

    mean: float
    variance: float
    chosen: Any

    def weight(self, slope: float) -> float:
        """What the oracle minimises at this slope."""
        return self.variance if slope == math.inf else self.mean + slope * self.variance


@dataclass(frozen=True, slots=True)
class Plane:
    """An objective for costs whose whole variance is ``variance + (shared * mean) ** 2``.

    `shared` is the relative spread of a factor that acts on all elements alike.
    """

    objective: Objective
    shared: float = 0.0

    def whole_variance(self, mean: float, variance: float) -> float:
        """The variance with the shared factor's part."""
        return variance + (self.shared * mean) ** 2

    def score(self, mean: float, variance: float) -> float:
        """The objective's score at a spot; lower is better."""
        return self.objective._score(mean, variance + (self.shared * mean) ** 2)

    def is_quasi_concave(self, score: float) -> bool:
        """Whether the spots that score this or worse form a convex set."""
        return not self.shared or self.objective._level(score)[0] * self.shared <= 1

    def least_along(self, *spots: Spot) -> float:
        """The best score anywhere on the straight segments that join these spots."""
        least = min([self.score(*spot) for spot in spots])
        if self.is_quasi_concave(least):
            return least
        return min(least, *(self._least_inside(*ends) for ends in pairwise(spots)))

    def least_above(self, lines: Iterable[tuple[float, float]]) -> float:
        """The best score on or above every line, each given as a slope and a weight."""
        weights: dict[float, float] = {0.0: 0.0, math.inf: 0.0}
        for slope, weight in lines:
            weights[slope] = max(weight, weights.get(slope, 0.0))
        floor = weights.pop(math.inf)
        # The least possible mean is the upper envelope of the lines, a convex function of variance.
        envelope: list[tuple[float, float, float]] = []  # slope, weight, variance where it begins
        for slope, weight in sorted(weights.items(), reverse=True):
            start = floor
            while envelope:
                steeper, its_weight, its_start = envelope[-1]
                start = max((its_weight - weight) / (steeper - slope), floor)
                if start > its_start:
                    break
                envelope.pop()
            envelope.append((slope, weight, start))
        corners = [(max(weight - slope * start, 0.0), start) for slope, weight, start in envelope]
        return self.least_along(corners[0], *corners)

    def level_between(self, inside: Spot, outside: Spot, score: float) -> Spot:
        """Where a segment from a spot better than `score` first meets that level curve."""
        deviations, limit = self.objective._level(score)
        mean, variance = inside
        rise, spread = outside[0] - mean, outside[1] - variance
        # The root of deviations² * whole variance - (limit - mean)², a quadratic along the segment.
        square, tilt, slack = deviations * deviations, self.shared * self.shared, limit - mean
        second = (square * tilt - 1) * rise * rise
        first = square * (spread + 2 * tilt * mean * rise) + 2 * slack * rise
        deficit = slack * slack - square * (variance + tilt * mean * mean)
        divisor = first + math.sqrt(max(first * first + 4 * second * deficit, 0.0))
        share = min(max(2 * deficit / divisor, 0.0), 1.0) if divisor > 0 else 1.0
        return mean + share * rise, variance + share * spread

    def level_at_no_variance(self, score: float) -> float:
        """A mean just past which no solution without variance of its own beats `score`."""
        deviations, limit = self.objective._level(score)
        # A certain cost exactly at a deadline is on time for sure, so it must not end in a tie.
        return limit / (1 + deviations * self.shared) * (1 + 1e-9)

    def _least_inside(self, start: Spot, end: Spot) -> float:
        """The score at a segment's stationary point, if it has one."""
        mean, variance = start
        rise, spread = end[0] - mean, end[1] - variance
        # Along the segment the whole variance is second * share² + first * share + constant.
        second = (self.shared * rise) ** 2
        first = spread + 2 * self.shared**2 * mean * rise
        constant = self.whole_variance(mean, variance)
        deviations, limit = self.objective._level(0.0)
        try:
            if isinstance(self.objective, ProbabilityTail):
                late = mean - limit
                share = (late * first - 2 * rise * constant) / (rise * first - 2 * late * second)
            else:
                whole = (4 * second * constant - first**2) / (
                    4 * (second - (rise / deviations) ** 2)
                )
                share = (-2 * rise * math.sqrt(whole) / deviations - first) / (2 * second)
        except (ZeroDivisionError, ValueError):
            return math.inf
        if not 0 < share < 1:
            return math.inf
        return self.score(mean + share * rise, variance + share * spread)


def chord_slope(left: Spot | Candidate, right: Spot | Candidate) -> float:
    """The slope at which two spots weigh the same; `left` has the smaller mean."""
    drop = left[1] - right[1]
    return (right[0] - left[0]) / drop if drop > 0 else math.inf


def checked_variance(variance: float, mean: float) -> float:
    """Refuse covariances that no distribution has."""
    if variance < -1e-9 * mean * mean - 1e-300:
        raise RiskrouteError(
            f"These covariances give a solution the variance {variance:g}, which is impossible. "
            "Weaken the negative ones."
        )
    return max(variance, 0.0)

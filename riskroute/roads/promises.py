"""What each walk of a trip promises, and which of them to recommend."""

from typing import TYPE_CHECKING, NamedTuple

from riskroute.onestage.objectives import MeanRisk, Objective, ProbabilityTail, ValueAtRisk
from riskroute.onestage.plane import Candidate, Plane
from riskroute.roads.choosing import choose
from riskroute.roads.trip import Trip

if TYPE_CHECKING:
    from riskroute.roads.observed.forecast import Forecast

SHORTLIST = tuple(ValueAtRisk(level) for level in (0.8, 0.9, 0.95, 0.99))
"""The model's best walks at these confidences compete with its fastest on their own histories."""


class Option(NamedTuple):
    """A walk, and the forecast from its history if it has one."""

    found: Candidate
    forecast: "Forecast | None" = None

    def promise(self, plane: Plane) -> tuple[float, float]:
        """A budget, and the probability of keeping it."""
        objective, (mean, variance, _) = plane.objective, self.found
        budget_s, probability = objective._promise(mean, plane.whole_variance(mean, variance))
        if not self.forecast:
            return budget_s, probability
        if isinstance(objective, ValueAtRisk):
            return self.forecast.quantile(objective.confidence), objective.confidence
        return budget_s, self.forecast.probability(budget_s)


def is_calibrated(objective: Objective) -> bool:
    """Whether history, where there is any, judges the walks; else their moments do."""
    return getattr(objective, "tail", None) == "normal"


def with_history(trip: Trip, found: Candidate, objective: Objective) -> Option:
    """A walk with the forecast that this objective calls for."""
    history = trip.router.history
    if not history or not (is_calibrated(objective) or isinstance(objective, MeanRisk)):
        return Option(found)
    walk = found.chosen
    return Option(found, history.forecast(tuple(walk.edges.tolist()), *walk[1:], found.mean))


def shortlist(trip: Trip) -> list[Option]:
    """The walks that compete on their histories, the fastest first.

    The list is the same for every question about a trip. That is what makes budgets rise with
    confidence, and the best chance of keeping a budget equal the confidence that it was asked at.
    """
    factor = trip.router.times.trip_factor
    outcomes = [choose(trip, Plane(objective, factor), 0.0) for objective in SHORTLIST]
    walks = [outcomes[0].least_mean, *(outcome.best for outcome in outcomes)]
    return [with_history(trip, found, SHORTLIST[0]) for found in walks]


def most_promising(options: list[Option], plane: Plane) -> Option:
    """The least budget, or for a deadline the best chance."""
    if isinstance(plane.objective, ProbabilityTail):
        return max(options, key=lambda option: option.promise(plane)[1])
    return min(options, key=lambda option: option.promise(plane)[0])

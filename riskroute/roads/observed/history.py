"""What a period's readings say of one route."""

import math
from functools import lru_cache

import numpy as np

from riskroute.arrays import Floats, Ints, ranges
from riskroute.roads.observed.forecast import Forecast, forecast
from riskroute.roads.observed.moments import SLOT_S
from riskroute.roads.observed.observations import Observations
from riskroute.roads.observed.periods import Period
from riskroute.roads.observed.replay import replay
from riskroute.roads.times import TravelTimes
from riskroute.roads.trip import Walk

FEWEST_READINGS = 5
"""An edge with fewer in the period enters by its shrunk mean and variance."""
FEWEST_TRIPS = 10
REACH_S = 3600


class History:
    """Forecasts routes from the readings of one period.

    `bad_day_s` is each edge's 95% delay, were all edges to be slow together.
    """

    def __init__(
        self, observations: Observations, period: Period, times: TravelTimes, std_s: Floats
    ) -> None:
        self.bad_day_s = 1.645 * std_s
        self.period, self._observations, self._times = period, observations, times
        self._count = np.diff(period.readings.first)
        self.forecast = lru_cache(64)(self._forecast)

    def observed_share(self, edges: Ints, shares: Floats) -> float:
        """How much of a route's mean time is spent on edges with readings in the period."""
        mean_s = self._times.mean_s[edges] * shares
        return float(mean_s[self._count[edges] > 0].sum() / mean_s.sum()) if mean_s.any() else 1.0

    def _forecast(
        self, route: tuple[int, ...], start: float, stop: float, mean_s: float
    ) -> Forecast | None:
        """The distribution of the route's next trip; None if it has too little history."""
        readings, times, edges = self.period.readings, self._times, np.array(route, dtype=np.int64)
        shares = Walk(edges, start, stop).shares()
        known = self._count[edges] >= FEWEST_READINGS
        rows = ranges(readings.first[edges[known]], self._count[edges[known]])
        departures = _departures(readings.clock_s[rows], self._count[edges[known]])
        if len(departures) < FEWEST_TRIPS:
            return None
        # A gap is filled from the same period of the nearest day, which keeps the edge's spread.
        modelled = times.mean_s[edges, None]
        filling = replay(readings, edges, np.ones(len(edges)), departures, math.inf, modelled)
        driven = replay(self._observations, edges, shares, departures, REACH_S, filling)
        past = driven[known].sum(axis=0)
        found = forecast(past, self.period.day(departures))

        known_mean = float(times.mean_s[edges[known]] @ shares[known])
        rest_mean = max(mean_s - known_mean, 0.0)
        shared = times.trip_factor * rest_mean
        rest_std = math.sqrt(times.variance_s2[edges[~known]] @ shares[~known] + shared**2)
        if rest_mean <= 1e-9 * mean_s and known.all():
            return found
        scale = rest_std * past.std()
        correlation = min(shared * times.trip_factor * known_mean / scale, 1.0) if scale else 0.0
        return found.plus(rest_mean, rest_std, correlation)


def _departures(clock_s: Ints, counts: Ints) -> Ints:
    """A trip for each slot with a reading on the route; more where one edge has more readings."""
    if not len(clock_s):
        return clock_s
    slot = clock_s // SLOT_S
    busiest = int(np.argmax(counts))
    own = slice(counts[:busiest].sum(), counts[: busiest + 1].sum())
    slots, first = np.unique(slot, return_index=True)
    return np.sort(np.r_[clock_s[own], clock_s[first[~np.isin(slots, slot[own])]]])

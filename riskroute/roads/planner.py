"""Reliable routes on a network."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any

from riskroute.errors import NoRouteError, RiskrouteError
from riskroute.onestage.objectives import (
    Objective,
    ValueAtRisk,
    check_non_negative,
    check_objective,
)
from riskroute.roads.answering import answer
from riskroute.roads.clock import Moment, When
from riskroute.roads.layout import Layout
from riskroute.roads.location import Location
from riskroute.roads.network import Network, check_network
from riskroute.roads.observed.periods import PeriodKey, select_period
from riskroute.roads.places import Place, Places
from riskroute.roads.route import Route
from riskroute.roads.router import Router
from riskroute.roads.times import travel_times
from riskroute.roads.trip import Trip
from riskroute.roads.turns import legal_walks

NINETEEN_IN_TWENTY = ValueAtRisk(0.95)
PERIODS_KEPT = 16
LONGEST_SCHEDULE_S = 7 * 86_400


class Planner:
    """Prepares a network once, then finds routes on it. Threads may share one planner.

    Parameters
    ----------
    network
        From `load_network`, `download_network`, `demo_network` or `fit`.
    traffic
        ``"light"``, ``"typical"`` (the default) or ``"heavy"``, for estimated travel times.
    covariance
        For a map with its own times: a mapping from pairs of edge ids to covariances in s², a
        DataFrame labelled by edge ids, or a matrix in the order of the edges.
    window
        Count only the covariances within this many consecutive edges.
    samples
        Joint travel times in seconds, a row for each outcome: a DataFrame whose columns are edge
        ids, or an array with a column for every edge.
    """

    def __init__(
        self,
        network: Network,
        *,
        traffic: str | None = None,
        covariance: Any = None,
        window: int | None = None,
        samples: Any = None,
    ) -> None:
        check_network(network)
        if sum(given is not None for given in (covariance, samples, network.observations)) > 1:
            raise RiskrouteError(
                "Covariances, samples and a fitted network each say how edges vary together. "
                "Give only one of them."
            )
        if window is not None and covariance is None:
            raise RiskrouteError("A window limits which covariances count. Give covariance too.")
        self.network = network
        times, legal = travel_times(network, traffic), legal_walks(network)
        self._places = Places(network, legal)
        if covariance is not None:
            from riskroute.roads.dependence import with_covariance

            self._base = with_covariance(network, legal, times, covariance, window)
        elif samples is not None:
            from riskroute.roads.dependence import with_samples

            self._base = with_samples(network, legal, times, samples)
        else:
            self._base = Router(Layout(network, legal, 2 if network.observations else None), times)
        base = self._base
        self._fitted = lru_cache(PERIODS_KEPT)(lambda key: _fitted_router(base, key))

    def route(
        self,
        origin: Place,
        destination: Place,
        objective: Objective = NINETEEN_IN_TWENTY,
        depart: When | None = None,
        *,
        arrive: When | None = None,
        epsilon: float = 0.0,
    ) -> Route:
        """Find the route that is best under `objective`, to within ``1 + epsilon``.

        A place is a node id, a street name or a `Point`. Times are in seconds. On a fitted network
        `depart` chooses the period. With `arrive` in its place, the route's `depart` is the last
        whole minute at which to leave.

        Raises
        ------
        NoRouteError
            If no car may drive from the origin to the destination.
        """
        check_objective(objective)
        check_non_negative(epsilon, "epsilon")
        ends = self._places.locate(origin), self._places.locate(destination)
        if arrive is not None:
            if depart is not None:
                raise RiskrouteError("Give a time to depart or a time to arrive, not both.")
            return self._arriving(ends, objective, epsilon, self._moment(arrive, "arrive"))
        if depart is None:
            return answer(self._trip(self._router(None), *ends), objective, epsilon)
        moment = self._moment(depart, "depart")
        route = answer(self._trip(self._router(moment), *ends), objective, epsilon)
        return replace(route, depart=moment.shown)

    def _moment(self, when: When, name: str) -> Moment:
        observations = self.network.observations
        return Moment.of(when, observations.timezone if observations else "", name)

    def _router(self, moment: Moment | None) -> Router:
        if not self.network.observations:
            return self._base
        return self._fitted(moment and PeriodKey.at(moment.clock_s))

    def _arriving(
        self, ends: tuple[Location, Location], objective: Objective, epsilon: float, arrive: Moment
    ) -> Route:
        """Go back minute by minute, since each period has its own route and budget."""
        routes: dict[Router, Route] = {}

        def leaving(lead_s: int) -> Route:
            if (router := self._router(arrive.earlier(lead_s))) not in routes:
                routes[router] = answer(self._trip(router, *ends), objective, epsilon)
            return routes[router]

        for lead_s in range(arrive.local.second, LONGEST_SCHEDULE_S, 60):
            if math.ceil(round((route := leaving(lead_s)).budget_s, 6)) <= lead_s:
                return replace(route, depart=arrive.earlier(lead_s).shown, arrive=arrive.shown)
        raise RiskrouteError("This trip takes over a week, so ask for it without a time to arrive.")

    def _trip(self, router: Router, origin: Location, destination: Location) -> Trip:
        """A trip between two locations, moving points off stranded fragments if that helps."""
        trip = Trip(router, origin, destination)
        if trip.fastest:
            return trip
        choices = [
            [end, *filter(None, [self._places.off_fragment(end)])] for end in (origin, destination)
        ]
        moves = list(product(*choices))[1:]
        for start, end in sorted(moves, key=lambda pair: pair[0].offset_m + pair[1].offset_m):
            if (trip := Trip(router, start, end)).fastest:
                return trip
        raise NoRouteError(
            f"No route leads from {origin.label} to {destination.label}: the roads between them "
            "are one-way, closed to cars or off this map. Try a nearby place or a larger map."
        )


def _fitted_router(base: Router, key: PeriodKey | None) -> Router:
    from riskroute.roads.observed.history import History
    from riskroute.roads.observed.moments import period_model

    observations = base.network.observations
    assert observations
    period = select_period(observations, key)
    times, covariances, std_s = period_model(base.network, base.times, period)
    history = History(observations, period, times, std_s)
    return Router(base.layout, times, covariances=covariances, history=history)

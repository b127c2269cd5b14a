"""Reliable routes on a network."""

import math
from itertools import product

from riskroute.errors import NoRouteError, RiskrouteError
from riskroute.onestage.objectives import (
    Objective,
    ProbabilityTail,
    ValueAtRisk,
    check_non_negative,
    check_objective,
)
from riskroute.onestage.plane import Candidate, Plane
from riskroute.onestage.result import relative_gap
from riskroute.onestage.search import ROUNDING, Outcome, search
from riskroute.roads.course import Course
from riskroute.roads.location import Location
from riskroute.roads.network import Network
from riskroute.roads.places import Place, Places
from riskroute.roads.report import distance
from riskroute.roads.route import Route
from riskroute.roads.router import Router
from riskroute.roads.times import travel_times
from riskroute.roads.trip import Trip
from riskroute.roads.turns import legal_walks

NOTABLE_OFFSET_M = 100
_NINETEEN_IN_TWENTY = ValueAtRisk(0.95)


class Planner:
    """Prepares a network once, then finds routes on it. Threads may share one planner.

    Parameters
    ----------
    network
        From `load_network`, `download_network` or `demo_network`.
    traffic
        ``"light"``, ``"typical"`` (the default) or ``"heavy"``, for a map whose travel times are
        estimated.
    """

    def __init__(self, network: Network, *, traffic: str | None = None) -> None:
        if not isinstance(network, Network):
            raise RiskrouteError(
                f"A planner needs a network, not {network!r:.60}. Pass it through load_network."
            )
        self.network = network
        times = travel_times(network, traffic)
        walks = legal_walks(network)
        self._places = Places(network, walks)
        self._router = Router(network, walks, times)

    def route(
        self,
        origin: Place,
        destination: Place,
        objective: Objective = _NINETEEN_IN_TWENTY,
        *,
        epsilon: float = 0.0,
    ) -> Route:
        """Find the route that is best under `objective`, to within ``1 + epsilon``.

        A place is a node id, a street name or a `Point`. Times are in seconds.

        Raises
        ------
        NoRouteError
            If no car may drive from the origin to the destination.
        """
        check_objective(objective)
        check_non_negative(epsilon, "epsilon")
        router = self._router
        trip = self._connect(router, self._places.locate(origin), self._places.locate(destination))
        plane = Plane(objective, router.times.trip_factor)
        outcome = search(trip.probe, plane, total_variance=router.total_variance, epsilon=epsilon)
        notes = _notes(router, trip, outcome, objective)

        def build(found: Candidate, faster: Route | None) -> Route:
            variance = plane.whole_variance(found.mean, found.variance)
            budget_s, probability = objective._promise(found.mean, variance)
            value = objective.value(found.mean, variance)
            course = Course(self.network, found.chosen, trip.origin, trip.destination)
            return Route(
                nodes=course.nodes(),
                edges=self.network.edge_ids[found.chosen.edges].tolist(),
                length_m=course.length_m(),
                mean_s=found.mean,
                std_s=math.sqrt(variance),
                budget_s=budget_s,
                probability=probability,
                gap=relative_gap(value, objective._value_of(outcome.bound)),
                guaranteed=not outcome.seeks_risk,
                oracle_calls=outcome.calls,
                estimated=router.times.traffic is not None,
                notes=notes,
                objective=objective,
                _course=course,
                _faster=faster,
            )

        is_slower = outcome.best.mean > outcome.least_mean.mean * (1 + ROUNDING)
        return build(outcome.best, build(outcome.least_mean, None) if is_slower else None)

    def _connect(self, router: Router, origin: Location, destination: Location) -> Trip:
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


def _notes(router: Router, trip: Trip, outcome: Outcome, objective: Objective) -> list[str]:
    notes = []
    for end in trip.origin, trip.destination:
        if end.note:
            notes.append(end.note)
        if end.offset_m > NOTABLE_OFFSET_M:
            notes.append(f"{end.label} is {distance(end.offset_m)} from the road used for it.")
    if trip.needs_local_roads:
        notes.append("The only way leads through roads that are for local access only.")
    roads = router.network.roads
    if roads and roads.ferry[outcome.best.chosen.edges].any():
        notes.append("This route takes a ferry. The wait for its departure is not included.")
    if outcome.seeks_risk and isinstance(objective, ProbabilityTail):
        notes.append("Even the fastest route usually takes longer than this deadline.")
    elif outcome.seeks_risk:
        notes.append("A confidence under 50% rewards risk, so the best route cannot be proven.")
    if router.times.traffic:
        notes.append(
            f"Times are estimated from road classes and speed limits, "
            f"for {router.times.traffic} traffic."
        )
    return notes

"""The shortest-path oracle for one origin and destination."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.arrays import Ints
from riskroute.onestage.plane import Candidate
from riskroute.roads.kernels import Arcs, mean_time_to, shortest_walk
from riskroute.roads.location import Location
from riskroute.roads.router import Router


class Walk(NamedTuple):
    """Edges driven, from `start` of the way along the first to `stop` of the way along the last."""

    edges: Ints
    start: float
    stop: float


class Trip:
    """Answers a frontier search's probes. A thread must finish one trip before it begins another.

    Attributes
    ----------
    fastest
        The walk of least mean; None if there is no walk.
    needs_local_roads
        Whether the only way leads through local-access roads that neither end lies on.
    """

    def __init__(self, router: Router, origin: Location, destination: Location) -> None:
        self.origin, self.destination = origin, destination
        self._router, self._scratch = router, router.scratch
        network, times = router.network, router.times
        starts = [
            (router.state_after[edge], edge, *times.part(edge, share, 1))
            for edge, share in origin.along
        ]
        ends = [
            (network.tail[edge], edge, *times.part(edge, 0, share), *times.part(edge, share, 1))
            for edge, share in destination.along
        ]
        self._starts = np.array(starts or [(origin.node, -1, 0, 0)], dtype=np.float64)
        self._ends = np.array(ends or [(destination.node, -1, 0, 0, 0, 0)], dtype=np.float64)
        self._direct = [
            Candidate(*times.part(edge, start, stop), Walk(np.array([edge]), start, stop))
            for edge, start in origin.along
            for other, stop in destination.along
            if edge == other and start <= stop
        ]
        goal = int(router.arcs.node[int(self._starts[0, 0])])
        self._radius = mean_time_to(*router.backward, self._ends, goal, self._scratch)
        self._is_open = router.open_zones(origin, destination)
        self.fastest = self._shortest(router.arcs, 0.0)
        self.needs_local_roads = False
        if self.fastest is None and not self._is_open.all():
            self._open_unavoidable_zones()

    def probe(self, slope: float) -> Candidate:
        """The walk of least ``mean + slope * variance``."""
        found = self.fastest if slope == 0 else self._shortest(self._router.arcs, slope)
        assert found
        return found

    def _shortest(self, arcs: Arcs, slope: float) -> Candidate | None:
        # Mean times are no lower bound on variance alone, nor on a mean less some variance.
        radius = self._radius if 0 <= slope < math.inf else 0.0
        first, last, mean, variance, edges = shortest_walk(
            arcs, self._is_open, self._starts, self._ends, slope, radius, self._scratch
        )
        found = self._direct
        if first >= 0:
            start = self.origin.along[first][1] if self.origin.along else 0.0
            stop = self.destination.along[last][1] if self.destination.along else 1.0
            found = [*found, Candidate(mean, variance, Walk(edges, start, stop))]
        return min(found, key=lambda candidate: candidate.weight(slope), default=None)

    def _open_unavoidable_zones(self) -> None:
        """Open the zones on the walk that spends least time in closed ones."""
        arcs, is_open = self._router.arcs, self._is_open
        self._is_open = np.ones_like(is_open)
        reluctant = arcs._replace(mean=arcs.mean + 1e6 * (arcs.mean + 1) * ~is_open[arcs.zone])
        if found := self._shortest(reluctant, 0.0):
            is_open[self._router.zone[found.chosen.edges]] = True
            self._is_open, self.needs_local_roads = is_open, True
            self.fastest = self._shortest(arcs, 0.0)

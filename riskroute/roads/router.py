"""A network's legal walks and travel times, laid out for the kernels."""

import threading

import numpy as np

from riskroute.arrays import Flags, group_by
from riskroute.onestage.walks import WalkGraph
from riskroute.roads.connectivity import local_zones
from riskroute.roads.kernels import Arcs, Scratch
from riskroute.roads.location import Location
from riskroute.roads.network import Network
from riskroute.roads.times import U_TURN_S, TravelTimes
from riskroute.roads.turns import u_turns


class Router:
    """Everything that trips on one set of travel times share. Safe to share between threads."""

    def __init__(self, network: Network, walks: WalkGraph, times: TravelTimes) -> None:
        self.network, self.times = network, times
        self.zone = local_zones(network)
        self.arcs = Arcs(
            first_out=walks.first_out.astype(np.int32),
            head=walks.head.astype(np.int32),
            edge=walks.edge.astype(np.int32),
            zone=self.zone[walks.edge],
            mean=times.mean_s[walks.edge] + U_TURN_S * u_turns(network, walks),
            variance=times.variance_s2[walks.edge],
            node=walks.node.astype(np.int32),
        )
        first_in, incoming = group_by(network.head, network.node_count)
        self.backward = (
            first_in.astype(np.int32),
            network.tail[incoming].astype(np.int32),
            times.mean_s[incoming],
        )
        # Every edge leaves a starting state once, and those arcs come first.
        self.state_after = np.empty(network.edge_count, dtype=np.int32)
        self.state_after[walks.edge[: network.edge_count]] = walks.head[: network.edge_count]
        self.total_variance = float(times.variance_s2.sum())

        self._zone_count = int(self.zone.max()) + 1
        self._zone_of_node = np.zeros(network.node_count, dtype=np.int32)
        for edges in self.zone > 0, self.zone == 0:
            for end in network.tail, network.head:
                self._zone_of_node[end[edges]] = self.zone[edges]
        self._threads = threading.local()

    def open_zones(self, *locations: Location) -> Flags:
        """The zones that a trip may use: the public roads, and those that its ends lie inside."""
        is_open = np.zeros(self._zone_count, dtype=bool)
        is_open[0] = True
        for location in locations:
            if location.node is not None:
                is_open[self._zone_of_node[location.node]] = True
            for edge, _ in location.along:
                is_open[self.zone[edge]] = True
        return is_open

    @property
    def scratch(self) -> Scratch:
        """This thread's working memory."""
        if not hasattr(self._threads, "scratch"):
            states = len(self.arcs.node)
            slots = len(self.arcs.head) + self.network.edge_count + 2
            self._threads.scratch = Scratch(
                distance=np.full(states, np.inf),
                parent=np.empty(states, dtype=np.int32),
                parent_arc=np.empty(states, dtype=np.int32),
                touched=np.empty(states, dtype=np.int32),
                keys=np.empty(slots),
                items=np.empty(slots, dtype=np.int32),
                potential=np.empty(self.network.node_count),
            )
        scratch: Scratch = self._threads.scratch
        return scratch

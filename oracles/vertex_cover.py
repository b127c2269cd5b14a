"""Weighted vertex cover, within a factor of 2."""

from typing import Any

import numpy as np

from oracles.base import BuiltInOracle
from oracles.graphs import edge_list
from oracles.protocol import Floats


class VertexCover(BuiltInOracle):
    """Nodes that touch every edge, by the local ratio method of Bar-Yehuda and Even (1981).

    The cover weighs at most twice the optimum of the LP relaxation, and so at most twice the
    lightest cover. No node of it can be dropped. Directions are ignored; a loop forces its node.

    Parameters
    ----------
    graph
        A NetworkX graph, whose i-th node is element `i`; or an (m, 2) array or a list of node
        pairs. The nodes of pairs come in ascending order if all are numbers, and otherwise in
        order of first appearance; ``labels(range(size))`` lists them.
    """

    ratio = 2.0

    def __init__(self, graph: Any) -> None:
        edges = edge_list(graph)
        self._nodes = edges.nodes
        self.size = len(edges.nodes)
        self._ends = list(zip(edges.tail.tolist(), edges.head.tolist(), strict=True))
        self._neighbours: list[list[int]] = [[] for _ in edges.nodes]
        for one, other in self._ends:
            self._neighbours[one].append(other)
            self._neighbours[other].append(one)

    def _minimize(self, weights: Floats) -> list[int]:
        # The payments are a feasible solution of the dual LP, and each goes to at most two nodes.
        unpaid = weights.tolist()
        for one, other in self._ends:
            if (first := unpaid[one]) and (second := unpaid[other]):
                payment = min(first, second)
                unpaid[one], unpaid[other] = first - payment, second - payment

        cover = {node for node, rest in enumerate(unpaid) if not rest}
        for node in np.argsort(-weights, kind="stable").tolist():
            if node in cover:
                cover.remove(node)
                if not cover.issuperset(self._neighbours[node]):
                    cover.add(node)
        return sorted(cover)

    def _label(self, index: int) -> Any:
        return self._nodes[index]

"""An exact mean–risk spanning tree on 100,000 edges, beside one SciPy spanning tree."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

import oracles
import riskroute as rr
from benchmarks._harness import Targets, seconds

EDGES = 100_000
OBJECTIVE = rr.MeanRisk(1.0)


def connected_graph(nodes: int, rng: np.random.Generator) -> Any:
    """A random tree, filled up with random edges."""
    graph = nx.empty_graph(nodes)
    graph.add_edges_from((node, int(rng.integers(node))) for node in range(1, nodes))
    while missing := EDGES - graph.number_of_edges():
        pairs = rng.integers(nodes, size=(missing, 2))
        graph.add_edges_from(pairs[pairs[:, 0] != pairs[:, 1]].tolist())
    return graph


def solve(graph: Any, mean: Any, variance: Any) -> Any:
    """All that a user waits for: building the oracle, and the search."""
    return rr.solve(oracles.SpanningTree(graph), mean, variance, OBJECTIVE)


def compare(targets: Targets, name: str, graph: Any, mean: Any, variance: Any) -> None:
    """Time SciPy on a ready matrix, and the whole solve from arrays and from NetworkX."""
    pairs = np.array(graph.edges, dtype=np.int32)
    matrix = csr_array((mean, tuple(pairs.T)), shape=(len(graph), len(graph)))
    rounds = [
        [
            seconds(minimum_spanning_tree, matrix),
            seconds(solve, pairs, mean, variance),
            seconds(solve, graph, mean, variance),
        ]
        for _ in range(8)
    ]
    scipy, arrays, networkx = np.median(rounds[1:], axis=0)

    result = solve(pairs, mean, variance)
    least_mean = oracles.SpanningTree(pairs).minimize(mean)
    neutral = OBJECTIVE.value(mean[least_mean].sum(), variance[least_mean].sum())
    print(
        f"{name}: {result.oracle_calls} calls, {1 - result.value / neutral:.2%} better than the "
        f"tree of least mean. SciPy {scipy * 1e3:.1f} ms, from arrays {arrays * 1e3:.1f} ms, "
        f"from NetworkX {networkx * 1e3:.1f} ms ({networkx / scipy:.1f} times SciPy)"
    )
    targets.at_most("from arrays over SciPy", arrays / scipy, 10)


with Targets() as targets:
    rng = np.random.default_rng(0)
    for nodes in 2_000, 20_000, 50_000:
        graph = connected_graph(nodes, rng)
        mean, variance = 1 - rng.random((2, EDGES))
        compare(targets, f"{nodes} nodes, independent", graph, mean, variance)
        # Means add up faster than deviations, so risk counts only if variances grow with the tree.
        risky = nodes * variance * (1 - mean)
        compare(targets, f"{nodes} nodes, cheap edges are risky", graph, mean, risky)

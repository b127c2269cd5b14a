"""How many oracle calls each method needs to certify 99.9% for a 95% value at risk."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import oracles
import riskroute as rr
from benchmarks._harness import Targets
from benchmarks._maps import as_networkx, random_pairs, sydney

INSTANCES, SLOW_INSTANCES = 300, 30
rng = np.random.default_rng(0)


def grids(side: int) -> Iterator[tuple[Any, ...]]:
    """Corner to corner, with means and variances uniform on (0, 1)."""
    node = np.arange(side * side).reshape(side, side)
    pairs = np.c_[
        np.r_[node[:-1].ravel(), node[:, :-1].ravel()], np.r_[node[1:].ravel(), node[:, 1:].ravel()]
    ]
    oracle = oracles.ShortestPath(pairs, 0, side * side - 1, directed=False)
    for _ in range(INSTANCES):
        yield oracle, *rng.random((2, len(pairs)))


def sydney_trips() -> Iterator[tuple[Any, ...]]:
    """Random pairs."""
    network = sydney()
    assert network.given
    pairs = network.node_ids[np.c_[network.tail, network.head]]
    for ends in random_pairs(as_networkx(network), INSTANCES):
        yield oracles.ShortestPath(pairs, *ends), network.given.mean_s, network.given.variance_s2


with Targets() as targets:
    families = {f"{side}×{side} grid": grids(side) for side in (10, 30, 100)}
    for name, instances in (families | {"Sydney": sydney_trips()}).items():
        calls: dict[str, list[int]] = {}
        for number, problem in enumerate(instances):
            runs: list[tuple[Any, float]] = [("search", 1e-3), ("search", 0)]
            if number < SLOW_INSTANCES:
                runs += [("enumerate", 0), ("fptas", 1e-3), ("geometric", 1e-3)]
            for method, epsilon in runs:
                oracle, mean, variance = problem
                result = rr.solve(oracle, mean, variance, rr.ValueAtRisk(), epsilon, method=method)
                assert result.gap <= epsilon
                calls.setdefault(f"{method} at {epsilon:g}", []).append(result.oracle_calls)
        print(
            name,
            *(f"{run}: {np.mean(n):.1f} (most {max(n)})" for run, n in calls.items()),
            sep="; ",
        )
        default = np.array(calls["search at 0.001"])
        targets.at_most("mean calls", default.mean(), 4)
        targets.at_least("% of instances within 6 calls", 100 * np.mean(default <= 6), 99)

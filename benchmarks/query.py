"""A whole exact reliable query, beside one ordinary NetworkX query."""

import networkx as nx
import numpy as np

import riskroute as rr
from benchmarks._harness import Targets, seconds
from benchmarks._maps import as_networkx, random_pairs, sydney

with Targets() as targets:
    for name, load in {"Demo city": rr.demo_network, "Sydney": sydney}.items():
        network = load()
        graph, planner = as_networkx(network), rr.Planner(network)
        pairs = random_pairs(graph, 300)
        planner.route(pairs[0][0], pairs[0][1])
        ours, theirs = 1000 * np.median(
            [
                (seconds(planner.route, a, b), seconds(nx.shortest_path, graph, a, b, "weight"))
                for a, b in pairs
            ],
            axis=0,
        )
        print(f"{name}: riskroute {ours:.2f} ms, NetworkX {theirs:.1f} ms")
        targets.at_most("share of NetworkX's time", ours / theirs, 0.25)

"""A batch's throughput on two threads, beside one."""

import numpy as np

import riskroute as rr
from benchmarks._harness import Targets, seconds
from benchmarks._maps import as_networkx, dimacs, random_pairs, sydney

with Targets() as targets:
    for name in "sydney", "rome", "moscow":
        network = sydney() if name == "sydney" else dimacs(name)
        planner, trips = rr.Planner(network).prepare(), random_pairs(as_networkx(network), 2400)
        batches = [rr.Batch(planner, threads=threads) for threads in (1, 2)]
        batches[1].routes(trips[:400])
        one, two = np.median(
            [[seconds(b.routes, trips) for b in batches] for _ in range(5)], axis=0
        )
        print(
            f"{name}: {len(trips) / one:,.0f} trips/s on one thread, {len(trips) / two:,.0f} on two"
        )
        targets.at_least("two threads over one", one / two, 1.7)

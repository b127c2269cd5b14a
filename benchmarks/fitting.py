"""Fitting all of Aarhus beside pandas reading it, and how the cost grows with the rows."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import pandas as pd

import riskroute as rr
from benchmarks._harness import Targets, dataset, peak_memory_mb, seconds
from benchmarks._observed import AARHUS_TIMES, AARHUS_ZONE, aarhus


def fit_and_route(network: rr.Network, path: Path) -> None:
    """A period's model is estimated when a route first needs it, so a route belongs in the time."""
    planner = rr.Planner(rr.fit(network, path, timezone=AARHUS_ZONE))
    planner.route(4364, 2651, depart="08:00")


def cost(small: Path, path: Path) -> tuple[float, float]:
    """Seconds, and megabytes above what a fit of a few rows needs."""
    network = aarhus()
    fit_and_route(network, small)
    before = peak_memory_mb()
    return seconds(fit_and_route, network, path), peak_memory_mb() - before


if __name__ == "__main__":
    with Targets() as targets, tempfile.TemporaryDirectory() as folder:
        real, network = dataset(AARHUS_TIMES), aarhus()
        fit_and_route(network, real)
        ours = median(seconds(fit_and_route, network, real) for _ in range(5))
        theirs = median(seconds(pd.read_csv, real) for _ in range(5))
        print(f"Aarhus: fit and a first route {ours:.2f} s, pandas.read_csv {theirs:.2f} s")
        targets.at_most("times pandas", ours / theirs, 5)

        header, *rows = pd.read_csv(real, dtype=str).to_csv(index=False).splitlines(keepends=True)
        small, once, tenfold = (Path(folder) / f"{name}.csv" for name in ("small", "1", "10"))
        once.write_text(header + "".join(rows))
        tenfold.write_text(header + "".join(f"{2014 + k}{r[4:]}" for k in range(10) for r in rows))
        small.write_text(header + "".join(rows[::100]))
        costs = []
        for path in once, tenfold:
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                costs.append(fresh.submit(cost, small, path).result())
            print(f"{path.stem} times the rows: {costs[-1][0]:.1f} s, {costs[-1][1]:,.0f} MB")
        for what, one, ten in zip(("time", "memory"), *costs, strict=True):
            targets.at_most(f"growth in {what}", ten / one, 11)

"""The published instances as two-stage problems, and scenarios for them."""

import time
from typing import Any

import numpy as np

from benchmarks._harness import dataset
from riskroute import twostage as ts

INFLATION = 4
FILES = {
    **{name: f"{name}.txt" for name in ("scp41", "scpa1", "scpd1", "cap71", "cap131")},
    **{name: f"{name}.stp" for name in ("b01", "b10", "c01")},
    **{name: f"{name}.clq" for name in ("MANN_a9", "C125.9")},
}
CHANCES: dict[Any, float] = {
    ts.SetCover: 0.15,
    ts.FacilityLocation: 0.3,
    ts.SteinerTree: 0.3,
    ts.VertexCover: 0.15,
}


def instance(name: str) -> Any:
    """A problem whose recourse costs four times the price."""
    kind = "dimacs-complement" if FILES[name].endswith(".clq") else None
    return ts.read_problem(dataset(f"benchmarks/{FILES[name]}"), inflation=INFLATION, format=kind)


def days(problem: Any, count: int, seed: int = 0, chance: Any = None) -> ts.Scenarios:
    """Equally likely scenarios in which the elements come up independently."""
    draws = np.random.default_rng(seed).random((count, len(problem.elements)))
    return ts.Scenarios(draws < (CHANCES[type(problem)] if chance is None else chance))


def timed(problem: Any, scenarios: Any, model: Any = None, **options: Any) -> tuple[ts.Plan, float]:
    """A plan and the seconds that it took."""
    start = time.perf_counter()
    plan = ts.solve(problem, scenarios, model, **options)
    return plan, time.perf_counter() - start

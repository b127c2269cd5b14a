"""An oracle together with the means and variances of its elements."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from oracles.errors import OracleError
from oracles.protocol import Oracle, check_declaration, checked_answer, checked_weights
from riskroute.errors import RiskrouteError
from riskroute.onestage.plane import Candidate

LARGEST_FIGURE = 1e60
"""The level curves' equations take fourth powers, which must not overflow."""


@contextmanager
def _as_our_error() -> Iterator[None]:
    try:
        yield
    except OracleError as error:
        raise RiskrouteError(str(error)) from error


class Instance:
    """Checks a problem once, then answers a search's probes."""

    def __init__(self, oracle: Oracle, mean: ArrayLike, variance: ArrayLike) -> None:
        if not isinstance(oracle, Oracle):
            raise RiskrouteError(
                f"An oracle needs .size, .ratio and .minimize(weights), which {oracle!r:.60} "
                "lacks. oracles.from_function makes one from a function."
            )
        with _as_our_error():
            check_declaration(oracle.size, oracle.ratio)
            self.mean = checked_weights(mean, oracle.size, "mean")
            self.variance = checked_weights(variance, oracle.size, "variance")
        if max(self.mean.max(initial=0), self.variance.max(initial=0)) > LARGEST_FIGURE:
            raise RiskrouteError(f"Figures above {LARGEST_FIGURE:g} overflow. Use a larger unit.")
        self.oracle = oracle
        self.ratio = float(oracle.ratio)
        self.total_variance = float(self.variance.sum())

    def probe(self, slope: float) -> Candidate:
        """Call the oracle on ``mean + slope * variance``."""
        if slope == math.inf:
            weights = self.variance.copy()
        else:
            weights = np.maximum(self.mean + slope * self.variance, 0.0)
        with _as_our_error():
            chosen = checked_answer(self.oracle.minimize(weights), self.oracle.size)
        return Candidate(float(self.mean[chosen].sum()), float(self.variance[chosen].sum()), chosen)

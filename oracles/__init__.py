"""Deterministic solvers behind one protocol: `.size`, `.ratio` and `.minimize(weights)`."""

from oracles.errors import InfeasibleError, OracleError
from oracles.protocol import Oracle, from_function

__all__ = ["InfeasibleError", "Oracle", "OracleError", "from_function"]

"""Compiled inner loops. Importing this loads Numba, so oracles do it on first use."""

from oracles.kernels.forests import kruskal
from oracles.kernels.matching import match_rows

__all__ = ["kruskal", "match_rows"]

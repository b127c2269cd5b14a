"""Deterministic solvers behind one protocol: `.size`, `.ratio` and `.minimize(weights)`."""

from oracles.assignment import Assignment
from oracles.binary_program import BinaryProgram
from oracles.errors import InfeasibleError, OracleError
from oracles.matroids import Matroid, PartitionMatroid, UniformMatroid
from oracles.protocol import Oracle, from_function
from oracles.set_cover import SetCover
from oracles.shortest_path import ShortestPath
from oracles.spanning_tree import GraphicMatroid, SpanningTree
from oracles.vertex_cover import VertexCover

__all__ = [
    "Assignment",
    "BinaryProgram",
    "GraphicMatroid",
    "InfeasibleError",
    "Matroid",
    "Oracle",
    "OracleError",
    "PartitionMatroid",
    "SetCover",
    "ShortestPath",
    "SpanningTree",
    "UniformMatroid",
    "VertexCover",
    "from_function",
]

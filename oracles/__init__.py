"""Deterministic solvers behind one protocol: `.size`, `.ratio` and `.minimize(weights)`."""

from oracles.assignment import Assignment
from oracles.binary_program import BinaryProgram
from oracles.edge_cover import EdgeCover
from oracles.errors import InfeasibleError, OracleError
from oracles.facility_location import FacilityLocation
from oracles.matroids import Matroid, PartitionMatroid, UniformMatroid
from oracles.protocol import Oracle, from_function
from oracles.set_cover import SetCover
from oracles.shortest_path import ShortestPath
from oracles.spanning_tree import GraphicMatroid, SpanningTree
from oracles.steiner_tree import SteinerTree
from oracles.tree_multicut import TreeMulticut
from oracles.vertex_cover import VertexCover

__all__ = [
    "Assignment",
    "BinaryProgram",
    "EdgeCover",
    "FacilityLocation",
    "GraphicMatroid",
    "InfeasibleError",
    "Matroid",
    "Oracle",
    "OracleError",
    "PartitionMatroid",
    "SetCover",
    "ShortestPath",
    "SpanningTree",
    "SteinerTree",
    "TreeMulticut",
    "UniformMatroid",
    "VertexCover",
    "from_function",
]

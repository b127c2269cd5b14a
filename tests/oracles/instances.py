"""Small random instances of every oracle, with all their solutions found by enumeration.

A solution is a tuple of indices: in travel order for a path, and otherwise ascending.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import combinations, product

import networkx as nx
import numpy as np
from scipy.sparse import csr_array

import oracles

Instance = tuple[oracles.Oracle, list[tuple[int, ...]]]


def subsets(size):
    return [subset for count in range(size + 1) for subset in combinations(range(size), count)]


def _largest(solutions):
    most = max(map(len, solutions))
    return [solution for solution in solutions if len(solution) == most]


def _pairs(rng, nodes, count):
    return [tuple(pair) for pair in rng.integers(nodes, size=(count, 2)).tolist()]


def _in_some_form(rng, pairs, directed=False):
    """The graph as an oracle may be given it, and its edges' ends in the order of the elements."""
    pairs = [pairs[index] for index in rng.permutation(len(pairs))]
    form = rng.integers(4)
    if form < 2:
        return np.array(pairs) if form else pairs, pairs
    kinds = (nx.DiGraph, nx.MultiDiGraph) if directed else (nx.Graph, nx.MultiGraph)
    graph = kinds[form - 2](pairs)
    return graph, [edge[:2] for edge in graph.edges]


def _paths(ends, directed, node, target, visited=()):
    if node == target:
        yield ()
        return
    for edge, pair in enumerate(ends):
        for tail, head in [pair] if directed else [pair, pair[::-1]]:
            if tail == node and head not in (node, *visited):
                for rest in _paths(ends, directed, head, target, (*visited, node)):
                    yield (edge, *rest)


def shortest_path(rng):
    nodes, directed = int(rng.integers(3, 7)), bool(rng.integers(2))
    pairs = [(node, node + 1) for node in range(nodes - 1)] + _pairs(rng, nodes, 8)
    graph, ends = _in_some_form(rng, pairs, directed)
    target = 0 if rng.random() < 0.05 else nodes - 1
    oracle = oracles.ShortestPath(graph, 0, target, directed=directed)
    return oracle, list(_paths(ends, directed, 0, target))


def _is_forest(ends):
    part = {node: node for pair in ends for node in pair}
    for one, other in ends:
        if part[one] == part[other]:
            return False
        part = {node: part[one] if old == part[other] else old for node, old in part.items()}
    return True


def _spanning_forests(ends):
    return _largest([s for s in subsets(len(ends)) if _is_forest([ends[edge] for edge in s])])


def spanning_tree(rng):
    nodes = int(rng.integers(2, 6))
    pairs = [(node, int(rng.integers(node))) for node in range(1, nodes)] + _pairs(rng, nodes, 4)
    graph, ends = _in_some_form(rng, pairs)
    return oracles.SpanningTree(graph), _spanning_forests(ends)


def graphic_matroid(rng):
    pairs = _pairs(rng, 4, 5) + [(u + 4, v + 4) for u, v in _pairs(rng, 3, 3)]
    graph, ends = _in_some_form(rng, pairs)
    return oracles.GraphicMatroid(graph), _spanning_forests(ends)


def uniform_matroid(rng):
    size = int(rng.integers(1, 9))
    rank = int(rng.integers(size + 1))
    return oracles.UniformMatroid(size, rank), list(combinations(range(size), rank))


def partition_matroid(rng):
    groups = rng.choice(list("abc"), 8).tolist()
    capacity = dict(zip("abc", rng.integers(4, size=3).tolist(), strict=True))
    if uniform := rng.random() < 0.3:
        capacity = dict.fromkeys("abc", capacity["a"])
    within = [s for s in subsets(8) if Counter(groups[i] for i in s) <= Counter(capacity)]
    return oracles.PartitionMatroid(groups, capacity["a"] if uniform else capacity), _largest(
        within
    )


def _no_sum_vanishes(vectors):
    """Linear independence over GF(2), with each vector's coordinates as bits."""
    span = {0}
    for vector in vectors:
        span |= {vector ^ member for member in span}
    return len(span) == 2 ** len(vectors)


def matroid(rng):
    vectors = rng.choice(16, 7, replace=False).tolist()
    independent = [s for s in subsets(7) if _no_sum_vanishes([vectors[i] for i in s])]
    return oracles.Matroid(vectors, _no_sum_vanishes), _largest(independent)


def _matchings(cells, count):
    return [
        subset
        for subset in combinations(range(len(cells)), count)
        if all(len({cells[i][side] for i in subset}) == count for side in (0, 1))
    ]


def dense_assignment(rng):
    shape = tuple(rng.integers(1, 5, 2).tolist())
    return oracles.Assignment(shape), _matchings(list(np.ndindex(shape)), min(shape))


def sparse_assignment(rng):
    rows, columns = rng.integers(2, 5, 2).tolist()
    cells = [(i % rows, i % columns) for i in range(max(rows, columns))]
    cells += [tuple(cell) for cell in rng.integers([rows, columns], size=(7, 2)).tolist()]
    graph = cells = [cells[index] for index in rng.permutation(len(cells))]
    if rng.random() < 0.5:
        graph = nx.MultiGraph()
        nodes = rng.permutation(rows + columns).tolist()
        graph.add_nodes_from((node, {"bipartite": int(node >= rows)}) for node in nodes)
        graph.add_edges_from((row, rows + column) for row, column in cells)
        cells = [sorted(edge[:2]) for edge in graph.edges]
    return oracles.Assignment(graph), _matchings(cells, min(rows, columns))


def vertex_cover(rng):
    graph, ends = _in_some_form(rng, _pairs(rng, 7, rng.integers(2, 11)), rng.random() < 0.3)
    nodes = list(graph) if isinstance(graph, nx.Graph) else np.unique(ends).tolist()
    edges = [{nodes.index(one), nodes.index(other)} for one, other in ends]
    covers = [s for s in subsets(len(nodes)) if all(edge.intersection(s) for edge in edges)]
    return oracles.VertexCover(graph), covers


def set_cover(rng):
    sets = [set(rng.integers(7, size=rng.integers(6)).tolist()) for _ in range(7)]
    universe = set().union(*sets)
    if restricted := rng.random() < 0.5:
        universe = {member for member in sorted(universe) if rng.random() < 0.7}
    covers = [s for s in subsets(7) if universe <= set().union(*(sets[i] for i in s))]
    return oracles.SetCover(sets, universe if restricted else None), covers


def edge_cover(rng):
    graph, ends = _in_some_form(rng, _pairs(rng, 6, rng.integers(2, 9)), rng.random() < 0.3)
    nodes = np.unique(ends).tolist()
    if restricted := rng.random() < 0.5:
        nodes = [node for node in nodes if rng.random() < 0.7]
    covers = [s for s in subsets(len(ends)) if set(nodes) <= {v for i in s for v in ends[i]}]
    return oracles.EdgeCover(graph, nodes if restricted else None), covers


def tree_multicut(rng):
    graph, ends = _in_some_form(rng, [(node, int(rng.integers(node))) for node in range(1, 8)])
    pairs = [rng.choice(8, 2, replace=False).tolist() for _ in range(rng.integers(1, 6))]
    paths = [set(next(_paths(ends, False, *pair))) for pair in pairs]
    cuts = [s for s in subsets(7) if all(path.intersection(s) for path in paths)]
    return oracles.TreeMulticut(graph, pairs), cuts


def facility_location(rng):
    facilities, clients = rng.integers(1, 4, 2).tolist()
    solutions = [
        (
            *sorted(set(servers)),
            *sorted(facilities + i * clients + j for j, i in enumerate(servers)),
        )
        for servers in product(range(facilities), repeat=clients)
    ]
    return oracles.FacilityLocation(facilities, clients), solutions


def _joins(ends, terminals):
    reached = {terminals[0]}
    for _ in ends:
        reached.update(*(pair for pair in ends if reached.intersection(pair)))
    return reached.issuperset(terminals)


def steiner_tree(rng):
    pairs = [(node, int(rng.integers(node))) for node in range(1, 6)] + _pairs(rng, 6, 3)
    graph, ends = _in_some_form(rng, pairs)
    terminals = rng.choice(6, rng.integers(2, 5), replace=False).tolist()
    joining = [s for s in subsets(len(ends)) if _joins([ends[i] for i in s], terminals)]
    return oracles.SteinerTree(graph, terminals), joining


def binary_program(rng):
    matrix = rng.integers(-2, 5, (3, 7))
    met = matrix @ rng.integers(2, size=7)
    lower, upper = met - rng.choice([0, 1, 3], 3), met + rng.choice([0, 3, np.inf, np.inf], 3)
    sums = {s: matrix[:, list(s)].sum(axis=1) for s in subsets(7)}
    feasible = [s for s, total in sums.items() if ((lower <= total) & (total <= upper)).all()]
    given = csr_array(matrix) if rng.random() < 0.5 else matrix
    return oracles.BinaryProgram(given, lower, upper), feasible


def _lightest(solutions, weights):
    return min(solutions, key=lambda solution: weights[list(solution)].sum())


def from_function(rng):
    solutions = [tuple(np.flatnonzero(mask).tolist()) for mask in rng.random((10, 7)) < 0.5]
    return oracles.from_function(partial(_lightest, solutions), 7), solutions


FAMILIES: dict[str, Callable[[np.random.Generator], Instance]] = {
    family.__name__: family
    for family in (
        shortest_path,
        spanning_tree,
        graphic_matroid,
        uniform_matroid,
        partition_matroid,
        matroid,
        dense_assignment,
        sparse_assignment,
        vertex_cover,
        set_cover,
        edge_cover,
        tree_multicut,
        facility_location,
        steiner_tree,
        binary_program,
        from_function,
    )
}

"""Small random problems, each with its rules written out again for brute force."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import Any

import networkx as nx
import numpy as np

from riskroute import twostage as ts


@dataclass
class Instance:
    problem: Any
    cost: Any
    price: Any
    elements: list
    service: Any  # (copies of each item, demand) -> the cost of service, or infinity
    factor: Any  # what the docs state, given the most that waiting multiplies a price by
    limit: int = 1
    most_demand: int = 1

    @cached_property
    def stages(self):
        return np.array(list(product(range(self.limit + 1), repeat=len(self.cost))))

    @cached_property
    def _extra(self):
        return self.stages[None] - self.stages[:, None]

    def scenarios(self, random, count=4, inflations=False):
        listed = []
        for _ in range(count):
            active = [element for element in self.elements if random.random() < 0.5]
            demand = {e: int(random.integers(1, self.most_demand + 1)) for e in active}
            inflation = random.choice([0.5, 1, 2]) if inflations else 1
            listed.append(ts.Scenario(demand, inflation=inflation))
        return ts.Scenarios(listed, random.dirichlet(np.full(count, 2)))

    def subsets(self, most=None):
        sizes = range(len(self.elements) + 1 if most is None else most + 1)
        return [
            ts.Scenario(dict.fromkeys(chosen, 1))
            for size in sizes
            for chosen in combinations(self.elements, size)
        ]

    def options(self, scenario):
        """For each first stage and each total after it, the costs of buying and of service."""
        service = np.array([self.service(total, scenario.demand) for total in self.stages])
        buying = self._extra @ (self.price * scenario.inflation)
        return np.where((self._extra >= 0).all(axis=2), buying, math.inf), service

    def table(self, scenarios):
        """The least recourse cost, with a row for each first stage."""
        return np.array([sum(self.options(one)).min(axis=1) for one in scenarios]).T

    def costs_of(self, plan, scenarios):
        """What the plan's recourse costs by these rules, which it must satisfy."""
        costs = []
        for scenario in scenarios:
            later = np.bincount(plan.recourse(scenario), minlength=len(self.cost))
            total = later + np.bincount(plan.first_stage, minlength=len(self.cost))
            assert total.max() <= self.limit
            costs.append(
                later @ self.price * scenario.inflation + self.service(total, scenario.demand)
            )
            assert math.isclose(plan.purchase(scenario).cost, costs[-1], abs_tol=1e-9)
        return np.array(costs)

    def stated_factor(self, scenarios):
        paid = self.cost > 0
        dearest = self.price * max(1, *(scenario.inflation for scenario in scenarios))
        return self.factor((dearest[paid] / self.cost[paid]).max(initial=1))


def prices(random, size):
    """Some items are free, and some are cheaper later."""
    cost = random.integers(0, 10, size).astype(float)
    return cost, np.maximum(cost, 0.5) * random.choice([0.5, 1.5, 2, 3, 5], size)


def harmonic(count):
    return sum(1 / k for k in range(1, max(int(count), 1) + 1))


def _cover(problem, cost, price, sets, factor):
    def service(total, demand):
        covered = set().union(*(sets[item] for item in np.flatnonzero(total)))
        return 0 if covered >= set(demand) else math.inf

    elements = list(dict.fromkeys(element for members in sets for element in members))
    return Instance(problem, cost, price, elements, service, lambda _: factor)


def _graph(random, nodes=5, edges=6):
    graph = nx.random_labeled_tree(nodes, seed=int(random.integers(1000)))
    while len(graph.edges) < edges:
        graph.add_edge(*random.choice(nodes, 2, replace=False).tolist())
    return graph


def set_cover(random):
    sets = [random.choice(list("abcde"), random.integers(1, 4), False).tolist() for _ in range(6)]
    cost, price = prices(random, 6)
    factor = 2 * harmonic(max(map(len, sets)))
    return _cover(ts.SetCover(sets, cost, price), cost, price, sets, factor)


def vertex_cover(random):
    graph, (cost, price) = _graph(random, 4, 5), prices(random, 4)
    sets = [[edge for edge in graph.edges if node in edge] for node in graph]
    return _cover(ts.VertexCover(graph, cost, price), cost, price, sets, 4)


def edge_cover(random):
    graph, (cost, price) = _graph(random), prices(random, 6)
    return _cover(ts.EdgeCover(graph, cost, price), cost, price, list(graph.edges), 3)


def tree_multicut(random):
    tree, (cost, price) = _graph(random, 7, 6), prices(random, 6)
    pairs = list(
        dict.fromkeys(tuple(sorted(random.choice(7, 2, False).tolist())) for _ in range(5))
    )
    paths = {pair: set(nx.shortest_path(tree, *pair)) for pair in pairs}
    sets = [[pair for pair in pairs if set(edge) <= paths[pair]] for edge in tree.edges]
    return _cover(ts.TreeMulticut(tree, pairs, cost, price), cost, price, sets, 4)


def _covering(random, largest):
    matrix = random.integers(0, largest + 1, (3, 4))
    matrix[range(3), random.integers(4, size=3)] = 1
    cost, price = prices(random, 4)

    def service(total, demand):
        return 0 if all(matrix[row] @ total >= need for row, need in demand.items()) else math.inf

    def factor(inflation):
        return harmonic(matrix.sum(axis=0).max()) * inflation if matrix.max() == 1 else None

    problem = ts.Covering(matrix, cost, price, limit=2)
    return Instance(problem, cost, price, [0, 1, 2], service, factor, limit=2, most_demand=2)


def multicover(random):
    return _covering(random, 1)


def general_covering(random):
    return _covering(random, 3)


def _facilities(random, costs, factor):
    cost, price = prices(random, len(costs))

    def service(total, demand):
        nearest = costs[total > 0].min(axis=0, initial=math.inf)
        return sum(nearest[client] * amount for client, amount in demand.items())

    problem = ts.FacilityLocation(costs, cost, price)
    clients = list(range(costs.shape[1]))
    return Instance(problem, cost, price, clients, service, lambda _: factor, most_demand=2)


def facility_location(random):
    sites, clients = random.integers(0, 6, (4, 1, 2)), random.integers(0, 6, (5, 2))
    return _facilities(random, np.abs(sites - clients).sum(axis=2).astype(float), 5.61)


def uneven_facilities(random):
    costs = random.choice([0, 1, 3, 9, math.inf], (4, 5))
    costs[0] = random.integers(4, 9, 5)
    costs[1, 0] = math.inf
    return _facilities(random, costs, None)


def steiner_tree(random):
    graph, (cost, price) = _graph(random), prices(random, 6)
    edges = list(graph.edges)

    def service(total, demand):
        reached, bought = {0}, [set(edges[edge]) for edge in np.flatnonzero(total)]
        for _ in graph:
            reached = reached.union(*(ends for ends in bought if ends & reached))
        return 0 if reached >= set(demand) else math.inf

    problem = ts.SteinerTree(graph, 0, cost, price)
    return Instance(problem, cost, price, [1, 2, 3, 4], service, lambda inflation: 2 * inflation)


LOCAL = [set_cover, vertex_cover, edge_cover, tree_multicut, facility_location]
FAMILIES = [*LOCAL, multicover, general_covering, uneven_facilities, steiner_tree]

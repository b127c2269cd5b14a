"""Compiled inner loops. Importing this loads Numba, so oracles do it on first use."""

import heapq
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from oracles.protocol import Floats, Indices

Function = TypeVar("Function", bound=Callable[..., Any])


def _kernel(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # Neither the installation nor the user's cache folder is writable.
        return cast(Function, numba.njit(nogil=True)(function))


@_kernel
def kruskal(order: Indices, tail: Indices, head: Indices, nodes: int) -> tuple[Indices, Indices]:
    """Take each edge in `order` that closes no cycle; return them ascending, and the components.

    This is Rem's union-find: no parent exceeds its child, and both ends climb in turn, splicing
    their branches together as they go. A node's component is named by its least node.
    """
    # Narrow unsigned indices fit the cache and spare Numba's test for negative ones.
    parent = np.arange(nodes).astype(np.uint32)
    ones, others = tail[order].astype(np.uint32), head[order].astype(np.uint32)
    taken = np.zeros(len(tail), np.bool_)
    for place, edge in enumerate(order):
        one, other = ones[place], others[place]
        while parent[one] != parent[other]:
            if parent[one] < parent[other]:
                one, other = other, one
            above = parent[one]
            parent[one] = parent[other]
            if above == one:
                taken[edge] = True
                break
            one = above
    for node in range(nodes):
        parent[node] = parent[parent[node]]
    return np.flatnonzero(taken), parent.astype(np.intp)


@_kernel
def match_rows(
    first_out: Indices, row: Indices, column: Indices, weights: Floats, columns: int
) -> tuple[Indices, Indices]:
    """Match every row at least weight, by shortest augmenting paths. Edges are sorted by row.

    Returns each row's edge and an empty array. If there is no such matching, the second array
    holds rows that outnumber their neighbours by one.
    """
    rows = len(first_out) - 1
    edge_of, row_of = np.full(rows, -1, np.intp), np.full(columns, -1, np.intp)
    row_price, column_price = np.zeros(rows), np.zeros(columns)
    distance, via = np.full(columns, np.inf), np.empty(columns, np.intp)
    settled = np.empty(columns, np.intp)
    for start in range(rows):
        # Among equally near columns, a free one comes first and ends the search.
        heap = [(0.0, 0, 0) for _ in range(0)]
        at, reach, count, end = start, 0.0, 0, -1
        while at >= 0:
            for edge in range(first_out[at], first_out[at + 1]):
                to = column[edge]
                further = reach + max(weights[edge] - row_price[at] - column_price[to], 0.0)
                if further < distance[to]:
                    distance[to], via[to] = further, edge
                    heapq.heappush(heap, (further, row_of[to], to))
            while True:
                if not heap:
                    return edge_of, np.append(row_of[settled[:count]], start)
                reach, at, end = heapq.heappop(heap)
                if reach == distance[end]:
                    break
            settled[count] = end
            count += 1

        row_price[start] += reach
        for to in settled[: count - 1]:
            row_price[row_of[to]] += reach - distance[to]
            column_price[to] -= reach - distance[to]
        distance[settled[:count]] = np.inf
        for _, _, to in heap:
            distance[to] = np.inf

        while at != start:
            at = row[via[end]]
            given_up = edge_of[at]
            edge_of[at], row_of[end] = via[end], at
            end = column[given_up]
    return edge_of, np.empty(0, np.intp)

"""The compiled shortest-path searches.

They share one file because Numba's cache notices a change only in a kernel's own file.
"""

from typing import NamedTuple

import numpy as np

from riskroute.arrays import Flags, Floats, Ints
from riskroute.compiling import kernel


class Arcs(NamedTuple):
    """A `WalkGraph` with each arc's figures. `zone` is 0 on roads open to through traffic."""

    first_out: Ints
    head: Ints
    edge: Ints
    zone: Ints
    mean: Floats
    variance: Floats
    node: Ints


class Scratch(NamedTuple):
    """One thread's working memory. `distance` is all infinite between searches."""

    distance: Floats
    parent: Ints
    parent_arc: Ints
    touched: Ints
    keys: Floats
    items: Ints
    potential: Floats


@kernel
def _push(keys: Floats, items: Ints, size: int, key: float, item: int) -> int:
    hole = size
    while hole > 0:
        above = (hole - 1) >> 2
        if keys[above] <= key:
            break
        keys[hole], items[hole] = keys[above], items[above]
        hole = above
    keys[hole], items[hole] = key, item
    return size + 1


@kernel
def _drop_least(keys: Floats, items: Ints, size: int) -> int:
    size -= 1
    key, item, hole = keys[size], items[size], 0
    while 4 * hole + 1 < size:
        least = 4 * hole + 1
        least_key = keys[least]
        for child in range(least + 1, min(least + 4, size)):
            if keys[child] < least_key:
                least, least_key = child, keys[child]
        if key <= least_key:
            break
        keys[hole], items[hole] = least_key, items[least]
        hole = least
    keys[hole], items[hole] = key, item
    return size


@kernel
def mean_time_to(
    first_in: Ints, tail: Ints, mean: Floats, ends: Floats, goal: int, scratch: Scratch
) -> float:
    """Run Dijkstra backwards from the `ends` until it settles `goal`, and return that radius.

    Capped at the radius, `scratch.potential` is then a consistent A* potential at every slope.
    """
    distance, keys, items = scratch.potential, scratch.keys, scratch.items
    distance[:] = np.inf
    size = 0
    for end in ends:
        node = int(end[0])
        if end[2] < distance[node]:
            distance[node] = end[2]
            size = _push(keys, items, size, end[2], node)
    while size:
        reached, node = keys[0], items[0]
        size = _drop_least(keys, items, size)
        if reached > distance[node]:
            continue
        if node == goal:
            return reached
        for arc in range(first_in[node], first_in[node + 1]):
            before, through = tail[arc], reached + mean[arc]
            if through < distance[before]:
                distance[before] = through
                size = _push(keys, items, size, through, before)
    return np.inf


@kernel
def _weight(mean: float, variance: float, slope: float) -> float:
    return max(variance if slope == np.inf else mean + slope * variance, 0.0)


@kernel
def shortest_walk(
    arcs: Arcs,
    is_open: Flags,
    starts: Floats,
    ends: Floats,
    slope: float,
    radius: float,
    scratch: Scratch,
) -> tuple[int, int, float, float, Ints]:
    """Find the walk of least ``mean + slope * variance`` by A*.

    A row of `starts` is a state, an edge or -1, and the mean and variance spent on reaching that
    state. A row of `ends` is a node, an edge out of it or -1, and the mean and variance of the part
    of that edge that is driven, followed by those of the rest. Return the rows used (-1 if there is
    no walk), the walk's mean and variance, and its edges.
    """
    first_out, head, edge, zone, mean, variance, node = arcs
    distance, parent, parent_arc, touched, keys, items, potential = scratch
    size = count = 0
    for row in range(len(starts)):
        state, weight = int(starts[row, 0]), _weight(starts[row, 2], starts[row, 3], slope)
        if weight < distance[state]:
            if distance[state] == np.inf:
                touched[count] = state
                count += 1
            distance[state], parent[state] = weight, -1 - row
            size = _push(keys, items, size, weight + min(potential[node[state]], radius), state)

    best, last_state, last_arc, last_row = np.inf, -1, -1, -1
    while size and keys[0] < best:
        state = items[0]
        size = _drop_least(keys, items, size)
        reached = distance[state]
        if reached < 0:
            continue
        distance[state] = -1.0  # Settled. No later arc can improve on this.
        for row in range(len(ends)):
            if ends[row, 0] != node[state]:
                continue
            if ends[row, 1] < 0 and reached < best:
                best, last_state, last_arc, last_row = reached, state, -1, row
            for arc in range(first_out[state], first_out[state + 1]):
                if edge[arc] == ends[row, 1]:
                    rest = _weight(mean[arc] - ends[row, 4], variance[arc] - ends[row, 5], slope)
                    if reached + rest < best:
                        best, last_state, last_arc, last_row = reached + rest, state, arc, row
        for arc in range(first_out[state], first_out[state + 1]):
            after, through = head[arc], reached + _weight(mean[arc], variance[arc], slope)
            if through < distance[after] and is_open[zone[arc]]:
                if distance[after] == np.inf:
                    touched[count] = after
                    count += 1
                distance[after], parent[after], parent_arc[after] = through, state, arc
                key = through + min(potential[node[after]], radius)
                if key < best:
                    size = _push(keys, items, size, key, after)
    for index in range(count):
        distance[touched[index]] = np.inf
    if last_state < 0:
        return -1, -1, np.inf, np.inf, np.empty(0, dtype=np.int32)

    walk_mean = walk_variance = 0.0
    count, state = 0, last_state
    if last_arc >= 0:
        walk_mean = max(mean[last_arc] - ends[last_row, 4], 0.0)
        walk_variance = max(variance[last_arc] - ends[last_row, 5], 0.0)
        items[0], count = edge[last_arc], 1
    while parent[state] >= 0:
        arc = parent_arc[state]
        walk_mean += mean[arc]
        walk_variance += variance[arc]
        items[count] = edge[arc]
        count, state = count + 1, parent[state]
    row = -1 - parent[state]
    if starts[row, 1] >= 0:
        items[count] = int(starts[row, 1])
        count += 1
    walked = np.empty(count, dtype=np.int32)
    for index in range(count):
        walked[index] = items[count - 1 - index]
    return row, last_row, walk_mean + starts[row, 2], walk_variance + starts[row, 3], walked

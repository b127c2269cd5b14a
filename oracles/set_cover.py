"""Weighted set cover, by the greedy method."""

import heapq
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from oracles.base import BuiltInOracle
from oracles.errors import InfeasibleError, OracleError
from oracles.inputs import checked_labels, named
from oracles.protocol import Floats


class SetCover(BuiltInOracle):
    """Sets whose union holds the universe, by the greedy method of Chvátal (1979).

    `ratio` is ``1 + 1/2 + ... + 1/d``, where `d` is the most members of the universe in one set.
    The cover weighs at most that many times the optimum of the LP relaxation, and so of the
    lightest cover. No set of it can be dropped.

    Parameters
    ----------
    sets
        A list of iterables, labelled by index, or a mapping from label to iterable.
        The oracle's element `i` is the i-th set.
    universe
        What must be covered; by default, every member of any set.

    Raises
    ------
    InfeasibleError
        If a member of the universe is in no set.
    """

    def __init__(
        self,
        sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]],
        universe: Iterable[Hashable] | None = None,
    ) -> None:
        if not np.iterable(sets):
            raise OracleError(f"sets must be a list or a mapping of sets, not {sets!r:.60}.")
        by_label = sets if isinstance(sets, Mapping) else dict(enumerate(sets))
        self._names = list(by_label)
        listed = [checked_labels(members, f"Set {name!r}") for name, members in by_label.items()]
        offered = dict.fromkeys(chain.from_iterable(listed))
        needed = (
            offered if universe is None else dict.fromkeys(checked_labels(universe, "universe"))
        )
        if missing := [member for member in needed if member not in offered]:
            raise InfeasibleError(
                f"No set covers {named(missing)}. Add a set that does, or shrink the universe."
            )

        position = {member: index for index, member in enumerate(needed)}
        self._sets = [
            frozenset([position[member] for member in members if member in position])
            for members in listed
        ]
        self._universe_size = len(position)
        self.size = len(self._sets)
        largest = max([1, *map(len, self._sets)])
        self.ratio = math.fsum(1 / count for count in range(1, largest + 1))

    def _minimize(self, weights: Floats) -> list[int]:
        weight = weights.tolist()
        chosen = self._greedy(weight)
        covers = Counter(chain.from_iterable(self._sets[index] for index in chosen))
        kept = []
        for index in sorted(chosen, key=weight.__getitem__, reverse=True):
            if any(covers[member] == 1 for member in self._sets[index]):
                kept.append(index)
            else:
                covers.subtract(self._sets[index])
        return sorted(kept)

    def _greedy(self, weight: list[float]) -> list[int]:
        # A set's price for each new member only rises, so it needs updating only at the top.
        heap = [
            (weight[index] / len(members), -len(members), index)
            for index, members in enumerate(self._sets)
            if members
        ]
        heapq.heapify(heap)
        uncovered, chosen = set(range(self._universe_size)), []
        while uncovered:
            _, minus_count, index = heapq.heappop(heap)
            new = self._sets[index] & uncovered
            if len(new) == -minus_count:
                chosen.append(index)
                uncovered -= new
            elif new:
                heapq.heappush(heap, (weight[index] / len(new), -len(new), index))
        return chosen

    def _label(self, index: int) -> Any:
        return self._names[index]

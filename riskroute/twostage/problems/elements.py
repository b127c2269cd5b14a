"""The things that a scenario may ask for, and reading a demand for them."""

from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from oracles.inputs import plain
from riskroute.arrays import Floats
from riskroute.errors import RiskrouteError
from riskroute.twostage import checks


class Elements:
    """Labels with their positions. A pair also goes by its index, and if `undirected` reversed."""

    def __init__(
        self, labels: Sequence[Any], noun: str, *, pairs: bool = False, undirected: bool = False
    ) -> None:
        self.labels, self.noun, self._pairs = list(labels), noun, pairs
        self.ignored: set[Any] = set()
        """Labels that a scenario may hold to no effect, such as a root."""
        self._positions: dict[Any, int] = {}
        for position, label in enumerate(self.labels):
            if self._positions.setdefault(label, position) != position and not pairs:
                raise RiskrouteError(f"The {noun} {label!r} is listed twice. Make them differ.")
        for position, label in enumerate(self.labels if pairs else ()):
            for spelling in [label[:2], label[1::-1]][: 1 + undirected]:
                self._positions.setdefault(spelling, position)

    def __len__(self) -> int:
        return len(self.labels)

    def name(self, position: Any) -> str:
        """An element, for a message."""
        return f"{self.noun} {self.labels[position]!r}"

    def position(self, label: Any) -> int:
        """Where a label stands."""
        try:
            return self._positions[tuple(label) if isinstance(label, list | np.ndarray) else label]
        except (KeyError, TypeError):
            if self._pairs and isinstance(label, Integral) and 0 <= int(label) < len(self):
                return int(label)
        example = f", such as {self.labels[0]!r}" if self.labels else ""
        raise RiskrouteError(
            f"nothing covers or serves {plain(label)!r:.60}, which is no {self.noun} of the "
            f"problem{example}. Add it to the problem, or take it out of the scenario."
        )

    def demand(self, given: Any, *, by_position: bool) -> Floats:
        """The amount of each element, from labels, a mapping, a mask or an array of amounts.

        A list of numbers holds labels, unless it is read `by_position`.
        """
        if isinstance(given, str | bytes) or not np.iterable(given):
            raise RiskrouteError(
                f"{given!r:.60} is not a scenario. Give the set of what is needed, as in {{1, 2}}."
            )
        if hasattr(given, "to_dict") and by_position:
            given = given.to_dict()
        if isinstance(given, Mapping):
            amounts = [0.0] * len(self)
            for label in self._wanted(given):
                amounts[self.position(label)] = given[label]
            return self._checked(amounts)
        is_array = isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "bf"
        is_row = isinstance(given, list | tuple | np.ndarray) and len(given) > 0
        if is_row and (is_array or isinstance(given[0], bool | np.bool_)):
            return self._checked(given)
        if is_row and by_position and isinstance(given[0], int | float | np.number):
            return self._checked(given)
        demand = np.zeros(len(self))
        demand[[self.position(label) for label in self._wanted(given)]] = 1.0
        return demand

    def _wanted(self, labels: Any) -> Any:
        if not self.ignored:
            return labels
        return [one for one in labels if not (isinstance(one, Hashable) and one in self.ignored)]

    def _checked(self, amounts: Any) -> Floats:
        return checks.one_each(amounts, self.labels, "the demand", self.noun)

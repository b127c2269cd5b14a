"""Recognising a column by its header."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property


def squashed(header: str) -> str:
    """A header without case, spaces or punctuation: ``Variance (s²)`` is ``variances2``."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


@dataclass(frozen=True)
class Column:
    """A column that a reader wants, with its other names and the units that may follow them."""

    name: str
    aliases: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return "_".join([self.name, *list(self.units)[:1]])

    def match(self, header: str) -> tuple[int, float | None] | None:
        """How far down the list of names this header is, and its unit's size if it names one."""
        return self._spellings.get(squashed(header))

    @cached_property
    def _spellings(self) -> dict[str, tuple[int, float | None]]:
        spellings: dict[str, tuple[int, float | None]] = {}
        names = self.name, *self.aliases
        for rank, name in enumerate(names):
            for unit, size in self.units.items():
                for link in "", "in":
                    spellings.setdefault(squashed(name + link + unit), (rank, size))
            spellings.setdefault(squashed(name), (len(names) + rank, None))
        return spellings

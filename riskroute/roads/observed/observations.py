"""Observed travel times as flat arrays."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from riskroute.arrays import Flags, Floats, Ints

DAY_S = 86_400


@dataclass(frozen=True)
class FitReport:
    """What a fit read. A reading is a row of a long table, or a cell of a wide one."""

    used: int
    dropped: dict[str, int]
    """How many readings were left out, by reason."""
    edges_observed: int
    edge_count: int
    days: int
    first_day: date
    last_day: date
    read_as: str
    timezone: str | None
    simulated: bool
    """Whether the table's title begins with the word Simulated."""

    def summary(self) -> str:
        """The report in a few lines."""
        total = self.used + sum(self.dropped.values())
        return "\n".join(
            [
                f"Used {self.used:,} of {total:,} {'simulated ' * self.simulated}readings, "
                f"read as {self.read_as}.",
                *(f"  dropped {count:,}: {reason}" for reason, count in self.dropped.items()),
                f"They cover {self.edges_observed:,} of {self.edge_count:,} edges and "
                f"{self.days:,} days, from {self.first_day} to {self.last_day}.",
                f"Times of day are {f'in {self.timezone}' if self.timezone else 'as written'}.",
            ]
        )


@dataclass(frozen=True, eq=False)
class Observations:
    """Edge e's readings are ``first[e]:first[e + 1]``, in order of time.

    `clock_s` is what a local clock showed, in seconds since 1970, so that 08:00 is 08:00 on both
    sides of a change to summer time. `timezone` names that clock, if it is known.
    """

    first: Ints
    clock_s: Ints
    seconds: Floats
    timezone: str
    read_as: str
    drop_reasons: NDArray[np.str_]
    drop_counts: Ints
    simulated: bool

    @cached_property
    def edge(self) -> Ints:
        """Each reading's edge."""
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))

    @cached_property
    def days(self) -> Ints:
        """The days with readings, counted from 1970."""
        day = self.clock_s // DAY_S
        return day.min() + np.flatnonzero(np.bincount(day - day.min()))

    def keeping(self, wanted: Flags) -> "Observations":
        """Only these readings."""
        rows = np.flatnonzero(wanted)
        first = np.searchsorted(rows, self.first)
        return replace(self, first=first, clock_s=self.clock_s[rows], seconds=self.seconds[rows])

    def report(self) -> FitReport:
        """What was read, and what was left out."""
        return FitReport(
            used=len(self.seconds),
            dropped=dict(zip(self.drop_reasons.tolist(), self.drop_counts.tolist(), strict=True)),
            edges_observed=int(np.count_nonzero(np.diff(self.first))),
            edge_count=len(self.first) - 1,
            days=len(self.days),
            first_day=as_date(self.days[0]),
            last_day=as_date(self.days[-1]),
            read_as=self.read_as,
            timezone=self.timezone or None,
            simulated=self.simulated,
        )


def as_date(day: int) -> date:
    """The date of a day counted from 1970."""
    return date(1970, 1, 1) + timedelta(days=int(day))


def is_weekend(day: Ints) -> Flags:
    """Whether days counted from 1970, a Thursday, are Saturdays or Sundays."""
    return np.asarray((day + 3) % 7 >= 5)

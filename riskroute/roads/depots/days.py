"""The days in a table of demand, and how likely each is."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from riskroute.errors import RiskrouteError
from riskroute.tables import Column, Table
from riskroute.tables.dates import stamps

DAY = Column("day", ("date", "order_date", "delivery_date", "scenario"))
PROBABILITY = Column("probability", ("prob", "chance"))
ROUNDING = 0.01
"""How far from 1 the probabilities may sum, as three of 0.33 do."""

_DATED = re.compile(
    r"(?P<date>(?:[a-z]{3,9}\.?,? )?\w{1,9}[-/. ]+\w{1,9}[-/., ]+\d{1,4})"
    r"(?:(?:,? at |,? |[t_])\d{1,2}(?:[:.h]\d\d| ?[ap]\.?m).*)?",
    re.IGNORECASE,
)


def day_name(label: object) -> str:
    """A day as it is written, less any time of day after a date."""
    dated = _DATED.fullmatch(text := str(label).strip())
    return dated["date"] if dated else text


def is_date_or_number(day: str) -> bool:
    """Whether a label is plainly a day's, and no remark such as Total."""
    return day.isdecimal() or bool(_DATED.fullmatch(day))


def days_in(table: Table) -> list[str]:
    """Each row's day. A date's rows share its first spelling, whatever their times of day."""
    labels = table.labels(DAY)
    if table.headers[table.position(DAY)].casefold() == "scenario":
        return labels
    names = {label: day_name(label) for label in dict.fromkeys(labels)}
    first = _first_spellings([name for name in names.values() if _DATED.fullmatch(name)])
    return [first.get(names[label], names[label]) for label in labels]


def _first_spellings(dates: list[str]) -> dict[str, str]:
    try:
        clock_s = stamps(pa.array(dates, pa.large_string()), "", None).clock_s.tolist()
    except RiskrouteError:  # Whether 03/04 is in March does not matter to a label.
        return {}
    first: dict[float, str] = {}
    pairs = zip(dates, clock_s, strict=True)
    return {date: first.setdefault(at, date) for date, at in pairs if not np.isnan(at)}


def probabilities_in(table: Table, days: list[str]) -> dict[str, float]:
    """Each day's probability, which any of its rows may give. Without the column they are equal."""
    distinct = dict.fromkeys(days)
    if not table.has(PROBABILITY):
        return dict.fromkeys(distinct, 1 / len(distinct))
    at, texts = table.position(PROBABILITY), table.text(PROBABILITY)
    cells = [*table.cells[:at], pc.utf8_rtrim(texts, "% \u00a0"), *table.cells[at + 1 :]]
    values = replace(table, cells=cells).numbers(at)
    values = np.where(pc.ends_with(texts, "%").to_numpy(zero_copy_only=False), values / 100, values)
    if "%" in table.headers[at] and np.nansum(values > 1):
        values = values / 100
    given: dict[str, float] = {}
    for row in np.flatnonzero(~table.is_blank(at)).tolist():
        if not 0 <= values[row] <= 1:
            raise table.error(row, at, "give a probability, such as 0.05 or 5%")
        if (earlier := given.setdefault(days[row], values[row])) != values[row]:
            raise table.error(row, at, f"an earlier row of that day has {earlier:g}; keep one")
    for day in distinct:
        if day not in given:
            raise table.error(days.index(day), at, "give it on one of that day's rows")
    if abs((total := sum(given.values())) - 1) > ROUNDING + 1e-9:
        raise RiskrouteError(
            f"{table.source}: the probabilities of the days sum to {total:.6g}, not to 1. "
            "Divide them by their sum, or remove the column to make the days equally likely."
        )
    return {day: float(given[day] / total) for day in distinct}

"""Beasley's OR-Library: set cover, and facility location without its capacities."""

import numpy as np

from riskroute.twostage.files.words import Words, naming, running
from riskroute.twostage.problems.facility_location import FacilityLocation
from riskroute.twostage.problems.set_cover import SetCover

_TOO_LONG = "Check the counts on its first line, and its format"


def read_set_cover(source: str, text: str, inflation: float) -> SetCover:
    """Rows and columns; each column's cost; then for each row a count and its columns."""
    words = running(source, text)
    rows, columns = words.claim("rows"), words.claim("columns")
    _check_room(words, columns + 2 * rows)
    cost = np.array([words.figure(f"the cost of column {at + 1}") for at in range(columns)])
    sets: dict[int, list[int]] = {column: [] for column in range(1, columns + 1)}
    for row in range(1, rows + 1):
        if not (count := words.index(f"the count of row {row}'s columns", columns, 0)):
            raise words.error(f"no column covers row {row}. Add one, or drop the row")
        what = f"a column of row {row}"
        for column in {words.index(what, columns) for _ in range(count)}:
            sets[column].append(row)
    words.finish(_TOO_LONG)
    with naming(source):
        return SetCover(sets, cost, inflation * cost)


def read_facility_location(source: str, text: str, inflation: float) -> FacilityLocation:
    """Sites and clients; each site's capacity and cost; each client's demand and costs.

    A client's costs are those of its whole demand, so neither that nor a capacity is kept.
    """
    words = running(source, text)
    sites, clients = words.claim("sites"), words.claim("clients")
    _check_room(words, _facility_words(sites, clients))
    cost, assignment_cost = np.empty(sites), np.empty((sites, clients))
    for site in range(sites):
        words.take("a capacity")  # The largest files have the word "capacity" here.
        cost[site] = words.figure(f"the cost of site {site + 1}")
    for client in range(clients):
        words.figure(f"the demand of client {client + 1}")
        what = f"a cost of client {client + 1}"
        assignment_cost[:, client] = [words.figure(what) for _ in range(sites)]
    words.finish(_TOO_LONG)
    with naming(source):
        return FacilityLocation(
            assignment_cost,
            cost,
            inflation * cost,
            facilities=range(1, sites + 1),
            clients=range(1, clients + 1),
        )


def format_of(source: str, text: str) -> str:
    """Neither kind of file says what it is, but with the same counts any set cover is shorter.

    A damaged file gets the likelier format, whose reader then names the fault.
    """
    words = running(source, text)
    first, second = words.claim("rows or sites"), words.claim("columns or clients")
    has_fractions = any("." in word for word in words.words[2 + second :])
    is_facility = has_fractions or words.left == _facility_words(first, second)
    return "orlib-facility" if is_facility else "orlib-cover"


def _facility_words(sites: int, clients: int) -> int:
    return 2 * sites + clients * (1 + sites)


def _check_room(words: Words, needed: int) -> None:
    if needed > words.left:
        raise words.error(
            f"these counts need at least {needed:,} more numbers, but {words.left:,} follow. "
            "Check that the file is complete, and its format"
        )

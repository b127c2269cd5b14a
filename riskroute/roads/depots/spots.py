"""What the tables of sites and of demand share: named places, and remarks on the reading."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from riskroute.errors import RiskrouteError
from riskroute.roads.batches.requests import ONE_PLACE
from riskroute.tables import Column, Table
from riskroute.wording import listed


class Spot(NamedTuple):
    """A site or a client: its id, its place as it would be typed, and the row that gave it."""

    id: str
    place: str
    origin: str


def places_in(table: Table) -> list[str]:
    """Each row's place; empty where it has none."""
    if not any(map(table.has, ONE_PLACE)):
        raise RiskrouteError(
            f"{table.source} does not say where its places are; it has {listed(table.headers)}. "
            "Give it lat and lon, or a column place with node ids or street names."
        )
    return ONE_PLACE.texts(table)


def row_name(table: Table, row: int) -> str:
    """How a message begins that is about this row."""
    return f"{table.source}, row {table.rows[row]}"


def remarks(table: Table, columns: Sequence[Column], what: str) -> Iterator[str]:
    """Whether the table is simulated, and its unused columns, which may be misnamed ones."""
    if table.title.casefold().startswith("simulated"):
        yield f"The table of {what} is simulated, not real."
    used = {table.position(column) for column in columns if table.has(column)}
    if unused := [name for at, name in enumerate(table.headers) if at not in used and name]:
        yield f"Not used from the table of {what}: {listed(unused)}."

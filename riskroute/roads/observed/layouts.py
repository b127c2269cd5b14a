"""The layouts of a table of observations: long or wide, by edge or by node pair."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from riskroute.arrays import Flags, Floats, Ints
from riskroute.errors import RiskrouteError
from riskroute.roads.network import Network
from riskroute.roads.readers.edge_table import FROM, TO
from riskroute.tables import Column, Table
from riskroute.tables.columns import squashed
from riskroute.tables.units import METRES_A_SECOND, SECONDS

EDGE = Column("edge", ("edge_id", "edge_index", "link", "link_id", "segment", "segment_id", "id"))
TIME = Column("time", ("timestamp", "datetime", "date_time", "observed_at", "date"))
DATE = Column("date", ("day",))
HOUR, MINUTE = Column("hour", ("hour_of_day",)), Column("minute")
DURATION = Column("travel_time", ("duration", "time"), SECONDS)
SPEED = Column("speed", ("mean_speed", "avg_speed", "average_speed"), METRES_A_SECOND)
BARE_UNITS = [Column("seconds"), Column("minutes")]
COLUMNS = [EDGE, FROM, TO, TIME, DURATION, SPEED, *BARE_UNITS]

UNKNOWN, SEVERAL = -1, -2
"""Stand for an edge that the map lacks, and for a node pair that several edges join."""


class Unit(NamedTuple):
    """What the figures measure: a time in seconds, or a speed in metres a second, of this size."""

    name: str
    is_speed: bool
    size: float


class Readings(NamedTuple):
    """A table's figures, each with its edge and its row. `empty` counts a wide table's blanks."""

    edge: Ints
    row: Ints
    value: Floats
    is_blank: Flags
    unit: Unit
    empty: int = 0


def unit_named(name: str) -> Unit:
    """A unit such as ``s``, ``min``, ``km/h`` or ``mph``."""
    for is_speed, sizes in (True, METRES_A_SECOND), (False, SECONDS):
        if (size := sizes.get(squashed(str(name).replace("m/s", "mps")))) is not None:
            return Unit(next(key for key in sizes if sizes[key] == size), is_speed, size)
    raise RiskrouteError(f"The unit must be s, min, h, kph, mph or mps, not {name!r}.")


def readings(table: Table, network: Network, unit: str | None) -> Readings:
    """Take a table apart, whichever layout it has."""
    if table.has(EDGE) and not (table.has(FROM) and table.has(TO) and _is_row_number(table)):
        encoded = table.text(EDGE).dictionary_encode()
        index = network.edge_index
    elif table.has(FROM) and table.has(TO):
        joint = pa.scalar("\0", pa.large_string())
        encoded = pc.binary_join_element_wise(
            table.text(FROM), table.text(TO), joint
        ).dictionary_encode()
        index = _pair_index(network)
    else:
        return _wide(table, network, unit_named(unit or "s"))
    # One blank cell makes pandas write a column of whole numbers as 1.0, 2.0 and so on.
    labels = encoded.dictionary.to_pylist()
    edges = [index.get(s, index.get(re.sub(r"\.0(?=\0|$)", "", s), UNKNOWN)) for s in labels]
    at, found = _figures_column(table, unit)
    edge = np.array(edges, dtype=np.int32)[encoded.indices.to_numpy()]
    return Readings(edge, np.arange(len(table)), table.numbers(at), table.is_blank(at), found)


def _is_row_number(table: Table) -> bool:
    """Beside a node pair, a column called only `id` numbers the readings and not the edges."""
    return squashed(table.headers[table.position(EDGE)]) == "id"


def _figures_column(table: Table, unit: str | None) -> tuple[int, Unit]:
    time_at = table.position(TIME)
    for column in *BARE_UNITS, DURATION, SPEED:
        if not table.has(column) or (at := table.position(column)) == time_at:
            continue
        if column in BARE_UNITS:
            found = unit_named(column.name)
        elif table.has(column, with_unit=True):
            size = table.unit(column)
            found = unit_named(next(key for key, each in column.units.items() if each == size))
        elif unit and unit_named(unit).is_speed == (column is SPEED):
            return at, unit_named(unit)
        else:
            example = "kph" if column is SPEED else "s"
            raise RiskrouteError(
                f"{table.source}: the column {table.headers[at]!r} names no unit. "
                f"Give one, as in --unit {example} (unit={example!r} in Python)."
            )
        if unit and unit_named(unit) != found:
            raise RiskrouteError(
                f"{table.source}: the column {table.headers[at]!r} is not in {unit}. "
                "Leave out the unit, or rename the column."
            )
        return at, found
    raise RiskrouteError(
        f"{table.source} has no column of travel times or speeds; it has "
        f"{', '.join(table.headers[:12])}. Call one seconds, speed_kph or speed_mph."
    )


def _pair_index(network: Network) -> dict[str, int]:
    index: dict[str, int] = {}
    ends = (network.node_ids[end].tolist() for end in (network.tail, network.head))
    for edge, (tail, head) in enumerate(zip(*ends, strict=True)):
        key = f"{tail}\0{head}"
        index[key] = SEVERAL if key in index else edge
    return index


def _wide(table: Table, network: Network, unit: Unit) -> Readings:
    """A column for each edge, headed by its id or by ``from->to``."""
    pairs = _pair_index(network) if any(">" in header for header in table.headers) else {}
    stamps = {table.position(column) for column in (TIME, DATE, HOUR, MINUTE) if table.has(column)}
    edges = {
        at: network.edge_index.get(header, pairs.get(re.sub(r"\s*-?>\s*", "\0", header), UNKNOWN))
        for at, header in enumerate(table.headers)
        if at not in stamps and header
    }
    if set(edges.values()) <= {UNKNOWN}:
        raise RiskrouteError(
            f"{table.source} needs a column called edge, or columns from and to, or a column for "
            f"each edge, headed by its id (such as {network.edge_ids[0].item()!r}); "
            f"it has {', '.join(table.headers[:12])}."
        )
    order = sorted(edges, key=edges.__getitem__)
    rows = [np.flatnonzero(~table.is_blank(at)) for at in order]
    value = np.concatenate([table.numbers(at)[kept] for at, kept in zip(order, rows, strict=True)])
    edge = np.repeat(np.array([edges[at] for at in order], np.int32), [len(kept) for kept in rows])
    empty = len(order) * len(table) - len(value)
    return Readings(edge, np.concatenate(rows), value, np.zeros(len(value), bool), unit, empty)

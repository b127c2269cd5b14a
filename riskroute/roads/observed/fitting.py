"""From a table of observations to a network that has learned from it."""

import warnings
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from riskroute.arrays import Floats, offsets
from riskroute.errors import RiskrouteError, RiskrouteWarning
from riskroute.roads.network import Network, check_network
from riskroute.roads.observed.layouts import (
    COLUMNS,
    DATE,
    HOUR,
    MINUTE,
    SEVERAL,
    TIME,
    UNKNOWN,
    readings,
)
from riskroute.roads.observed.observations import DAY_S, Observations
from riskroute.roads.times import travel_times
from riskroute.tables import Table, read_table
from riskroute.tables.dates import Stamps, stamps

FASTEST_KPH = 250
_YEARS = -70 * 365 * DAY_S, 230 * 365 * DAY_S  # About 1900 to 2200.


def fit(
    network: Network,
    observations: Any,
    *,
    timezone: str | None = None,
    unit: str | None = None,
    day_first: bool | None = None,
) -> Network:
    """Return a new network that plans from observed travel times; see its `fit_report`.

    They replace any that the network had. Slow readings are all kept, because incidents are what a
    budget is for.

    Parameters
    ----------
    observations
        A CSV or Parquet file, or a DataFrame. A long table has the columns ``edge`` (or ``from``
        and ``to``), ``time``, and ``seconds`` or ``speed_kph``. A wide one has ``time`` and a
        column for each edge.
    timezone
        Where the roads are, such as ``"Europe/Copenhagen"``. Times with an offset are converted to
        it, and times without one are taken to be in it.
    unit
        ``"s"``, ``"min"``, ``"h"``, ``"kph"``, ``"mph"`` or ``"mps"``, where no header names it.
        A wide table is in seconds unless this says otherwise.
    day_first
        Whether 03/04/2024 is in April, where the table leaves that open.
    """
    check_network(network)
    if not isinstance(observations, Observations):
        zone = _checked_zone(timezone)
        observations = _read(read_table(observations, COLUMNS), network, zone, unit, day_first)
        _warn_if_implausible(network, observations)
    return replace(network, observations=observations)


def _read(
    table: Table, network: Network, zone: str, unit: str | None, day_first: bool | None
) -> Observations:
    found = readings(table, network, unit)
    written = _stamps(table, day_first)
    local_s, zone = _local_clock(written, zone, table.source)
    clock_s = local_s[found.row]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        seconds = found.value * found.unit.size
        if found.unit.is_speed:
            if network.length_m is None:
                raise RiskrouteError(
                    f"{table.source} holds speeds, but the map has no lengths to turn them into "
                    "times. Add a length_m column to the map."
                )
            seconds = network.length_m[np.maximum(found.edge, 0)] / seconds

    dropped, keep = {"empty": found.empty}, np.ones(len(seconds), dtype=bool)
    for reason, wrong in (
        ("empty", found.is_blank),
        ("its edge is not on the map", found.edge == UNKNOWN),
        ("several edges join its two nodes; give an edge id", found.edge == SEVERAL),
        ("its time is missing or unreadable", ~((clock_s > _YEARS[0]) & (clock_s < _YEARS[1]))),
        ("not a number", ~np.isfinite(found.value)),
        (
            "zero or negative, which sensors report when they see no vehicle",
            ~(seconds > 0) | (found.value <= 0),
        ),
        ("longer than a week", seconds > 7 * DAY_S),
    ):
        dropped[reason] = dropped.get(reason, 0) + int(np.count_nonzero(wrong & keep))
        keep &= ~wrong
    if not keep.any():
        causes = "; ".join(f"{count:,}: {reason}" for reason, count in dropped.items() if count)
        raise RiskrouteError(
            f"{table.source} has no reading that can be used ({causes}). "
            f"The map's edge ids look like {network.edge_ids[0].item()!r}."
        )

    rows = np.flatnonzero(keep)
    key = (found.edge[rows].astype(np.int64) << 34) + (clock_s[rows] - _YEARS[0]).astype(np.int64)
    if not (key[1:] > key[:-1]).all():
        # The hour that comes twice in autumn differs by its offset. Two vehicles at one moment
        # differ by their times, and both count.
        order = np.argsort(key, kind="stable")
        rows, key = rows[order], key[order]
        same = np.flatnonzero(key[1:] == key[:-1])
        tied = np.union1d(same, same + 1)
        offset_s = np.nan_to_num(written.offset_s[found.row[rows[tied]]])
        identity = np.c_[
            np.unique(key[tied], return_inverse=True)[1], offset_s, seconds[rows[tied]]
        ]
        copies = np.delete(tied, np.unique(identity, axis=0, return_index=True)[1])
        dropped["a duplicate"], rows = len(copies), np.delete(rows, copies)
    dropped = {reason: count for reason, count in dropped.items() if count}
    return Observations(
        first=offsets(np.bincount(found.edge[rows], minlength=network.edge_count)),
        clock_s=clock_s[rows].astype(np.int64),
        seconds=seconds[rows],
        timezone=zone,
        read_as=f"{'speeds' if found.unit.is_speed else 'travel times'} in {found.unit.name}",
        drop_reasons=np.array(list(dropped), dtype=str),
        drop_counts=np.array(list(dropped.values()), dtype=np.int64),
        simulated=table.title.casefold().startswith("simulated"),
    )


def _stamps(table: Table, day_first: bool | None) -> Stamps:
    at = table.position(TIME)
    cells = table.cells[at]
    if table.has(DATE) and table.position(DATE) != at:
        clock = table.text(TIME)
        if pc.any(pc.match_substring_regex(clock, r"^\d\d?:\d\d")).as_py():
            day = pc.replace_substring_regex(table.text(DATE), r"[ T]00:00:00[.0]*$", "")
            cells = pc.binary_join_element_wise(day, clock, pa.scalar(" ", pa.large_string()))
    found = stamps(cells, f"{table.source}, column {table.headers[at]!r}", day_first)
    if np.isnan(found.clock_s).all():
        raise table.error(0, at, "write a date and time like 2024-05-06 08:15")
    if np.nanmax(found.clock_s % DAY_S) > 0:
        return found
    # Bare dates, whose time of day may have columns of its own.
    parts = [(column, size) for column, size in ((HOUR, 3600), (MINUTE, 60)) if table.has(column)]
    if not parts:
        warnings.warn(
            f"The dates in {table.source} have no time of day, so all count as midnight. "
            "If there are times, put them in a column called time.",
            RiskrouteWarning,
            stacklevel=4,
        )
    into_day = sum(table.numbers(table.position(column)) * size for column, size in parts)
    return found._replace(clock_s=found.clock_s + into_day)


def _local_clock(written: Stamps, zone: str, source: str) -> tuple[Floats, str]:
    """What local clocks showed, and the name of their zone if it is known."""
    aware = np.isfinite(written.clock_s + written.offset_s)
    if not zone:
        if aware.any() and not written.offset_s[aware].any():
            warnings.warn(
                f"The times in {source} are in UTC, so departure times will be too. For local "
                "time give a zone, as in --timezone Europe/Copenhagen (timezone= in Python).",
                RiskrouteWarning,
                stacklevel=4,
            )
            return written.clock_s, "UTC"
        return written.clock_s, ""
    local = written.clock_s.copy()
    if aware.any():
        utc = (written.clock_s - written.offset_s)[aware].astype(np.int64)
        instants = pa.array(utc, pa.timestamp("s", zone))
        local[aware] = pc.local_timestamp(instants).cast(pa.int64()).to_numpy()
    return local, zone


def _checked_zone(timezone: Any) -> str:
    try:
        return "" if timezone is None else ZoneInfo(str(timezone)).key
    except (KeyError, ValueError, OSError):
        raise RiskrouteError(
            f"{timezone!r} is not a time zone. Name one like Europe/Copenhagen or UTC."
        ) from None


def _warn_if_implausible(network: Network, observations: Observations) -> None:
    """A wrong unit shows in the typical reading."""
    some = slice(None, None, 1 + len(observations.seconds) // 100_000)
    edge, seconds = observations.edge[some], observations.seconds[some]
    ratio = np.median(travel_times(network).mean_s[edge] / seconds)
    kph = 0 if network.length_m is None else 3.6 * np.median(network.length_m[edge] / seconds)
    if kph > FASTEST_KPH:
        found = f"means {kph:,.0f} km/h"
    elif ratio > 5 or 0 < ratio < 1 / 5:
        found = f"is {1 / ratio:.2g} times the map's own travel time"
    else:
        return
    warnings.warn(
        f"Read as {observations.read_as}, the typical reading {found}. "
        "Check the unit, and set it with --unit (unit= in Python).",
        RiskrouteWarning,
        stacklevel=3,
    )

"""`riskroute prepare`, `riskroute batch` and `riskroute matrix`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from riskroute.cli import questions as ask
from riskroute.cli.common import (
    RequiredMap,
    announce_compiling,
    check_output,
    open_map,
    option,
    progress_bar,
    tell,
)
from riskroute.cli.maps import MapOptions, takes_map
from riskroute.cli.tables import DayFirst, Decimal, Encoding, Sheet
from riskroute.wording import counted

Threads = Annotated[int | None, option("N", "How many to use. [default: one a core]")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on this Dask cluster.")]
_PLACES = "A table with a column place, or lat and lon; and optionally id."


@takes_map
def prepare(
    map_file: RequiredMap,
    output: Annotated[
        str, option("FILE", "The prepared network, like city.rrnet.", "--output", "-o")
    ],
    reuse: Annotated[
        str | None,
        option("FILE", "A prepared network with the same roads, to save most of the work."),
    ] = None,
    *,
    map_options: MapOptions,
) -> None:
    """Prepare a map once, so that it opens at once and every query is fast."""
    from riskroute.roads.hierarchy import preparing

    check_output(output, map_file)
    announce_compiling()
    network = preparing.prepare(open_map(map_file, None, **map_options), reuse=reuse)
    preparing.with_source(network, map_file).save(output)
    print(
        f"Wrote {output}, with {counted(network.node_count, 'node')}. It opens wherever a map does."
    )


@takes_map
def batch(
    map_file: RequiredMap,
    trips: Annotated[
        str,
        typer.Argument(
            metavar="TRIPS", help="A table with from and to, or from_lat, from_lon, ..."
        ),
    ],
    output: Annotated[str, option("FILE", "The answers, as .csv or .parquet.", "--output", "-o")],
    confidence: ask.Confidence = None,
    deadline: ask.Deadline = None,
    risk: ask.Risk = None,
    depart: ask.Depart = None,
    arrive: ask.Arrive = None,
    tail: ask.Tail = "normal",
    traffic: ask.Traffic = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    restart: Annotated[bool, typer.Option("--restart", help="Discard an unfinished run.")] = False,
    day_first: DayFirst = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    *,
    map_options: MapOptions,
) -> None:
    """Answer a table of trips. After an interruption, the same command resumes."""
    from riskroute.tables import TableOptions
    from riskroute.tables.writing import table_format

    table_format(output)
    check_output(output, map_file, trips)
    objective = ask.objective_of(confidence, deadline, risk, tail)
    planner = ask.planner_on(map_file, None, traffic, **map_options)
    saved = TableOptions(encoding=encoding, sheet=sheet, decimal=decimal)
    try:
        with _batch(
            planner, objective, scheduler, depart=depart, arrive=arrive, threads=threads
        ) as job:
            written = job.write(trips, output, restart=restart, day_first=day_first, **saved)
    except KeyboardInterrupt:
        tell(f"Interrupted. Finished trips are in {output}.partial; the same command resumes.")
        raise
    resumed = f" {written.resumed:,} came from an earlier run." if written.resumed else ""
    failed = (
        f" Without an answer: {written.failed:,}; see the column error." if written.failed else ""
    )
    print(f"Wrote {counted(written.trips, 'trip')} to {output}.{resumed}{failed}")


@takes_map
def matrix(
    map_file: RequiredMap,
    origins: Annotated[str, option("FILE", _PLACES)],
    output: Annotated[str, option("FILE", "The budgets, as .csv or .parquet.", "--output", "-o")],
    destinations: Annotated[str | None, option("FILE", "Likewise. [default: the origins]")] = None,
    confidence: ask.Confidence = None,
    depart: ask.Depart = None,
    tail: ask.Tail = "normal",
    traffic: ask.Traffic = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    *,
    map_options: MapOptions,
) -> None:
    """Find the seconds to allow from each origin to each destination."""
    import pyarrow as pa

    from riskroute.tables import TableOptions
    from riskroute.tables.writing import table_format, write_table

    table_format(output)
    check_output(output, map_file, origins, destinations)
    objective = ask.objective_of(confidence, None, None, tail)
    planner = ask.planner_on(map_file, None, traffic, **map_options)
    saved = TableOptions(encoding=encoding, sheet=sheet, decimal=decimal)
    with _batch(planner, objective, scheduler, depart=depart, threads=threads) as job:
        budgets = job.matrix(origins, destinations or origins, **saved)
    estimated = planner.network.estimated
    corner = "estimated seconds from" if estimated else "seconds from"
    columns = [
        pa.array(values, from_pandas=True) for values in (budgets.index, *budgets.to_numpy().T)
    ]
    write_table(pa.table(columns, names=[corner, *budgets.columns]), output)
    missing = int(budgets.isna().to_numpy().sum())
    print(
        f"Wrote {len(budgets):,} by {len(budgets.columns):,} {'estimated ' * estimated}budgets to "
        f"{output}." + f" Empty for want of a route: {missing:,}." * bool(missing)
    )


@contextmanager
def _batch(planner: Any, objective: Any, scheduler: str | None, **options: Any) -> Iterator[Any]:
    from riskroute.roads.batches.running import Batch

    client = None
    if scheduler is not None:
        from riskroute.roads.batches.cluster import connect

        client = connect(scheduler)
    try:
        with progress_bar("Trips") as progress:
            yield Batch(planner, objective, client=client, progress=progress, **options)
    finally:
        if client is not None:
            client.close()

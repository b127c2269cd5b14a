"""`riskroute fit` and `riskroute backtest`."""

import dataclasses
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskroute.cli import tables as saved
from riskroute.cli.common import (
    JsonOption,
    RequiredMap,
    announce_compiling,
    check_output,
    open_map,
    option,
    progress_bar,
    tell,
)
from riskroute.cli.maps import MapOptions, takes_map
from riskroute.errors import RiskrouteError
from riskroute.roads import typed

if TYPE_CHECKING:
    from riskroute.roads.network import Network

_OBSERVATIONS = "A CSV, xlsx or Parquet table, or demo for the demo city's simulated one."
_READING = "segments", "timezone", "unit", "columns", "day_first", "encoding", "sheet", "decimal"
Timezone = Annotated[str | None, option("ZONE", "Where the roads are, like Europe/Copenhagen.")]
Unit = Annotated[
    str | None, option("UNIT", "s, min, h, kph, mph or mps, if no header says.", "--unit")
]
Segments = Annotated[
    str | None, option("FILE", "The segments' ids and end coordinates, if they are not beside it.")
]
Columns = Annotated[
    list[str] | None, option("edge=LINK,...", "The observations' headers, where they are not ours.")
]


@takes_map
def fit(
    map_file: RequiredMap,
    observations: Annotated[str, typer.Argument(metavar="OBSERVATIONS", help=_OBSERVATIONS)],
    output: Annotated[
        str, option("FILE", "The fitted network, like city.rrnet.", "--output", "-o")
    ],
    segments: Segments = None,
    timezone: Timezone = None,
    unit: Unit = None,
    columns: Columns = None,
    day_first: saved.DayFirst = None,
    encoding: saved.Encoding = None,
    sheet: saved.Sheet = None,
    decimal: saved.Decimal = None,
    *,
    map_options: MapOptions,
) -> None:
    """Learn from observed travel times, and save a network to route on."""
    check_output(output, map_file, observations, segments)
    reading = segments, timezone, unit, columns, day_first, encoding, sheet, decimal
    network = _fitted(map_file, map_options, observations, reading)
    network.save(output)
    assert network.fit_report
    print(network.fit_report.summary())
    print(f"Wrote {output}. Route on it with: riskroute route {output} --from ... --to ...")


@takes_map
def backtest(
    map_file: RequiredMap,
    observations: Annotated[
        str | None,
        typer.Argument(metavar="[OBSERVATIONS]", help=f"{_OBSERVATIONS} Not for a fitted MAP."),
    ] = None,
    trips: Annotated[int, option("N", "How many random trips to plan each day.")] = 200,
    depart: Annotated[str | None, option("07:00-09:00", "Only departures at these times.")] = None,
    days: Annotated[str, option("KIND", "weekdays, weekends or all.")] = "all",
    confidence: Annotated[
        list[str] | None,
        option("95%", "A promise to test; repeat it for more. [default: 80%, 90%, 95%]"),
    ] = None,
    warmup_days: Annotated[int, option("N", "Days to learn from before scoring begins.")] = 10,
    seed: Annotated[int, option("N", "For the random trips and departures.")] = 0,
    plot: Annotated[
        str | None, option("FILE", "Draw kept against promised: .png, .svg or .pdf.")
    ] = None,
    segments: Segments = None,
    timezone: Timezone = None,
    unit: Unit = None,
    columns: Columns = None,
    day_first: saved.DayFirst = None,
    encoding: saved.Encoding = None,
    sheet: saved.Sheet = None,
    decimal: saved.Decimal = None,
    as_json: JsonOption = False,
    *,
    map_options: MapOptions,
) -> None:
    """Plan on the past, day after day, and count how often the promises were kept."""
    from riskroute.figures import figure_format, saved_axes
    from riskroute.roads.observed import backtesting

    levels = [typed.share(text, "--confidence") for text in confidence or ["80%", "90%", "95%"]]
    if plot is not None:
        figure_format(plot)
        check_output(plot, map_file, observations, segments)
    reading = segments, timezone, unit, columns, day_first, encoding, sheet, decimal
    network = _fitted(map_file, map_options, observations, reading)
    announce_compiling()
    with progress_bar("Days") as progress:
        result = backtesting.backtest(
            network,
            trips=trips,
            depart=depart,
            days=days.lower(),
            confidences=levels,
            warmup_days=warmup_days,
            seed=seed,
            progress=progress,
        )
    if as_json:
        measures = dataclasses.asdict(result.reliability)
        counts = {name: getattr(result, name) for name in ("planned", "scored", "days")}
        known = {name: None if math.isnan(value) else value for name, value in measures.items()}
        print(
            json.dumps(counts | {"scores": result.scores.to_dict("records"), "reliability": known})
        )
    else:
        assert network.fit_report
        print(network.fit_report.summary(), result.summary(), sep="\n\n")
    if plot is not None:
        with saved_axes(plot) as ax:
            result.plot(ax=ax)
        tell(f"Wrote {plot}")


def _fitted(
    map_file: str, map_options: MapOptions, observations: str | None, reading: tuple[Any, ...]
) -> "Network":
    """The map, fitted if there are observations. `reading` holds the values of `_READING`."""
    from riskroute.roads.observed import fitting
    from riskroute.roads.readers import demo_observations

    options = dict(zip(_READING, reading, strict=True))
    options["columns"] = saved.headers_by_name(options["columns"], "--columns")
    if observations is None:
        if any(options[name] is not None for name in options.keys() - map_options.keys()):
            raise RiskrouteError("Those options say how to read observations. Name the file too.")
        return open_map(map_file, None, **map_options)
    is_demo = observations == "demo" and not Path(observations).is_file()
    table = demo_observations() if is_demo else observations
    return fitting.fit(open_map(map_file, None, **map_options), table, **options)

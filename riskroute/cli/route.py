"""`riskroute route` and `riskroute reach`."""

import json
from typing import Annotated

from riskroute.cli import questions as ask
from riskroute.cli.common import (
    JsonOption,
    MapArgument,
    PlaceOption,
    at_most_one,
    check_output,
    option,
    tell,
)
from riskroute.cli.maps import MapOptions, takes_map
from riskroute.roads import typed


@takes_map
def route(
    origin: ask.Origin,
    destination: Annotated[str, option("PLACE", "Written like --from.", "--to")],
    map_file: MapArgument = None,
    confidence: ask.Confidence = None,
    deadline: ask.Deadline = None,
    risk: ask.Risk = None,
    depart: ask.Depart = None,
    arrive: ask.Arrive = None,
    tail: ask.Tail = "normal",
    traffic: ask.Traffic = None,
    place: PlaceOption = None,
    output: Annotated[
        str | None, option("FILE", "Also write a .geojson or .gpx file.", "--output", "-o")
    ] = None,
    as_json: JsonOption = False,
    *,
    map_options: MapOptions,
) -> None:
    """Find the most reliable route, and the time to allow for it."""
    from riskroute.roads.export import writer_for

    objective = ask.objective_of(confidence, deadline, risk, tail)
    ends = typed.place(origin), typed.place(destination)
    if output is not None:
        writer_for(output)
        check_output(output, map_file)
    at_most_one(depart=depart, arrive=arrive)
    planner = ask.planner_on(map_file, place, traffic, **map_options)
    found = planner.route(*ends, objective, depart, arrive=arrive)
    if output is not None:
        found.save(output)
        tell(f"Wrote {output}")
    print(json.dumps(found.to_dict()) if as_json else found.summary())


@takes_map
def reach(
    origin: ask.Origin,
    within: Annotated[str, option("20min", "The time that you have.")],
    map_file: MapArgument = None,
    confidence: ask.Confidence = None,
    depart: ask.Depart = None,
    tail: ask.Tail = "normal",
    traffic: ask.Traffic = None,
    place: PlaceOption = None,
    output: Annotated[
        str | None, option("FILE", "Write the area as .geojson.", "--output", "-o")
    ] = None,
    as_json: JsonOption = False,
    *,
    map_options: MapOptions,
) -> None:
    """Find where you can reliably get to within a time."""
    objective = ask.objective_of(confidence, None, None, tail)
    start, within_s = typed.place(origin), typed.seconds(within, "--within")
    if output is not None:
        check_output(output, map_file)
    planner = ask.planner_on(map_file, place, traffic, **map_options)
    area = planner.reachable(start, within_s, objective, depart)
    if output is not None:
        area.save(output)
        tell(f"Wrote {output}")
    fields = "within_s", "confidence", "estimated", "nodes"
    print(json.dumps({name: getattr(area, name) for name in fields}) if as_json else area.summary())

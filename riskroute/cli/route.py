"""`riskroute route`."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from riskroute.cli import values
from riskroute.cli.common import (
    JsonOption,
    MapArgument,
    PlaceOption,
    announce_compiling,
    at_most_one,
    check_output,
    open_map,
    option,
    tell,
)
from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.onestage.objectives import Objective


def route(
    origin: Annotated[str, option("PLACE", "lat,lon or node:ID or a street name.", "--from")],
    destination: Annotated[str, option("PLACE", "Written like --from.", "--to")],
    map_file: MapArgument = None,
    confidence: Annotated[
        str | None, option("95%", "Find the least time to allow to be this sure. The default.")
    ] = None,
    deadline: Annotated[
        str | None, option("25min", "Find the best chance of arriving within this time.")
    ] = None,
    risk: Annotated[
        str | None, option("1.0", "Find the least mean plus this many standard deviations.")
    ] = None,
    depart: Annotated[
        str | None, option("08:00", "When you leave: 08:00, 'Sat 8am' or '2024-05-06 08:00'.")
    ] = None,
    arrive: Annotated[str | None, option("08:30", "Find when to leave to arrive by then.")] = None,
    tail: Annotated[
        str, option("NAME", "normal, or cantelli to hold for any distribution.")
    ] = "normal",
    traffic: Annotated[
        str | None, option("LEVEL", "light, typical or heavy, where times are estimated.")
    ] = None,
    place: PlaceOption = None,
    output: Annotated[
        str | None, option("FILE", "Also write a .geojson or .gpx file.", "--output", "-o")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Find the most reliable route, and the time to allow for it."""
    from riskroute.roads.export import writer_for

    objective = _objective(confidence, deadline, risk, tail)
    ends = values.place(origin), values.place(destination)
    if output is not None:
        writer_for(output)
        check_output(output, map_file)
    at_most_one(depart=depart, arrive=arrive)
    network = open_map(map_file, place)

    from riskroute.roads.planner import Planner

    announce_compiling()
    planner = Planner(network, traffic=traffic and traffic.lower())
    found = planner.route(*ends, objective, depart, arrive=arrive)
    if output is not None:
        found.save(output)
        tell(f"Wrote {output}")
    print(json.dumps(found.to_dict()) if as_json else found.summary())


def _objective(
    confidence: str | None, deadline: str | None, risk: str | None, tail: Any
) -> "Objective":
    from riskroute.onestage.objectives import MeanRisk, ProbabilityTail, ValueAtRisk

    at_most_one(confidence=confidence, deadline=deadline, risk=risk)
    if deadline is not None:
        return ProbabilityTail(values.seconds(deadline, "--deadline"), tail.lower())
    if risk is None:
        level = 0.95 if confidence is None else values.share(confidence, "--confidence")
        return ValueAtRisk(level, tail.lower())
    if tail != "normal":
        raise RiskrouteError("--tail goes with --confidence or --deadline, not with --risk.")
    return MeanRisk(values.number(risk, "--risk"))

"""`riskroute route`."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskroute.cli import values
from riskroute.cli.common import (
    JsonOption,
    MapArgument,
    PlaceOption,
    announce_compiling,
    at_most_one,
    open_map,
    tell,
)
from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.onestage.objectives import Objective


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def route(
    origin: Annotated[str, _option("PLACE", "lat,lon or node:ID or a street name.", "--from")],
    destination: Annotated[str, _option("PLACE", "Written like --from.", "--to")],
    map_file: MapArgument = None,
    confidence: Annotated[
        str | None, _option("95%", "Find the least time to allow to be this sure. The default.")
    ] = None,
    deadline: Annotated[
        str | None, _option("25min", "Find the best chance of arriving within this time.")
    ] = None,
    risk: Annotated[
        str | None, _option("1.0", "Find the least mean plus this many standard deviations.")
    ] = None,
    tail: Annotated[
        str, _option("NAME", "normal, or cantelli to hold for any distribution.")
    ] = "normal",
    traffic: Annotated[
        str | None, _option("LEVEL", "light, typical or heavy, where times are estimated.")
    ] = None,
    place: PlaceOption = None,
    output: Annotated[
        str | None, _option("FILE", "Also write a .geojson or .gpx file.", "--output", "-o")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Find the most reliable route, and the time to allow for it."""
    from riskroute.roads.export import writer_for

    objective = _objective(confidence, deadline, risk, tail)
    ends = values.place(origin), values.place(destination)
    if output is not None:
        writer_for(output)
    network = open_map(map_file, place)

    from riskroute.roads.planner import Planner

    announce_compiling()
    found = Planner(network, traffic=traffic and traffic.lower()).route(*ends, objective)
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

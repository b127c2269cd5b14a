"""What the commands share: choosing the map, and talking to the user."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.roads.network import Network

MapArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="[MAP]",
        help="An OpenStreetMap, GraphML or edge-table file. Without one, the demo city.",
        show_default=False,
    ),
]
PlaceOption = Annotated[
    str | None,
    typer.Option("--place", metavar="NAME", help="Download this town's map in place of MAP."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]


def tell(message: str) -> None:
    """Print one line that is no part of the answer."""
    print("".join(c if c.isprintable() else " " for c in message), file=sys.stderr, flush=True)


def at_most_one(**options: object) -> None:
    """Refuse options that exclude each other."""
    given = [f"--{name}" for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise RiskrouteError(f"{' and '.join(given)} cannot be combined. Give one of them.")


def open_map(path: str | None, place: str | None) -> "Network":
    """The network that the user asked for."""
    from riskroute.roads.readers import demo_network, load_network

    if place is None:
        return demo_network() if path is None else load_network(path)
    if path is not None:
        raise RiskrouteError("A map file and --place cannot be combined. Give one of them.")
    from riskroute.roads.readers.download import cache_file, download_network

    if place.strip() and not cache_file(place).exists():
        tell(f"Downloading {place} from OpenStreetMap, to keep in {cache_file(place).parent} ...")
    return download_network(place)


def announce_compiling() -> None:
    """Explain the wait on the first run."""
    from riskroute.compiling import on_first_compile

    on_first_compile(lambda: tell("Compiling the route search. This happens once ..."))

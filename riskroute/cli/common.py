"""What the commands share: choosing the map, and talking to the user."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.roads.network import Network

MapArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="[MAP]",
        help="OpenStreetMap, GraphML, a line layer, GMNS, TNTP, DIMACS, an edge table or a "
        "fitted network. Without one, the demo city.",
        show_default=False,
    ),
]
RequiredMap = Annotated[
    str, typer.Argument(metavar="MAP", help="A map file, or demo for the demo city.")
]
PlaceOption = Annotated[
    str | None,
    typer.Option("--place", metavar="NAME", help="Download this town's map in place of MAP."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]


def option(metavar: str, text: str, *names: str) -> Any:
    """An option that takes a value."""
    return typer.Option(*names, metavar=metavar, help=text)


def tell(message: str) -> None:
    """Print one line that is no part of the answer."""
    print("".join(c if c.isprintable() else " " for c in message), file=sys.stderr, flush=True)


def at_most_one(**options: object) -> None:
    """Refuse options that exclude each other."""
    given = [f"--{name}" for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise RiskrouteError(f"{' and '.join(given)} cannot be combined. Give one of them.")


def check_output(output: str, *inputs: str | None) -> None:
    """Refuse, before any work is done, a file that cannot be written or would lose an input."""
    target = Path(output).expanduser()
    if not target.parent.is_dir() or target.is_dir():
        raise RiskrouteError(f"Cannot write {output}. Name a file in a folder that exists.")
    for given in map(Path, filter(None, inputs)):
        if target.exists() and given.exists() and target.samefile(given):
            raise RiskrouteError(f"Writing {output} would replace an input. Choose another name.")


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with the count done and the total. The bar shows only in a terminal."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def is_demo(path: str | None) -> bool:
    """Whether the user asked for the demo city."""
    return path is None or (path == "demo" and not Path(path).is_file())


def open_map(path: str | None, place: str | None, **options: Any) -> "Network":
    """The network that the user asked for. `options` are those of `load_network`."""
    from riskroute.roads.readers import demo_network, load_network

    if place is None:
        return load_network(demo_network() if is_demo(path) else path, **options)
    if path is not None:
        raise RiskrouteError("A map file and --place cannot be combined. Give one of them.")
    from riskroute.roads.readers.download import cache_file, download_network

    if place.strip() and not cache_file(place).exists():
        tell(f"Downloading {place} from OpenStreetMap, to keep in {cache_file(place).parent} ...")
    return load_network(download_network(place), **options)


def announce_compiling() -> None:
    """Explain the wait on the first run."""
    from riskroute.compiling import UNCACHED, on_first_compile

    def announce() -> None:
        cure = "To keep the result, set NUMBA_CACHE_DIR to a folder that you may write to"
        tell(f"Compiling the route search. {cure if UNCACHED else 'This happens once'} ...")

    on_first_compile(announce)

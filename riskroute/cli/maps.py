"""The options that say how to read a map, for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from riskroute.cli.common import option
from riskroute.cli.tables import Decimal, Encoding, headers_by_name

MapOptions = dict[str, Any]
"""Keyword arguments for `load_network`: only those that the user gave."""

_OPTIONS = {
    "edge_columns": Annotated[
        list[str] | None, option("from=A,to=B", "The map's headers, where they are not recognised.")
    ],
    "edge_units": Annotated[
        str | None, option("ft,min,mph", "The map's units, where it does not name them.")
    ],
    "nodes": Annotated[str | None, option("FILE", "The map's nodes, if the name does not tell.")],
    "crs": Annotated[str | None, option("EPSG:N", "The system of the map's coordinates.")],
    "layer": Annotated[str | None, option("NAME", "Which layer or sheet, if the map has several.")],
    "encoding": Encoding,
    "decimal": Decimal,
}


def takes_map(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options, which it receives together as `map_options`.

    An option that the command already has, for another table, serves the map as well.
    """
    own = dict(inspect.signature(command).parameters)
    del own["map_options"]

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        given = {name: arguments[name] for name in _OPTIONS}
        given["edge_columns"] = headers_by_name(given["edge_columns"], "--edge-columns")
        options = {name: value for name, value in given.items() if value is not None}
        command(**{name: arguments[name] for name in own}, map_options=options)

    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in _OPTIONS.items()
        if name not in own
    ]
    parameters = [*own.values(), *added]
    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options

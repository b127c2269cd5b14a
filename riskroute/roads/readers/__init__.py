"""From a file or a graph to a network. Each reader's libraries load only if it is used."""

import os
import re
from pathlib import Path
from typing import Any

from riskroute.errors import RiskrouteError
from riskroute.files import existing_file, shipped
from riskroute.roads.network import Network
from riskroute.roads.storage import read_stored
from riskroute.unpacking import compression, open_unpacked

_FORMATS = "OpenStreetMap (.pbf, .osm), GraphML, or a CSV table of edges"


def load_network(source: Any) -> Network:
    """Read a road network.

    Parameters
    ----------
    source
        An OSMnx graph, or the path of an OpenStreetMap file (PBF or XML), a GraphML file, or a
        table of edges with the columns ``from,to,mean_s,variance_s2``. Files may be compressed
        with gzip or bzip2, and are recognised by their content.
    """
    if isinstance(source, Network):
        return source
    if hasattr(source, "is_multigraph"):
        from riskroute.roads.readers.graph import read_graph

        return read_graph(source, "The graph")
    if not isinstance(source, str | os.PathLike):
        raise RiskrouteError(f"A map is a file's path or an OSMnx graph, not {source!r:.60}.")
    return _read_file(existing_file(source))


def demo_network() -> Network:
    """Coquimbo and La Serena in Chile. © OpenStreetMap contributors (ODbL), via AequilibraE."""
    return read_stored(shipped("data/coquimbo.rrnet"))


def demo_observations() -> Path:
    """A file of simulated travel times on the demo city's main roads, for `fit`."""
    return shipped("data/coquimbo-simulated.csv.gz")


def _read_file(path: Path) -> Network:
    with open_unpacked(path) as file:
        start = file.read(8192)
    if start.startswith(b"PK\x03\x04"):
        return read_stored(path)
    # Dropping the zero bytes lets the same test recognise UTF-16.
    markup = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    root = re.search(rb"<(osm|graphml)[\s>]", markup) if markup.startswith(b"<") else None
    is_pbf = b"OSMHeader" in start[:32]
    if is_pbf and compression(path):
        raise RiskrouteError(f"{path} is a PBF file compressed a second time. Unpack it first.")
    if is_pbf or (root and root[1] == b"osm"):
        from riskroute.roads.readers.osm import read_osm

        return read_osm(path, "pbf" if is_pbf else "osm" + compression(path))
    if root:
        from riskroute.roads.readers.graph import read_graphml

        return read_graphml(path)
    if markup.startswith((b"<", b"{")) or {".pbf", ".osm", ".graphml"} & set(path.suffixes):
        raise RiskrouteError(f"{path} is damaged, or is not a map. A map is {_FORMATS}.")
    from riskroute.roads.readers.edge_table import read_edge_table

    return read_edge_table(path)

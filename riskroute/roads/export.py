"""A route as GeoJSON or GPX."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from riskroute.errors import RiskrouteError
from riskroute.files import PathLike, atomic_write
from riskroute.wording import printable

if TYPE_CHECKING:
    from riskroute.roads.route import Route


def to_geojson(route: "Route") -> str:
    """A feature collection (RFC 7946): this route, then the fastest if that is another."""
    features = []
    for name, each in [("reliable", route), ("fastest", route.fastest)][: 2 - route.is_fastest]:
        fields = each.to_dict()
        del fields["fastest"]
        line = {"type": "LineString", "coordinates": _line(each)}
        features.append(
            {"type": "Feature", "geometry": line, "properties": {"route": name} | fields}
        )
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def to_gpx(route: "Route") -> str:
    """A GPX 1.1 file with one track."""
    root = ElementTree.Element(
        "gpx", version="1.1", creator="riskroute", xmlns="http://www.topografix.com/GPX/1/1"
    )
    track = ElementTree.SubElement(root, "trk")
    ElementTree.SubElement(track, "name").text = printable(
        " > ".join(route.streets) or "Reliable route"
    )
    ElementTree.SubElement(track, "desc").text = route.summary()
    segment = ElementTree.SubElement(track, "trkseg")
    for lon, lat in _line(route):
        ElementTree.SubElement(segment, "trkpt", lat=f"{lat:.7f}", lon=f"{lon:.7f}")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def writer_for(path: PathLike) -> Callable[["Route"], str]:
    """The format that a file's name asks for."""
    writers = {".geojson": to_geojson, ".json": to_geojson, ".gpx": to_gpx}
    if (writer := writers.get(Path(path).suffix.lower())) is None:
        raise RiskrouteError(f"Cannot tell the format of {path}. End its name in .geojson or .gpx.")
    return writer


def save(route: "Route", path: PathLike) -> None:
    """Write a route in the format that the file's name asks for."""
    content = writer_for(path)(route).encode()
    with atomic_write(path) as file:
        file.write(content)


def _line(route: "Route") -> list[tuple[float, float]]:
    if not route.coordinates:
        raise RiskrouteError(
            "This map has no coordinates, so there is no line to write. "
            "The route's nodes and edges are in its JSON."
        )
    return route.coordinates

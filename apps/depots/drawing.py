"""A plan's GeoJSON as marks on the map."""

import json
from typing import Any

from .. import canvas

_SITES = {
    "now": ("Opens now", canvas.RELIABLE),
    "late": ("Opens late", "#F2C66D"),
    None: ("Stays closed", "#FFFFFF"),
}
_MOST_LABELLED = 30
_QUIET_ROADS = ["#D2D2D2"] * len(canvas.ROAD_COLOURS)


def draw(roads: dict[str, Any], geojson: str, credit: str) -> None:
    """Sites as squares, and clients as dots that grow with their demand, each tied to its depot."""
    parts: dict[str, list[dict[str, Any]]] = {"site": [], "client": [], "link": []}
    for feature in json.loads(geojson)["features"]:
        facts = feature["properties"]
        parts[facts["part"]].append(facts | {"at": feature["geometry"]["coordinates"]})
    largest = max((client["amount"] for client in parts["client"]), default=0) or 1
    dots = [
        {"at": client["at"], "size": 2.5 + 4 * (client["amount"] / largest) ** 0.5}
        for client in parts["client"]
    ]
    marks = [{"name": "Clients, by demand", "colour": "#555555", "square": False, "points": dots}]
    is_crowded = len(parts["site"]) > _MOST_LABELLED
    for opens, (name, colour) in reversed(_SITES.items()):
        is_labelled = bool(opens) or not is_crowded
        squares = [
            {
                "at": site["at"],
                "size": 9 if opens == "now" else 6,
                "label": site["site"][:30] * is_labelled,
            }
            for site in parts["site"]
            if _opens(site) == opens
        ]
        shown = name + " on some days" * (opens == "late" and parts["site"][0]["day"] is None)
        marks.append({"name": shown, "colour": colour, "square": True, "points": squares})
    canvas.draw_places(
        roads | {"colours": _QUIET_ROADS},
        [mark for mark in marks if mark["points"]],
        [link["at"] for link in parts["link"]],
        credit,
    )


def _opens(site: dict[str, Any]) -> str | None:
    """Over all days, a site counts as late if it opens on any of them."""
    is_ever_late = site["day"] is None and site["late_probability"] > 0
    return site["opens"] or ("late" if is_ever_late else None)

"""Values as people type them."""

import re
from typing import TYPE_CHECKING

from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.roads.places import Place

_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_DURATION = re.compile(
    rf"(?:{_NUMBER}\s*(?:h|hrs?|hours?)\s*)?"
    rf"(?:{_NUMBER}\s*(?:m|mins?|minutes?|$)\s*)?"
    rf"(?:{_NUMBER}\s*(?:s|secs?|seconds?))?"
)
_DEGREES = r"([+-]?(?:\d+\.?\d*|\.\d+))\s*°?\s*"
_COORDINATES = re.compile(rf"\(?\s*{_DEGREES}([NS]?)\s*[,; ]\s*{_DEGREES}([EW]?)\s*\)?", re.I)


def number(text: str, option: str) -> float:
    """A plain number, with either decimal mark."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise RiskrouteError(f"{option} must be a number, not {text!r}.") from None


def share(text: str, option: str) -> float:
    """A probability written ``95%`` or ``0.95``."""
    digits = text.strip().removesuffix("%").strip()
    if re.fullmatch(_NUMBER + r"(?:[eE][+-]?\d+)?", digits):
        value = round(number(digits, option) / (100 if "%" in text else 1), 15)
        if 0 < value < 1:
            return value
    raise RiskrouteError(
        f"{option} must lie strictly between 0 and 1, written like 95% or 0.95, not {text!r}."
    )


def seconds(text: str, option: str) -> float:
    """A length of time such as ``25min``, ``90s`` or ``1h30``."""
    match = _DURATION.fullmatch(text.strip().lower())
    if not match or not re.search(r"[a-z]", match[0]):
        raise RiskrouteError(
            f"{option} must be a length of time with its unit, like 25min, 90s or 1h30, "
            f"not {text!r}."
        )
    parts = zip(match.groups("0"), (3600, 60, 1), strict=True)
    return sum(number(part, option) * unit for part, unit in parts)


def place(text: str) -> "Place":
    """A point for ``lat,lon``; anything else is left for the planner to look up."""
    match = _COORDINATES.fullmatch(text.strip().replace("\u2212", "-"))
    if not match:
        return text
    from riskroute.roads.geometry import Point  # Late, since the command's help needs no NumPy.

    lat, north, lon, east = match.groups()
    return Point(
        lat=-abs(float(lat)) if north.upper() == "S" else float(lat),
        lon=-abs(float(lon)) if east.upper() == "W" else float(lon),
    )

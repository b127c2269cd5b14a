"""Values as people type them."""

import math
import re
import unicodedata
from typing import TYPE_CHECKING

from riskroute.errors import RiskrouteError

if TYPE_CHECKING:
    from riskroute.roads.places import Place

_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_DURATION = re.compile(
    rf"(?:{_NUMBER} ?(?:h|hrs?|hours?)\.?,? ?(?:and )?)?"
    rf"(?:{_NUMBER} ?(?:m|mins?|minutes?|$)\.?,? ?(?:and )?)?"
    rf"(?:{_NUMBER} ?(?:s|secs?|seconds?)\.?)?"
)
_ELAPSED = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
_LONGEST = 100


def _angle(mark: str, sides: str) -> str:
    """Degrees, perhaps with minutes and seconds, and a sign or a side before or after."""
    figure = rf"(\d+(?:{mark}\d*)?|{mark}\d+)"
    finer = rf"(?:{figure} ?' ?(?:{figure} ?(?:\"|''))?)?"
    return rf"([+-]|[{sides}] ?)?{figure} ?(?:° ?{finer})? ?([{sides}])?"


_COORDINATES = [
    re.compile(rf"(?:geo:)?[(\[]? ?{_angle(mark, 'ns')}{between}{_angle(mark, 'ew')} ?[)\]]?")
    for mark, between in ((r"\.", "(?: ?[,;] ?| )"), (",", "(?: ?; ?|,? )"))
]
_PLAIN_MARKS = str.maketrans("\u2212\u2013\u2032\u2019\u2033\u201dº", "--''\"\"°")


def plain(text: str) -> str:
    """In lower case, with single spaces and ASCII's digits and signs; empty if far too long."""
    text = " ".join(text.split())
    if len(text) > _LONGEST:
        return ""
    return unicodedata.normalize("NFKC", text.translate(_PLAIN_MARKS)).lower()


def number(text: str, option: str) -> float:
    """A plain number, with either decimal mark."""
    try:
        if math.isfinite(value := float(plain(text).replace(",", "."))):
            return value
    except ValueError:
        pass
    raise RiskrouteError(f"{option} must be a number, not {text!r}.")


def share(text: str, option: str) -> float:
    """A probability written ``95%`` or ``0.95``."""
    match = re.fullmatch(rf"({_NUMBER}(?:e[+-]?\d\d?)?) ?(%|per ?cent)?", plain(text))
    if match and 0 < (value := round(number(match[1], option) / (100 if match[3] else 1), 15)) < 1:
        return value
    raise RiskrouteError(
        f"{option} must lie strictly between 0 and 1, written like 95% or 0.95, not {text!r}."
    )


def seconds(text: str, option: str) -> float:
    """A length of time such as ``25min``, ``90s``, ``1h30`` or ``1:30:00``."""
    words = plain(text).removeprefix("pt")  # As in ISO 8601's PT25M.
    match = _DURATION.fullmatch(words) if re.search("[a-z]", words) else _ELAPSED.fullmatch(words)
    if not match:
        raise RiskrouteError(
            f"{option} must be a length of time with its unit, like 25min, 90s or 1h30, "
            f"not {text!r}."
        )
    parts = zip(match.groups("0"), (3600, 60, 1), strict=True)
    return sum(number(part, option) * unit for part, unit in parts)


def place(text: str) -> "Place":
    """A point for ``lat,lon``; anything else is left for the planner to look up."""
    words = plain(text)
    match = _COORDINATES[0].fullmatch(words) or _COORDINATES[1].fullmatch(words)
    if not match or (match[1] or "").strip().isalpha() != (match[6] or "").strip().isalpha():
        return text  # Such as the road N 5 10.
    from riskroute.roads.geometry import Point  # Late, since the command's help needs no NumPy.

    return Point(lat=_degrees(*match.groups("")[:5]), lon=_degrees(*match.groups("")[5:]))


def _degrees(before: str, whole: str, minutes: str, seconds: str, after: str) -> float:
    parts = (float(part.replace(",", ".") or 0) for part in (whole, minutes, seconds))
    size = sum(part / 60**power for power, part in enumerate(parts))
    return -size if set(before + after) & set("-sw") else size

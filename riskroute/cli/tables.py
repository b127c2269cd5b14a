"""The options that say how a table was saved, where it leaves that open."""

from typing import Annotated

import typer

from riskroute.cli.common import option
from riskroute.errors import RiskrouteError

Encoding = Annotated[str | None, option("NAME", "The code page of old text, like cp1251.")]
Sheet = Annotated[str | None, option("NAME", "Which sheet of a workbook, if several fit.")]
Decimal = Annotated[str | None, option("MARK", "point or comma: how to read 1,234.")]
DayFirst = Annotated[
    bool | None, typer.Option("--day-first/--month-first", help="How to read 03/04/2024.")
]


def headers_by_name(texts: list[str] | None, name: str) -> dict[str, str] | None:
    """An option's values, written ``from=A,to=B``."""
    pairs = [pair.partition("=") for text in texts or () for pair in text.split(",")]
    if not all(ours.strip() and sign for ours, sign, _ in pairs):
        raise RiskrouteError(f"Write {name} as NAME=HEADER, with commas between several.")
    return {ours.strip(): header.strip() for ours, _, header in pairs} or None

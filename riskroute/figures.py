"""Saving a plot to a file, with no display."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from riskroute.errors import RiskrouteError
from riskroute.files import PathLike, atomic_write


def figure_format(path: PathLike) -> str:
    """The format that a file's name asks for."""
    if (suffix := Path(path).suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise RiskrouteError(
            f"Cannot tell the format of {path}. End its name in .png, .svg or .pdf."
        )
    return suffix[1:]


@contextmanager
def saved_axes(path: PathLike) -> Iterator[Any]:
    """Axes to draw on, which are then written atomically."""
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    yield figure.subplots()
    with atomic_write(path) as file:
        figure.savefig(file, format=figure_format(path), dpi=150)

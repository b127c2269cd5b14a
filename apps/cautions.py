"""Collecting the warnings that one visitor's upload raises, and nobody else's."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import riskroute as rr

_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Python's warning filters belong to the process, so visitors take turns with them."""
    texts: list[str] = []
    visitor = threading.get_ident()

    def collect(message: Any, category: type, *_: Any, **__: Any) -> None:
        if threading.get_ident() == visitor and issubclass(category, rr.RiskrouteWarning):
            texts.append(str(message))

    with _ONE_AT_A_TIME, warnings.catch_warnings():
        warnings.simplefilter("always", rr.RiskrouteWarning)
        warnings.showwarning = collect
        yield texts

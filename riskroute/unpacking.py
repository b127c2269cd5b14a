"""Reading files that may be compressed, whatever they are called."""

import bz2
import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from riskroute.errors import RiskrouteError


def compression(path: Path) -> str:
    """``.gz``, ``.bz2`` or nothing, going by the file's first bytes."""
    with path.open("rb") as file:
        start = file.read(10)
    if start[:3] == b"BZh" and start[4:] == b"1AY&SY":
        return ".bz2"
    return ".gz" if start[:2] == b"\x1f\x8b" else ""


@contextmanager
def open_unpacked(path: Path) -> Iterator[IO[bytes]]:
    """Open a file for its uncompressed bytes."""
    opener: Any = {".gz": gzip.open, ".bz2": bz2.open, "": open}[compression(path)]
    try:
        with opener(path, "rb") as file:
            yield file
    except (EOFError, OSError, zlib.error) as error:
        raise RiskrouteError(
            f"{path} is cut short or damaged ({error}). Download or export it again."
        ) from error


def wide_xml_as_utf8(path: Path) -> bytes | None:
    """An XML file that an editor saved as UTF-16, whatever it declares; None for any other."""
    with open_unpacked(path) as file:
        if (mark := file.read(2)) not in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
            return None
        text = (mark + file.read()).decode("utf-16", errors="replace")
    return re.sub(r"^<\?xml[^>]*>", "", text).encode()

"""Reading a visitor's uploads, so that nobody else sees their files or their warnings."""

import tempfile
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import riskroute as rr

_ONE_AT_A_TIME = threading.Lock()


class File(NamedTuple):
    """An upload's name and its bytes."""

    name: str
    content: bytes


@contextmanager
def private_copies(files: Sequence[File], cautions: list[str]) -> Iterator[list[Path]]:
    """Temporary files to read. Errors, and the warnings added to `cautions`, name the uploads."""

    def named(text: str) -> str:
        for path, file in zip(paths, files, strict=True):
            text = text.replace(str(path), file.name)
        return text

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        paths = [Path(folder) / f"upload-{number}" for number in range(len(files))]
        for path, file in zip(paths, files, strict=True):
            path.write_bytes(file.content)
        with _collected_warnings() as texts:
            try:
                yield paths
            except rr.RiskrouteError as error:
                raise rr.RiskrouteError(named(str(error))) from None
            finally:
                cautions += map(named, texts)


@contextmanager
def _collected_warnings() -> Iterator[list[str]]:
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

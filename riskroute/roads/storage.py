"""The ``.rrnet`` file: a network's arrays in NumPy's zip format, with no pickled objects.

Each array is named for its field, such as ``tail`` or ``shapes.lat``. ``version`` numbers the
layout. A release reads every earlier version, and tests/fixtures holds a file of each.
"""

import zipfile
import zlib
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from riskroute.errors import RiskrouteError
from riskroute.files import PathLike, atomic_write
from riskroute.roads.geometry import Shapes
from riskroute.roads.network import Bans, Given, Network, Roads, Streets
from riskroute.roads.observed.observations import Observations

VERSION = 1
_PARTS = {
    "shapes": Shapes,
    "streets": Streets,
    "roads": Roads,
    "given": Given,
    "bans": Bans,
    "observations": Observations,
}


def save_network(network: Network, path: PathLike) -> None:
    """Write a network atomically."""
    arrays: dict[str, Any] = {"version": VERSION}
    for name, value in _fields(network):
        if is_dataclass(value):
            arrays |= {f"{name}.{inner}": array for inner, array in _fields(value)}
        else:
            arrays[name] = value
    with atomic_write(path) as file:
        np.savez_compressed(file, **arrays)


def read_stored(path: Path) -> Network:
    """Read a network that `save_network` wrote."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            version = int(archive["version"])
            if version <= VERSION:
                return _assemble({name: archive[name] for name in archive if name != "version"})
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError),
        *(ValueError, KeyError, TypeError, RuntimeError),
    ) as error:
        raise RiskrouteError(
            f"{path} is cut short, damaged or not a riskroute network. "
            "Make it again from its map; if it is a zip archive, unpack it first."
        ) from error
    raise RiskrouteError(
        f"{path} has format version {version}, and this riskroute reads up to {VERSION}. "
        "Upgrade riskroute."
    )


def _fields(record: Any) -> list[tuple[str, Any]]:
    pairs = [(field.name, getattr(record, field.name)) for field in fields(record)]
    return [(name, value) for name, value in pairs if value is not None]


def _assemble(arrays: dict[str, Any]) -> Network:
    values: dict[str, Any] = {}
    for key, array in arrays.items():
        value = array if array.ndim else array.item()
        part, _, name = key.rpartition(".")
        (values.setdefault(part, {}) if part else values)[name] = value
    return Network(
        **values | {name: _PARTS[name](**values[name]) for name in _PARTS.keys() & values}
    )

"""Tables whose columns already have types: Parquet files and DataFrames."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from riskroute.errors import RiskrouteError
from riskroute.tables.table import Table


def from_parquet(path: Path, source: str) -> Table:
    """Rows are numbered from 1."""
    import pyarrow.parquet

    try:
        table = pyarrow.parquet.ParquetFile(path).read()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise RiskrouteError(f"{source} is cut short or damaged. Export it again.") from error
    return _table(source, table.column_names, [c.combine_chunks() for c in table.columns], 1)


def from_frame(frame: Any) -> Table:
    """Rows are numbered from 0. An index that has a name or holds times counts as columns."""
    named = [(str(name), column) for name, column in frame.items()]
    for level, name in enumerate(frame.index.names):
        index = frame.index.get_level_values(level)
        label = str(name) if name is not None else "time" if index.dtype.kind == "M" else None
        if label and label not in dict(named):
            named.insert(0, (label, index.to_series()))
    columns = []
    for _, column in named:
        # Python's datetimes may each have their own offset, which only their text would keep.
        if column.dtype == object:
            column = column.map(str, na_action="ignore")
        try:
            array = pa.array(column, from_pandas=True)
        except pa.ArrowException:
            array = pa.array(column.astype(str), from_pandas=True)
        columns.append(array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array)
    return _table("The DataFrame", [name for name, _ in named], columns, 0)


def _table(source: str, headers: list[str], columns: list[pa.Array], first_row: int) -> Table:
    if not columns or not len(columns[0]):
        raise RiskrouteError(f"{source} has no rows.")
    cells = [_plain(column) for column in columns]
    return Table(source, headers, cells, first_row + np.arange(len(columns[0])))


def _plain(column: pa.Array) -> pa.Array:
    """Numbers and timestamps stay as they are, and the rest becomes trimmed text."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    kinds = pa.types.is_integer, pa.types.is_floating, pa.types.is_timestamp
    if any(is_kind(column.type) for is_kind in kinds):
        return column
    if pa.types.is_duration(column.type):
        return pc.divide(
            column.cast(pa.duration("ns")).cast(pa.int64()).cast(pa.float64(), safe=False), 1e9
        )
    try:
        return pc.utf8_trim_whitespace(column.cast(pa.large_string())).fill_null("")
    except pa.ArrowException:
        return pa.array([""] * len(column), pa.large_string())
